# SPDX-License-Identifier: MIT
"""`watch` with shortcuts, its steps, and racks that leave."""

import json
from collections import Counter

import pytest

from tests.support.product import racktree, refusal
from tests.support.topology_check import check_forwarding, check_shape
from tests.support.watching import (
    changes_at, cost_on, decisions, noisy, pattern, phases, replay, start_of, topology, watch,
    write_demand, write_folder,
)


def names(state):
    return [node["name"] for node in topology(state)["nodes"]]


def connected(links, racks):
    reached = {min(racks)}
    while (wider := reached.union(*(link for link in links if link & reached))) != reached:
        reached = wider
    return racks <= reached


def follow_steps(state, start, ports=lambda rack: 3):
    """Plugs cables as the log says, from `start`, and returns the links that are then in place."""
    cables = {frozenset(ends) for ends in start}
    links = lambda: [frozenset(rack for rack, _ in cable) for cable in cables]
    for decision in decisions(state):
        staying = set().union(*links()) - set(decision.get("retire", []))
        before = Counter(links())
        for step in decision["steps"]:
            cable = frozenset({(step["a"], step["a_port"]), (step["b"], step["b_port"])})
            assert all(1 <= port <= ports(rack) for rack, port in cable)
            if step["action"] == "add":
                assert not any(cable & other for other in cables)
                cables.add(cable)
            else:
                cables.remove(cable)
            assert connected(links(), staying)
        assert Counter(links()) - before == Counter(map(frozenset, decision["add"]))
    assert Counter(links()) == Counter(map(frozenset, topology(state)["links"]))
    assert topology(state)["changes"]["steps"] == [d["steps"] for d in decisions(state) if d["steps"]][-1]
    return set(links())


def chain(tmp_path, racks=16):
    """A list of links, and its cables on the lowest ports."""
    path = tmp_path / "chain.csv"
    path.write_text("".join(f"r{i},r{i + 1}\n" for i in range(1, racks)))
    return path, [((f"r{i}", 1 + (i > 1)), (f"r{i + 1}", 1)) for i in range(1, racks)]


@pytest.mark.parametrize("options", [[], ["--shortcuts"], ["--shortcuts", "--algo=renumber"]])
def test_the_steps_of_all_changes_and_restarts_follow_on_from_each_other(tmp_path, options):
    state, (current, cables) = tmp_path / "s", chain(tmp_path, 10)
    windows = [pattern(0, 10)] * 4 + [pattern(2, 12)] * 10
    for count in (3, 5, 14):
        folder = write_folder(tmp_path / "w", windows[len(decisions(state)):count], first=len(decisions(state)))
        log = replay(state, folder, "-k2", "--current", current, *options)
    links = follow_steps(state, cables)
    assert len(changes_at(log)) >= 2 and log[-1]["cost"] == cost_on(links, windows[-1])
    assert (len(links) > 11) == bool(options)


def test_ports_and_kept_links_hold_for_every_change(tmp_path):
    state, (current, cables) = tmp_path / "s", chain(tmp_path, 10)
    (tmp_path / "ports.csv").write_text("rack,ports\nspine,6\nr4,2\n")
    (tmp_path / "keep.csv").write_text("r1,r9\n")
    options = ["-k2", "--shortcuts", "--algo=renumber", "--ports=ports.csv", "--keep=keep.csv"]
    demand = write_demand(tmp_path / "d.csv", phases(2, 4, 10))
    watch(state, demand, "--current", current, "--retire-after=1m", *options, cwd=tmp_path)
    links = follow_steps(state, cables, lambda rack: {"spine": 6, "r4": 2}.get(rack, 3))
    assert frozenset({"r1", "r9"}) in links and "spine" in names(state)
    assert not any({"r1", "r9"} == set(link) for d in decisions(state) for link in d["remove"])


def test_the_load_objective_lightens_the_busiest_link(tmp_path):
    demand = write_demand(tmp_path / "d.csv", [pattern(0, 10)] * 2)
    busiest = {}
    for objective in ("hops", "load"):
        watch(tmp_path / objective, demand, "--shortcuts", "--algo=renumber", "--objective", objective)
        report = racktree("cost", tmp_path / objective / "topology.json", demand, "--format=json")
        busiest[objective] = json.loads(report.stdout)["busiest_link"]["load"]
    assert busiest["load"] < 0.7 * busiest["hops"]


def test_shortcuts_are_not_taken_away_by_a_forgotten_option(tmp_path):
    demand = write_demand(tmp_path / "d.csv", [pattern(0, 8)])
    watch(tmp_path / "s", demand, "--shortcuts")
    assert "give --shortcuts" in refusal("watch", demand, "--state", tmp_path / "s")
    current = tmp_path / "s/topology.json"
    assert "give --shortcuts" in refusal("watch", demand, "--state", tmp_path / "t", "--current", current)


