# SPDX-License-Identifier: MIT
"""`optimize --shortcuts`, and the options that go with it."""

import csv
import json
import subprocess
from xml.etree import ElementTree

import pytest

from tests.support.demands import optimized, random_rows, write_table
from tests.support.product import RELEASE, racktree, refusal
from tests.support.saved_files import WAYS, saved, write
from tests.support.topology_check import check_topology
from tests.support.wiring_check import (
    check_wiring, is_connected, link_counts, link_loads, neighbours, plugs, shortest_cost,
)

ROWS = random_rows(12, 30)
QUICK = ("--shortcuts", "--time-limit", "40ms", "--threads", 1)


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "demand.csv", ROWS)


def names(topology):
    return [node["name"] for node in topology["nodes"]]


def without_each(links):
    return [links[:i] + links[i + 1:] for i in range(len(links))]


def follow_steps(before, after):
    """Checks that they are safe, and lead from the one's ports to the other's."""
    plugged, staying = plugs(before), [name for name in names(before) if name in names(after)]
    for step in after["changes"]["steps"]:
        link = frozenset({(step["a"], step["a_port"]), (step["b"], step["b_port"])})
        if step["action"] == "add":
            assert not any(link & other for other in plugged)
            plugged.add(link)
        else:
            plugged.remove(link)
        assert is_connected([[rack for rack, _ in ends] for ends in plugged], staying)
    assert plugged == plugs(after)
    old, new = link_counts(before["links"]), link_counts(after["links"])
    assert (link_counts(after["changes"]["add"]), link_counts(after["changes"]["remove"])) == (new - old, old - new)


@pytest.mark.parametrize("algorithm", ["dp", "uniform", "centroid", "full", "renumber"])
def test_shortcuts_around_every_tree_survive_any_cut_link(table, algorithm):
    wiring = optimized(table, "--algo", algorithm, "-k", 3, *QUICK)
    check_wiring(wiring, ROWS)
    assert all(is_connected(rest, names(wiring)) for rest in without_each(wiring["links"]))
    assert wiring["bridges"] == 0 and wiring["cost"] < wiring["tree_cost"]
    if algorithm != "renumber":
        assert wiring["nodes"] == optimized(table, "--algo", algorithm, "-k", 3)["nodes"]


@pytest.mark.parametrize("objective", ["hops", "load"])
def test_the_figures_are_those_of_brute_force(table, objective):
    wiring = optimized(table, "-k", 3, "--objective", objective, *QUICK)
    check_wiring(wiring, ROWS)
    loads, busiest = link_loads(wiring["links"], ROWS), wiring["busiest_link"]
    assert busiest["load"] == pytest.approx(float(max(loads.values()))) == float(loads[frozenset(busiest["link"])])
    traffic = [sum(weight for *ends, weight in ROWS if name in ends) for name in names(wiring)]
    assert busiest["floor"] == max(traffic) / 4
    assert wiring["worst_failure"]["cost"] == max(shortest_cost(rest, ROWS) for rest in without_each(wiring["links"]))
    assert wiring["costs"]["random"] >= wiring["lower_bound"] and wiring["objective"] == objective


def test_a_seed_repeats(tmp_path):
    table = write_table(tmp_path / "t.csv", random_rows(7, 12))
    assert optimized(table, "--shortcuts", "-k", 2, "--threads", 1) == optimized(table, "--shortcuts", "-k", 2, "--threads", 2)


@pytest.mark.parametrize("rows", [[], [("a", "a", 1)], [("a", "b", 0)], [("a", "b", 1), ("b", "c", 1)]])
def test_the_smallest_inputs(tmp_path, rows):
    table = write_table(tmp_path / "t.csv", rows)
    for form in ("text", "json", "csv", "dot", "svg", "html"):
        assert "nan" not in racktree("optimize", table, *QUICK, "--format", form).stdout.split()


