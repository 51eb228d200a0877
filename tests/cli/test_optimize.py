# SPDX-License-Identifier: MIT
import csv
import gzip
import json
import os
import pty
import resource
import signal
import subprocess
from collections import Counter
from fractions import Fraction

import pytest

from tests.support.demands import optimized, random_rows, write_table
from tests.support.marks import needs_data
from tests.support.product import DATA, RACKTREE, RELEASE, ROOT, racktree, refusal
from tests.support.topology_check import (
    check_shape, check_topology, forwarded_paths, link_set, true_cost,
)

ROWS = random_rows(30, 60)


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "demand.csv", ROWS)


def expected_optima():
    if not DATA.is_dir():
        return [None]
    with open(DATA / "expected-optima.tsv") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if "10000" not in row["file"]]
    return [pytest.param(row, id=f"{row['file']}-k{row['k']}") for row in rows]


@needs_data
@pytest.mark.parametrize("row", expected_optima())
def test_public_traces_have_the_known_optima(row):
    path = DATA / "traces" / row["file"]
    with gzip.open(path, "rt") as file:
        rows = [(src, dst, int(weight)) for src, dst, weight in list(csv.reader(file))[1:]]
    for column, flags in (("dp", []), ("routing_based", ["--routing-based"])):
        topology = optimized(path, "-k", row["k"], *flags)
        assert topology["cost"] == int(row[column])
        check_topology(topology, rows)


@pytest.mark.parametrize("k", [2, 3, 64])
@pytest.mark.parametrize("algorithm", ["dp", "uniform", "centroid", "full", "renumber"])
def test_every_algorithm_writes_a_valid_tree(table, algorithm, k):
    topology = optimized(table, "--algo", algorithm, "-k", k)
    assert (topology["algorithm"], topology["k"]) == (algorithm, k)
    check_topology(topology, ROWS)


@pytest.mark.parametrize("k", [2, 3, 64])
def test_routing_based_trees_hold_their_own_identifiers(table, k):
    topology = optimized(table, "--routing-based", "-k", k)
    assert topology["routing_based"] and topology["cost"] >= optimized(table, "-k", k)["cost"]
    check_topology(topology, ROWS)


def test_the_checker_notices_a_wrong_routing_array(table):
    topology = optimized(table, "-k", 2)
    node = next(node for node in topology["nodes"] if None not in node["children"])
    node["routing"] = [0.5]
    with pytest.raises(AssertionError):
        check_topology(topology, ROWS)


def test_figures_beside_the_tree(table):
    topology = optimized(table, "-k", 2)
    for baseline in ("centroid", "full"):
        assert topology["costs"][baseline] == optimized(table, "-k", 2, "--algo", baseline)["cost"]
    loads = Counter()
    for path, (_, _, weight) in zip(forwarded_paths(topology, ROWS), ROWS):
        loads.update({frozenset(link): weight for link in zip(path, path[1:])})
    busiest = topology["busiest_link"]
    assert busiest["load"] == loads[frozenset(busiest["link"])] == max(loads.values())

    total = sum(weight for _, _, weight in ROWS)
    text = racktree("optimize", table, "-k", 2).stdout
    lines = [line.split() for line in text.splitlines()]
    for label, key in (("this", "tree"), ("centroid", "centroid"), ("full", "full")):
        cost = topology["costs"][key]
        assert [label, "tree", f"{cost / total:.3f}", f"{cost:,}"] in lines
    assert f"Busiest link: {' -- '.join(busiest['link'])} carries {busiest['load']:,}" in text
    assert all(f"{node['name']} [{node['id']}]" in text for node in topology["nodes"])

    listed = list(csv.DictReader(racktree("optimize", table, "-k", 2, "--format", "csv").stdout.splitlines()))
    assert {frozenset((row["parent"], row["child"])): int(row["load"]) for row in listed} == loads


def test_only_what_is_proved_is_called_optimal(table, tmp_path):
    assert optimized(table)["optimality"] == "exact-for-identifiers"
    for algorithm in ("uniform", "centroid", "full", "renumber"):
        topology = optimized(table, "--algo", algorithm)
        assert topology["optimality"] == "unproven" and topology["verdict"].startswith("Not proved")
    chain = write_table(tmp_path / "chain.csv", [("a", "b", 3), ("b", "c", 5)])
    assert optimized(chain)["optimality"] == "optimal"


