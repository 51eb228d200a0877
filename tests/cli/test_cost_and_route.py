# SPDX-License-Identifier: MIT
import json

import pytest

from tests.support.demands import random_rows, write_table
from tests.support.product import racktree, refusal
from tests.support.topology_check import forwarded_paths, true_cost


@pytest.fixture(params=["dp", "renumber"])
def saved(tmp_path, request):
    table = write_table(tmp_path / "built.csv", random_rows(20, 40))
    racktree("optimize", table, "-k", 3, "--algo", request.param, "-o", tmp_path / "tree.json")
    return tmp_path / "tree.json"


def priced(*arguments):
    return json.loads(racktree("cost", *arguments, "--format", "json").stdout)


def test_cost_prices_other_traffic(saved, tmp_path):
    rows = random_rows(15, 50, seed=5)
    table = write_table(tmp_path / "other.csv", rows)
    cost = true_cost(json.loads(saved.read_text()), rows)
    assert priced(saved, table)["cost"] == cost
    assert f"{cost:,}" in racktree("cost", saved, table).stdout


def test_traffic_of_an_unknown_rack_is_never_left_out_silently(saved, tmp_path):
    rows = [("r1", "r2", 3)]
    table = write_table(tmp_path / "other.csv", rows + [("r1", "stranger", 8)])
    assert "stranger" in refusal("cost", saved, table)
    result = priced(saved, table, "--ignore-unknown")
    assert result["cost"] == true_cost(json.loads(saved.read_text()), rows)
    assert (result["traffic"]["between"], result["traffic"]["other"]) == (3, 8)


def test_cost_weighs_as_the_topology_did_unless_told(tmp_path):
    demand, saved = tmp_path / "demand.csv", tmp_path / "tree.json"
    demand.write_text("start,end,src,dst,flows,packets,bytes\n0,60,a,b,1,20,300\n")
    racktree("optimize", demand, "--weight", "bytes", "-o", saved)
    assert priced(saved, demand)["cost"] == 300
    assert priced(saved, demand, "--weight", "packets")["cost"] == 20


def test_route_follows_the_saved_routing_arrays(saved):
    rows = random_rows(20, 0, seed=3)[:8] + [("r4", "r4", 1)]
    for (src, dst, _), path in zip(rows, forwarded_paths(json.loads(saved.read_text()), rows)):
        assert racktree("route", saved, src, dst).stdout.splitlines()[0] == " -> ".join(path)
        shown = racktree("route", saved, src, dst, "--format", "json", "-v")
        assert json.loads(shown.stdout) == {"hops": len(path) - 1, "path": path}
        assert [line.split(":")[0] for line in shown.stderr.splitlines()] == path[:-1]


def test_wrong_calls(saved):
    assert "no rack r99" in refusal("route", saved, "r1", "r99")
    assert "SRC DST" in refusal("route", saved, "r1", status=2)
    assert "INPUT" in refusal("cost", saved, status=2)
    assert "missing.json" in refusal("cost", "missing.json", saved)