def test_a_bare_tree_stays_version_1_and_names_its_idle_ports(table):
    tree = optimized(table)
    check_topology(tree, ROWS)
    assert (tree["idle_ports"], tree["bridges"], len(plugs(tree))) == (38, 11, 11)
    for form in "text", "html":
        assert "38 of 60 ports are idle (63%): --shortcuts" in racktree("optimize", table, "--format", form).stdout


def test_every_format_shows_the_shortcuts(table, tmp_path):
    racktree("optimize", table, *QUICK, "-o", tmp_path / "wiring.json")
    wiring = json.loads((tmp_path / "wiring.json").read_text())
    shown = lambda form: racktree("optimize", table, *QUICK, "--current", tmp_path / "wiring.json", "--max-changes", 0, "--format", form).stdout
    listed = shown("text").split("The shortcuts")[1].splitlines()[1:]
    assert link_counts(line.split()[:3:2] for line in listed) == link_counts(wiring["shortcuts"])
    rows = list(csv.DictReader(shown("csv").splitlines()))
    assert link_counts((r["parent"], r["child"]) for r in rows if r["kind"] == "shortcut") == link_counts(wiring["shortcuts"])
    for picture in shown("svg"), subprocess.check_output(["dot", "-Tsvg"], input=shown("dot"), encoding="utf-8"):
        drawn = [node for node in ElementTree.fromstring(picture).iter() if "shortcut" in node.get("class", "")]
        assert len(drawn) == len(wiring["shortcuts"])
    again = racktree("cost", write(tmp_path, shown("csv")), table, "--format", "json").stdout
    assert plugs(json.loads(again)) == plugs(wiring)


def test_ports_and_kept_links_are_obeyed_and_remembered(table, tmp_path):
    ports = write(tmp_path, "rack,ports\nspine,9\nr3,1\n", "ports.csv")
    keep = write(tmp_path, "r1,r12\nspine,r3\n", "keep.csv")
    options = ["--algo", "renumber", *QUICK]
    racktree("optimize", table, "-k", 2, *options, "--ports", ports, "--keep", keep, "-o", tmp_path / "w.json")
    first = json.loads((tmp_path / "w.json").read_text())
    assert not link_counts([("r1", "r12"), ("spine", "r3")]) - link_counts(first["links"])
    assert first["bridges"] == 1 and len(neighbours(first["links"])["spine"]) > 3
    for wiring in first, optimized(table, *options, "--current", tmp_path / "w.json"):
        check_wiring(wiring, ROWS)
        assert {n["name"]: n["ports"] for n in wiring["nodes"] if n["ports"] != 3} == {"spine": 9, "r3": 1}


def test_a_listed_rack_that_looks_mistyped_gets_a_warning(table, tmp_path):
    warnings = racktree("optimize", table, *QUICK, "--ports", write(tmp_path, "R1,6\ns1,8\n")).stderr
    assert warnings.count("warning") == 1 and "Did you mean r1?" in warnings


@pytest.mark.parametrize("way", WAYS)
def test_ports_read_the_same_however_they_were_saved(tmp_path, way):
    rows = [["Zürich 2", "7"], ["r1", "12"], ["r2", "6"]]
    for listed in rows, [["Rack", "Ports"], *rows, ["Total", "25"]]:
        shown = racktree("optimize", "-", *QUICK, "--ports", write(tmp_path, saved(listed, way)), "--format", "json",
                         input="r1,r2\n", executable=RELEASE)
        assert sorted([n["name"], str(n["ports"])] for n in json.loads(shown.stdout)["nodes"]) == rows


