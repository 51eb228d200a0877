# SPDX-License-Identifier: MIT
"""What `watch` decides, and how it says so."""

import csv
import json
import math
from collections import Counter

import pytest

from tests.support.marks import needs_data
from tests.support.product import DATA, racktree, refusal
from tests.support.topology_check import link_set
from tests.support.watching import (
    HEADER, changes_at, check_history, cost_on, decisions, noisy, pattern, phases, replay, start_of,
    topology, watch, write_demand,
)


@needs_data
@pytest.mark.parametrize("k", [2, 4])
@pytest.mark.parametrize("name", ["facebook", "microsoft", "pfabric"])
def test_real_sequences_cost_at_most_a_tenth_more_than_the_best_fixed_tree(tmp_path, name, k):
    trace = DATA / f"traces/{name}-requests.csv"
    log = replay(tmp_path, trace, "--batch", 1000, "-k", k)
    best = json.loads(racktree("optimize", trace, "-k", k, "--format", "json").stdout)["cost"]
    with trace.open() as rows:
        assert sum(d["weight"] + d["within"] for d in log) == len(list(csv.DictReader(rows)))
    assert sum(d["cost"] + len(d["add"]) + len(d["remove"]) for d in log) <= 1.10 * best


@pytest.mark.parametrize("weight", ["flows", "bytes"])
def test_it_keeps_through_noise_and_an_odd_window_and_follows_a_shift(tmp_path, weight):
    windows = [noisy(pattern(0 if i < 20 else 2), i) for i in range(30)]
    windows[10] = {pair: 20 * count for pair, count in pattern(7).items()}
    log = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows), "-k2", "--weight", weight)
    first, second = changes_at(log)
    assert first == 0 and 21 <= second <= 22
    assert log[-1]["mean_hops"] < 0.6 * log[20]["mean_hops"]
    assert topology(tmp_path / "s")["weight"] == weight


def test_a_change_is_reported_on_the_traffic_that_caused_it(tmp_path):
    windows = [pattern(0)] * 20 + [pattern(2)] * 3
    log = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows), "-k2")
    assert len(changes_at(log)) == 2 and log[-1]["action"] == "keep"
    assert topology(tmp_path / "s")["cost"] == pytest.approx(log[-1]["cost"], rel=0.1)
    assert ", saves " in (tmp_path / "s/report.html").read_text()


def test_each_decision_is_true_and_explains_itself(tmp_path):
    windows = phases(3, 8)
    state = tmp_path / "s"
    lines = watch(state, write_demand(tmp_path / "d.csv", windows), "-k2").stdout.splitlines()
    check_history(state, windows)
    log = decisions(state)
    assert [(d["start"], d["end"]) for d in log] == [(start_of(i), start_of(i + 1)) for i in range(24)]
    assert len(lines) == len(log) and all(line.endswith(d["reason"]) for line, d in zip(lines, log))
    paid = [d for d in log if d["verdict"] == "paid"]
    assert len(paid) == 2
    for d in paid:
        links = len(d["add"]) + len(d["remove"])
        assert d["credit"] >= d["price"] == pytest.approx(d["alpha"] + links)
        flows = windows[log.index(d)]
        after = link_set(topology(state)["links"]) if d is paid[-1] else None
        assert d["hops_before"] == pytest.approx(d["mean_hops"])
        assert not after or d["hops_after"] == pytest.approx(cost_on(after, flows) / d["weight"])
        assert d["windows_to_pay"] == math.ceil(d["price"] / (d["cost"] - d["hops_after"] * d["weight"]))
        for figure in (f"add {len(d['add'])} links and remove {len(d['remove'])}",
                       f"from {d['hops_before']:.2f} to {d['hops_after']:.2f} hops",
                       f"pays off in {d['windows_to_pay']} window"):
            assert figure in d["reason"]
    assert topology(state)["changes"]["add"] == paid[-1]["add"]
    assert paid[-1]["reason"] in (state / "report.html").read_text()