def test_identifiers_follow_the_natural_order(tmp_path):
    names = ["9.0.0.0/24", "10.0.0.0/24", "2001:db8::/64", "2001:db8:a::/64", "r02", "r2", "r10"]
    rows = [(a, b, 1) for a, b in zip(names[::-1], names[-2::-1])]
    assert [node["name"] for node in optimized(write_table(tmp_path / "t.csv", rows))["nodes"]] == names


def test_traffic_outside_the_tree_is_reported_and_costs_nothing(tmp_path):
    rows = [("a", "b", 1), ("a", "a", 20), ("a", "(other)", 300), ("(lost)", "(lost)", 4000)]
    topology = optimized(write_table(tmp_path / "t.csv", rows))
    assert topology["traffic"] == {"between": 1, "within": 20, "other": 300, "lost": 4000}
    assert topology["cost"] == 1 and len(topology["nodes"]) == 2


@pytest.mark.parametrize("rows, racks", [([], 0), ([("a", "a", 5)], 1), ([("a", "b", 0)], 2), ([("a", "b", 7)], 2)])
@pytest.mark.parametrize("algorithm", ["dp", "uniform", "centroid", "full", "renumber"])
def test_the_smallest_inputs(tmp_path, rows, racks, algorithm):
    table = write_table(tmp_path / "t.csv", rows)
    topology = optimized(table, "--algo", algorithm)
    assert len(topology["nodes"]) == racks
    check_topology(topology, rows)
    for form in ("text", "csv", "dot", "svg", "html"):
        assert "nan" not in racktree("optimize", table, "--algo", algorithm, "--format", form).stdout.split()


def test_a_listed_rack_without_traffic_is_a_node(tmp_path):
    racks = tmp_path / "racks.csv"
    racks.write_text("10.0.1.0/24,a\n10.0.2.0/24,b\n10.0.3.0/24,idle\n")
    table = write_table(tmp_path / "t.csv", [("10.0.1.1", "10.0.2.1", 4)])
    assert [node["name"] for node in optimized(table, "--racks", racks)["nodes"]] == ["a", "b", "idle"]


def test_a_capture_gives_the_tree_of_its_conversion(tmp_path):
    capture, racks = ROOT / "traces/sample.pcap", ROOT / "traces/racks.csv"
    racktree("convert", capture, "--racks", racks, "-o", tmp_path / "demand.csv")
    for weight in ("flows", "packets", "bytes"):
        direct = optimized(capture, "--racks", racks, "--weight", weight)
        assert direct["cost"] > 0 and direct == optimized(tmp_path / "demand.csv", "--weight", weight)


def test_huge_weights_are_scaled_and_the_cost_stays_true(tmp_path):
    rows = [(src, dst, 2**63 - weight * 1_000_003) for src, dst, weight in ROWS]
    topology = optimized(write_table(tmp_path / "t.csv", rows))
    check_topology(topology, rows)
    assert topology["weights_scaled"] and "scaled" in topology["verdict"]
    assert topology["optimality"] == "unproven"


def test_fractions_give_the_tree_of_their_multiples(table, tmp_path):
    small = write_table(tmp_path / "small.csv", [(src, dst, f"{weight}e-9") for src, dst, weight in ROWS])
    text = racktree("optimize", small, "--format", "json").stdout
    topology = json.loads(text, parse_float=Fraction)
    assert topology["cost"] * 10**9 == true_cost(topology, ROWS) == optimized(table)["cost"]
    assert not topology["weights_scaled"]