@pytest.mark.parametrize("options", [(), QUICK, (*QUICK, "--algo", "renumber")], ids=["tree", "shortcuts", "free"])
class TestCurrent:
    @pytest.fixture
    def before(self, tmp_path, options):
        old = write_table(tmp_path / "old.csv", random_rows(11, 30, seed=2))
        racktree("optimize", old, "-k", 2, *options, "-o", tmp_path / "current.json")
        return json.loads((tmp_path / "current.json").read_text())

    def test_the_steps_are_safe_and_within_the_budget(self, table, tmp_path, options, before):
        after = optimized(table, "--current", tmp_path / "current.json", "--max-changes", 8, *options)
        follow_steps(before, after)
        assert 0 < len(after["changes"]["add"]) + len(after["changes"]["remove"]) <= 8

    def test_racks_leave(self, table, tmp_path, options, before):
        hub = before["nodes"][before["root"] - 1]["name"]
        call = [table, "--current", tmp_path / "current.json", "--without", f"{hub}, r12", *options]
        after = optimized(*call)
        rest = [row for row in ROWS if not {hub, "r12"} & set(row[:2])]
        (check_wiring if options else check_topology)(after, rest)
        follow_steps(before, after)
        assert after["traffic"]["other"] == sum(row[2] for row in ROWS) - sum(row[2] for row in rest)
        assert after["costs"]["current"] == shortest_cost(before["links"], rest)
        for form in "text", "csv", "dot", "svg", "html":
            racktree("optimize", *call, "--format", form)
        assert "raise --max-changes" in refusal("optimize", *call, "--max-changes", 0)

    def test_a_ring_can_be_the_current_wiring(self, table, tmp_path, options):
        ring = write(tmp_path, "".join(f"r{i},r{i % 12 + 1}\n" for i in range(1, 13)))
        before = json.loads(racktree("cost", ring, table, "--format", "json").stdout)
        after = optimized(table, "--current", ring, *options)
        follow_steps(before, after)
        assert after["saving"] == before["cost"] - after["cost"] > 0
        follow_steps(before, optimized(table, "--current", write(tmp_path, json.dumps(before), "ring.json"), "-k", 4, *options))


@pytest.mark.parametrize(
    "option, content, more, words",
    [
        ("--ports", "r1,2\n", [], ["r1 has 2 ports", "--algo renumber"]),
        ("--ports", "".join(f"r{i},1\n" for i in range(1, 13)), ["--algo", "renumber"], ["too few ports", "give r"]),
        ("--ports", "r1,6\nr2,0\n", [], ["t.csv:2: r2", "--without"]),
        ("--ports", "r1,6\nr2,6.5\n", [], ["t.csv:2: r2", "whole number"]),
        ("--ports", "r1,6\nr1,7\n", [], ["t.csv:2: r1 has 6 ports in an earlier row"]),
        ("--ports", "rack,ports\n", [], ["lists no racks"]),
        ("--keep", "from,to\n", [], ["lists no links"]),
        ("--keep", "r1,r2\nr1,R3\n", [], ["the rack R3", "Did you mean r3?"]),
        ("--keep", "".join(f"r1,r{i}\n" for i in range(2, 8)), ["--algo", "renumber"], ["r1 has 5 ports", "keep fewer"]),
        ("--keep", "r1,r2\n", ["--without", "r2"], ["keeps a link of r2"]),
        ("--keep", "r1,r2\n", ["--without", "R4"], ["--without names R4", "Did you mean r4?"]),
    ],
)
def test_a_fault_names_the_rack_and_the_cure(table, tmp_path, option, content, more, words):
    message = refusal("optimize", table, *QUICK, option, write(tmp_path, content), *more)
    assert [word for word in words if word not in message] == []


@pytest.mark.parametrize("option", [("--ports", "p"), ("--keep", "k"), ("--objective", "load")])
def test_options_that_need_shortcuts(table, option):
    assert "goes with --shortcuts" in refusal("optimize", table, *option, status=2)


def test_too_many_racks_are_refused_at_once(tmp_path):
    table = write_table(tmp_path / "t.csv", random_rows(50_001, 0))
    assert "at most 50000 racks" in refusal("optimize", table, "--shortcuts", executable=RELEASE)