def test_json_format_prints_the_log(tmp_path):
    demand = write_demand(tmp_path / "d.csv", phases(1, 3))
    printed = watch(tmp_path / "s", demand, "--format=json").stdout
    assert printed == (tmp_path / "s/decisions.jsonl").read_text()


@pytest.mark.parametrize("price", ["--alpha=1e9", "--link-cost=1e9"])
def test_a_high_price_keeps_the_first_tree(tmp_path, price):
    assert changes_at(replay(tmp_path / "s", write_demand(tmp_path / "d.csv", phases(3, 6)), price)) == [0]


def test_threshold_rebuilds_when_the_routing_cost_reaches_alpha(tmp_path):
    windows = phases(4, 5)
    log = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows), "--policy=threshold", "--alpha=12000")
    check_history(tmp_path / "s", windows)
    spent = 0
    for decision in log:
        spent += decision["cost"]
        assert (decision["verdict"] in ("paid", "best")) == (spent >= 12000)
        spent *= spent < 12000
    assert len(changes_at(log)) >= 3


def test_racks_that_appear_are_appended_and_quiet_ones_stay(tmp_path):
    newcomers = {("a1", "r3"): 1, ("r99", "r4"): 1}
    windows = [pattern(0)] * 4 + [pattern(0) | newcomers] + [pattern(0)] * 3
    log = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows))
    check_history(tmp_path / "s", windows)
    assert changes_at(log) == [0, 4]
    assert (log[4]["verdict"], len(log[4]["add"]), log[4]["remove"]) == ("new_racks", 2, [])
    names = [node["name"] for node in topology(tmp_path / "s")["nodes"]]
    assert names == [f"r{i}" for i in range(1, 17)] + ["a1", "r99"]


def test_listed_racks_are_nodes_and_other_traffic_is_reported(tmp_path):
    (tmp_path / "racks.csv").write_text("10.0.1.0/24,r1\n10.0.2.0/24,r2\n10.0.3.0/24,idle\n")
    flows = {("r1", "r2"): 5, ("r1", "r1"): 7, ("r1", "(other)"): 11, ("(lost)", "(lost)"): 13}
    [d] = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", [flows]), "--racks", tmp_path / "racks.csv")
    assert (d["weight"], d["within"], d["other"], d["lost"]) == (5, 7, 11, 13)
    assert [node["name"] for node in topology(tmp_path / "s")["nodes"]] == ["idle", "r1", "r2"]


@pytest.mark.parametrize("racks, flows", [(0, None), (1, {("a", "a"): 3}), (2, {("a", "b"): 3})])
def test_the_smallest_networks(tmp_path, racks, flows):
    log = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", [flows] * 3 if flows else []))
    assert [d["action"] for d in log] == (["keep"] * 3 if flows else [])
    assert len(topology(tmp_path / "s")["nodes"]) == racks


def test_odd_rack_names_survive_a_restart(tmp_path):
    names = ["<script>", 'a"b,c', "机架-1", "$(x) `y`"]
    for index in range(2):
        with (tmp_path / f"{index}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([("src", "dst"), *zip(names, names[1:] + names[:1])])
        log = replay(tmp_path / "s", tmp_path / f"{index}.csv")
    assert [d["racks"] for d in log] == [4, 4]
    assert {node["name"] for node in topology(tmp_path / "s")["nodes"]} == set(names)


def test_current_is_the_first_tree_and_must_be_paid_off(tmp_path):
    current = tmp_path / "current.json"
    racktree("optimize", write_demand(tmp_path / "old.csv", [pattern(0)]), "-k2", "-o", current)
    windows = [pattern(2)] * 5
    log = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows), "--current", current)
    check_history(tmp_path / "s", windows)
    assert log[0]["cost"] == cost_on(link_set(json.loads(current.read_text())["links"]), windows[0])
    assert changes_at(log) in ([1], [2]) and topology(tmp_path / "s")["k"] == 2


