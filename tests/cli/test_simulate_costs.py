# SPDX-License-Identifier: MIT
"""What simulate says beyond its totals: cost over time, the price of links, and its parameters."""

import csv
import json

import pytest

from tests.support.product import racktree, refusal

FIGURES = ["requests", "routing", "rotations", "links_changed", "reconfigurations", "total"]


def simulate(*arguments, **run):
    return json.loads(racktree("simulate", *arguments, "--format=json", "-k2", **run).stdout)


@pytest.fixture(scope="module")
def trace(tmp_path_factory):
    path = tmp_path_factory.mktemp("trace") / "t.csv"
    racktree("generate", "shifting", "--nodes=16", "--requests=3000", "--phases=3", "-o", path)
    return path


def test_the_cost_so_far_is_that_of_the_trace_cut_there(trace):
    options = ["--batch=200", "--nodes=16", "--algo=splaynet,lazy-splaynet,payback,threshold,centroid"]
    whole = simulate(trace, *options, "--over-time=10")
    lines = trace.read_text().splitlines(keepends=True)
    for stretch in 2, 3, 9:
        cut = simulate("-", *options, input="".join(lines[: 1 + 300 * (stretch + 1)]))
        # A trace that is cut within a batch gets a decision there, which the whole one does not.
        figures = FIGURES if stretch != 2 else FIGURES[:3]
        for series, result in zip(whole["over_time"], cut["results"], strict=True):
            assert [series[name][stretch] for name in figures] == [result[name] for name in figures]


def test_text_and_csv_show_the_cost_over_time_when_asked(trace):
    options = [trace, "--algo=splaynet,dp", "--over-time=7"]
    series = simulate(*options)["over_time"]
    rows = list(csv.DictReader(racktree("simulate", *options, "-k2", "--format=csv").stdout.splitlines()))
    for name in FIGURES:
        assert [int(row[name]) for row in rows] == series[0][name] + series[1][name]
    last = racktree("simulate", *options, "-k2").stdout.splitlines()[-1].split()
    steps = [(run["total"][6] - run["total"][5]) / (3000 - run["requests"][5]) for run in series]
    assert last == ["3,000", *(f"{step:.3f}" for step in steps)]


def test_a_short_trace_has_a_stretch_for_each_request():
    assert simulate("-", "--algo=full", input="src,dst\n1,2\n1,3\n")["over_time"][0]["requests"] == [1, 2]


def test_the_link_cost_counts_in_the_total_and_holds_payback_back(trace):
    def results(cost):
        found = simulate(trace, "--batch=100", "--algo=splaynet,payback", f"--link-cost={cost}")["results"]
        assert all(row["total"] == row["routing"] + cost * row["links_changed"] for row in found)
        return found

    (cheap_splay, cheap), (dear_splay, dear) = results(0.25), results(10000)
    assert cheap_splay["links_changed"] == dear_splay["links_changed"]
    assert dear["reconfigurations"] < cheap["reconfigurations"]
    assert "routing + 0.25 x links changed" in racktree("simulate", trace, "--algo=full", "--link-cost=.25").stdout


def test_the_json_records_the_parameters(trace):
    options = ["--algo=full", "--batch=7", "--alpha=0.1", "--link-cost=3", "--elements=centred", "--nodes=20"]
    recorded = simulate(trace, *options)["parameters"]
    assert recorded.pop("version") in racktree("--version").stdout
    assert recorded == {
        "trace": str(trace), "racks": 20, "requests": 3000, "within": 0, "other_or_lost": 0, "batch": 7,
        "alpha": 0.1, "link_cost": 3, "elements": "centred", "routing_based": False, "weight": None,
        "nodes": "1-20", "racks_file": None, "group": None,
    }
    assert simulate(trace, "--algo=full")["parameters"]["alpha"] is None


def test_racks_without_traffic_can_be_kept():
    def hops(*options):
        return simulate("-", "--algo=full", *options, input="src,dst\n1,7\n")["results"][0]["routing"]

    assert (hops(), hops("--nodes=7"), hops("--nodes=1-7")) == (1, 4, 4)
    assert "has the rack 0" in refusal("simulate", "-", "--nodes=7", input="src,dst\n0,6\n")
    assert "among 7 racks" in racktree("simulate", "-", "--nodes=0-6", input="src,dst\n0,3\n").stdout
    for wrong in "0", "-3", "3-", "5-2", "1x-4", "5000000", "4x":
        assert "--nodes" in refusal("simulate", "-", f"--nodes={wrong}", status=2)