def without(flows, rack):
    return {pair: count for pair, count in flows.items() if rack not in pair}


HUB = pattern(0) | {("r8", f"r{i}"): 200 for i in range(1, 17) if i != 8}


@pytest.mark.parametrize("options", [[], ["--algo=renumber"], ["--shortcuts"]])
def test_a_silent_hub_is_retired_and_may_come_back(tmp_path, options):
    state, (current, cables) = tmp_path / "s", chain(tmp_path)
    (tmp_path / "racks.csv").write_text("10.0.8.0/24,r8\n")
    options = ["-k2", "--retire-after=3m", "--current", current, "--racks", tmp_path / "racks.csv", *options]
    # The empty window adds nothing to the silence.
    windows = [HUB] * 3 + [without(HUB, "r8"), {("r1", "r1"): 1}] + [without(HUB, "r8")] * 4
    replay(state, write_folder(tmp_path / "w", windows[:5]), *options)
    log = replay(state, write_folder(tmp_path / "w", windows[5:], first=5), *options)
    assert [(i, d["verdict"], d["retire"]) for i, d in enumerate(log) if "retire" in d] == [(6, "retired", ["r8"])]
    assert "r8 is retired" in log[6]["reason"] and "r8" not in names(state)
    assert log[-1]["cost"] == cost_on(follow_steps(state, cables), windows[-1])

    replay(state, write_folder(tmp_path / "w", [HUB], first=9), *options)
    assert "r8" in names(state)
    follow_steps(state, cables)


def test_a_rack_is_retired_by_name_once_the_hook_agrees(tmp_path):
    state, folder = tmp_path / "s", tmp_path / "w"
    replay(state, write_folder(folder, [HUB]))
    run = watch(state, write_folder(folder, [HUB], first=1), "--without=r8,r88", "--on-change=false")
    assert "r8" in names(state) and "still unapplied" in run.stderr and "names r88" in run.stderr

    hook = 'cp "$RACKTREE_CHANGES" changes.json'
    run = watch(state, write_folder(folder, [HUB] * 2, first=2), "--without=r8", "--on-change", hook, cwd=tmp_path)
    log, changes = decisions(state), json.loads((tmp_path / "changes.json").read_text())
    assert "r8" not in names(state) and "unapplied" not in run.stderr and "--without" not in run.stderr
    assert changes == {key: log[2][key] for key in ("add", "remove", "renumber", "retire", "steps")}
    assert log[3]["other"] == sum(HUB.values()) - sum(without(HUB, "r8").values())
    check_shape(topology(state))
    check_forwarding(topology(state))


@pytest.mark.parametrize("policy", ["payback", "threshold"])
def test_a_failed_hook_gets_the_same_change_again(tmp_path, policy):
    hook = f'[ $RACKTREE_WINDOW_START -lt {start_of(5)} ] || {{ cat "$RACKTREE_CHANGES" >> offers; false; }}'
    extra = lambda i: {(f"r{1 + i % 16}", f"r{1 + (i + 7) % 16}"): 60}
    windows = [noisy(pattern(0 if i < 5 else 2) | extra(i), i) for i in range(20)]
    for first, end in ((0, 14), (14, 20)):
        folder = write_folder(tmp_path / "w", windows[first:end], first=first)
        run = watch("s", folder, "-k2", "--policy", policy, "--on-change", hook, cwd=tmp_path)
    offers = (tmp_path / "offers").read_text().splitlines()
    assert len(offers) >= 6 and len(set(offers)) == 1
    assert "a change is still unapplied" in run.stderr.splitlines()[-1]


def test_the_steps_that_save_most_come_first(tmp_path):
    current, _ = chain(tmp_path)
    for heavy, light in ((("r2", "r7"), ("r10", "r15")), (("r10", "r15"), ("r2", "r7"))):
        state = tmp_path / heavy[0]
        demand = write_demand(tmp_path / "d.csv", [{heavy: 9000, light: 3000}] * 4)
        log = replay(state, demand, "--current", current, "--shortcuts")
        steps = log[changes_at(log)[-1]]["steps"]
        pairs = [{step["a"], step["b"]} for step in steps]
        assert pairs.index(set(heavy)) < pairs.index(set(light))
        assert topology(state)["changes"]["steps"] == steps


def test_it_says_when_the_order_of_the_racks_spoils_the_advice(tmp_path):
    def hints(name, step, *options):
        order = [f"r{1 + i * step % 31}" for i in range(31)]
        demand = write_demand(tmp_path / f"{name}.csv", [dict.fromkeys(zip(order, order[1:]), 100)] * 20)
        return watch(tmp_path / name, demand, *options).stderr.count("--algo renumber would save")

    assert (hints("spoilt", 12), hints("fine", 1), hints("free", 12, "--algo=renumber")) == (1, 0, 0)