def test_current_may_be_a_list_of_links(tmp_path):
    (tmp_path / "links.csv").write_text("".join(f"r{i},r{i + 1}\n" for i in range(1, 16)))
    demand = write_demand(tmp_path / "d.csv", [{("r1", "r16"): 10}])
    [decision] = replay(tmp_path / "s", demand, "--current", tmp_path / "links.csv")
    assert (decision["action"], decision["cost"]) == ("keep", 150)


@pytest.mark.parametrize("algorithm", ["dp", "renumber"])
def test_max_changes_bounds_each_change(tmp_path, algorithm):
    windows = phases(2, 8)
    log = replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows), "-k2", "--algo", algorithm, "--max-changes=4")
    check_history(tmp_path / "s", windows)
    assert max(len(d["add"]) + len(d["remove"]) for d in log) in (2, 4)
    assert log[-1]["mean_hops"] < 0.8 * log[8]["mean_hops"]


def test_renumber_reports_the_identifiers_that_change(tmp_path):
    windows = phases(2, 5)
    state, demand = tmp_path / "s", write_demand(tmp_path / "d.csv", windows)
    log = replay(state, demand, "-k2", "--algo=renumber")
    check_history(state, windows)
    identifiers = {f"r{i}": i for i in range(1, 17)}
    for entry in (entry for d in log for entry in d["renumber"]):
        assert identifiers[entry["name"]] == entry["from"] != entry["to"]
        identifiers[entry["name"]] = entry["to"]
    assert identifiers == {node["name"]: node["id"] for node in topology(state)["nodes"]}
    assert f"{len(log[0]['renumber'])} identifiers change" in log[0]["reason"]

    # dp then keeps the identifiers that renumber chose.
    more = [noisy(pattern(5), i) for i in range(8)]
    log = replay(state, write_demand(tmp_path / "more.csv", more, first=10))
    check_history(state, windows + more)
    assert changes_at(log[10:]) and not any(d["renumber"] for d in log[10:])
    assert identifiers == {node["name"]: node["id"] for node in topology(state)["nodes"]}


def test_a_routing_based_tree_stays_one_as_racks_join(tmp_path):
    windows = [pattern(0, racks) for racks in (8, 9, 10, 25)]
    replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows), "-k2", "--routing-based")
    assert topology(tmp_path / "s")["routing_based"]
    check_history(tmp_path / "s", windows)


def test_batches_are_windows_of_rows(tmp_path):
    trace = tmp_path / "t.csv"
    racktree("generate", "zipf", "--nodes=12", "--requests=2500", "-o", trace)
    rows = [tuple(row) for row in csv.reader(trace.read_text().splitlines()[1:])]
    replay(tmp_path / "s", trace, "--batch=1000")
    check_history(tmp_path / "s", [Counter(rows[i : i + 1000]) for i in (0, 1000, 2000)])


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        ([], 2, "one source"),
        (["d.csv", "-i", "none0"], 2, "only one source"),
        (["d.csv", "--duration=1"], 2, "go with -i"),
        (["d.csv", "-k1"], 2, "from 2 to 64"),
        (["d.csv", "--alpha=-1"], 2, "0 or more"),
        (["d.csv", "--min-hosts=120%"], 2, "such as 90%"),
        (["d.csv", "--policy=eager"], 2, "payback or threshold"),
        (["d.csv", "missing.csv"], 1, "missing.csv: No such file"),
        (["negative.csv"], 1, "negative.csv:2"),
        (["d.csv", "--current=missing.json"], 1, "missing.json"),
    ],
)
def test_refusals_leave_nothing_behind(tmp_path, arguments, status, cause):
    write_demand(tmp_path / "d.csv", [pattern(0)])
    (tmp_path / "negative.csv").write_text(HEADER + "0,60,a,b,-1,1,1\n")
    assert cause in refusal("watch", "--state=s", *arguments, status=status, cwd=tmp_path)
    assert not (tmp_path / "s").exists()


def test_the_state_folder_must_be_named_and_its_own(tmp_path):
    assert "--state" in refusal("watch", tmp_path, status=2)
    assert "a folder of its own" in refusal("watch", tmp_path, "--state", tmp_path)