class TestCurrent:
    @pytest.fixture
    def saved(self, tmp_path):
        before = write_table(tmp_path / "before.csv", random_rows(30, 60, seed=2))
        racktree("optimize", before, "-k", 2, "-o", tmp_path / "current.json")
        return tmp_path / "current.json"

    @pytest.mark.parametrize("algorithm", ["dp", "renumber"])
    @pytest.mark.parametrize("budget", [None, 0, 2, 9])
    def test_changes_lead_from_the_current_tree_to_the_new(self, table, saved, algorithm, budget):
        limit = [] if budget is None else ["--max-changes", budget]
        current, new = json.loads(saved.read_text()), optimized(table, "--current", saved, "--algo", algorithm, *limit)
        check_topology(new, ROWS)
        add, remove = link_set(new["changes"]["add"]), link_set(new["changes"]["remove"])
        assert add == link_set(new["links"]) - link_set(current["links"])
        assert remove == link_set(current["links"]) - link_set(new["links"])
        assert new["k"] == 2 and (budget is None or len(add) + len(remove) <= budget)
        assert new["saving"] == true_cost(current, ROWS) - new["cost"] >= (0 if budget == 0 else 1)

        was = {node["name"]: node["id"] for node in current["nodes"]}
        moved = {n["name"]: (was[n["name"]], n["id"]) for n in new["nodes"] if was[n["name"]] != n["id"]}
        assert {row["name"]: (row["from"], row["to"]) for row in new["changes"]["renumber"]} == moved
        assert algorithm == "renumber" or not moved

    def test_the_table_of_changes_against_savings(self, table, saved):
        new = optimized(table, "--current", saved)
        changes, savings = zip(*((row["changes"], row["saving"]) for row in new["tradeoff"]))
        assert len(changes) >= 3
        assert list(changes) == sorted(set(changes)) and list(savings) == sorted(set(savings))
        assert (changes[-1], savings[-1]) == (2 * len(new["changes"]["add"]), new["saving"])
        text = racktree("optimize", table, "--current", saved).stdout
        assert all(f"{saving:,}" in text for saving in savings)
        assert all(f"{s['action']:8}{s['a']} port {s['a_port']} -- {s['b']} port {s['b_port']}" in text
                   for s in new["changes"]["steps"])

    def test_an_equally_good_current_tree_stays(self, tmp_path):
        rows = [(f"r{a}", f"r{b}", 1) for a in range(12) for b in range(a)]
        table = write_table(tmp_path / "all.csv", rows)
        racktree("optimize", table, "--algo", "centroid", "-o", tmp_path / "current.json")
        changes = optimized(table, "--current", tmp_path / "current.json")["changes"]
        assert changes["add"] == changes["remove"] == changes["renumber"] == changes["steps"] == []

    def test_new_racks_are_appended(self, saved, tmp_path):
        rows = ROWS + [("a1", "r3", 50), ("a0", "r9", 5)]
        table = write_table(tmp_path / "more.csv", rows)
        new = optimized(table, "--current", saved)
        assert [node["name"] for node in new["nodes"]] == [f"r{i}" for i in range(1, 31)] + ["a0", "a1"]
        check_topology(new, rows)
        assert "--max-changes" in refusal("optimize", table, "--current", saved, "--max-changes", 1)

    def test_csv_reads_back_as_the_wiring(self, table, saved, tmp_path):
        racktree("optimize", table, "--current", saved, "-o", tmp_path / "links.csv")
        priced = json.loads(racktree("cost", tmp_path / "links.csv", table, "--format", "json").stdout)
        assert priced["cost"] == optimized(table, "--current", saved)["cost"]

    def test_the_current_file_can_be_the_output(self, table, saved):
        racktree("optimize", table, "--current", saved, "-o", saved)
        check_topology(json.loads(saved.read_text()), ROWS)


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        (["missing.csv"], 1, "missing.csv"),
        (["demand.csv", "negative.csv"], 1, "negative.csv:2"),
        (["demand.csv", "--racks", "racks.csv"], 1, "10.1.2.0/33"),
        (["demand.csv", "--current", "missing.json"], 1, "missing.json"),
        (["demand.csv", "-k", "1"], 2, "from 2 to 64"),
        (["demand.csv", "-k", "65"], 2, "from 2 to 64"),
        (["demand.csv", "--algo", "best"], 2, "dp, uniform, centroid, full or renumber"),
        (["demand.csv", "--format", "pdf"], 2, "svg or html"),
        (["demand.csv", "--group", "33,64"], 2, "at most 32"),
        (["demand.csv", "--group", "24,64", "--racks", "racks.csv"], 2, "give one"),
        (["demand.csv", "--window", "soon"], 2, "duration"),
        (["demand.csv", "--max-changes", "2"], 2, "--current"),
        (["demand.csv", "--algo", "full", "--routing-based"], 2, "--algo dp"),
        (["demand.csv", "--colour"], 2, "--colour"),
        ([], 2, "INPUT"),
    ],
)
def test_a_fault_gets_one_line_and_leaves_the_old_output(table, tmp_path, arguments, status, cause):
    (tmp_path / "negative.csv").write_text("src,dst,weight\na,b,-1\n")
    (tmp_path / "racks.csv").write_text("10.1.1.0/24,a\n10.1.2.0/33,b\n")
    (tmp_path / "out.json").write_text("old")
    before = sorted(tmp_path.iterdir())
    assert cause in refusal("optimize", *arguments, "-o", "out.json", status=status, cwd=tmp_path)
    assert sorted(tmp_path.iterdir()) == before and (tmp_path / "out.json").read_text() == "old"


def test_output_that_cannot_be_written_is_a_failure(table, tmp_path):
    assert "No space left" in refusal("optimize", table, "-o", "/dev/full")
    assert "No such file" in refusal("optimize", table, "-o", tmp_path / "no/out.json")
    cap = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
    assert "too large" in refusal("optimize", table, "-o", tmp_path / "out.html", preexec_fn=cap)
    assert list(tmp_path.iterdir()) == [table]


def test_too_many_racks_for_memory_are_refused_with_the_alternative(tmp_path):
    table = write_table(tmp_path / "big.csv", random_rows(20_000, 0))
    cap = lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    message = refusal("optimize", table, executable=RELEASE, preexec_fn=cap)
    assert "dp on 20000 racks needs" in message and "GB" in message and "--algo renumber" in message
    check_shape(optimized(table, "--algo", "centroid"))


def test_a_long_run_shows_the_time_left_and_stops_at_ctrl_c(table, tmp_path):
    screen, terminal = pty.openpty()
    command = [RACKTREE, "optimize", table, "--algo", "renumber", "--time-limit", "60s", "--threads", "1"]
    with subprocess.Popen([*command, "-o", tmp_path / "out.json"], stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b" left" not in shown:
            shown += os.read(screen, 100)
        process.send_signal(signal.SIGINT)
    os.close(screen)
    assert process.returncode == -signal.SIGINT and list(tmp_path.iterdir()) == [table]


def test_an_order_that_spoils_the_tree_is_pointed_out(table, tmp_path):
    chain = [(f"r{17 * i % 41}", f"r{17 * (i + 1) % 41}", 9) for i in range(40)]
    spoilt = write_table(tmp_path / "chain.csv", chain)
    shown = racktree("optimize", spoilt, "--format", "json")
    topology = json.loads(shown.stdout)
    assert topology["renumber_saving"] == pytest.approx(1 - 1 / topology["mean_hops"], abs=1e-4)
    assert "would save at least" in topology["verdict"] and topology["verdict"] in shown.stderr
    even = write_table(tmp_path / "even.csv", [(f"r{a}", f"r{b}", 1) for a in range(12) for b in range(a)])
    assert "renumber_saving" not in optimized(even)


@pytest.mark.parametrize("end, words", [("(other)", "0.0.0.0/0"), ("(lost)", "capture")])
def test_most_traffic_left_out_is_the_headline(tmp_path, end, words):
    table = write_table(tmp_path / "t.csv", [("a", "b", 1), ("a", end, 9999)])
    headline = racktree("optimize", table).stdout.split("\n\n")[0]
    assert headline.startswith("99.99% of the traffic") and end in headline and words in headline
    page = racktree("optimize", table, "--format", "html")
    assert "<h1>Most of the traffic is left out" in page.stdout and "warning: 99.99%" in page.stderr
    assert "warning" not in optimized(write_table(tmp_path / "t.csv", [("a", "b", 2), ("a", end, 1)]))


def test_an_extension_that_is_no_format_gets_a_warning(table, tmp_path):
    for name in "x.pdf", "x.png":
        assert "text, json, csv, dot, svg and html" in racktree("optimize", table, "-o", tmp_path / name).stderr
    for quiet in ["x"], ["x.txt"], ["x.pdf", "--format", "svg"]:
        assert "warning" not in racktree("optimize", table, "-o", *quiet, cwd=tmp_path).stderr
