# SPDX-License-Identifier: MIT
"""`plan`, and the same steps in `optimize --current`. tests/optimizer/test_plan.c has the hard cases."""

import json
from collections import Counter

import pytest

from tests.support.demands import random_rows, write_table
from tests.support.product import racktree, refusal


def links_file(path, rows, header="from,to"):
    path.write_text("\n".join([header, *rows.split()]) + "\n")
    return path


def plan(*arguments):
    return json.loads(racktree("plan", *arguments, "--format", "json").stdout)


def cables(path):
    topology = json.loads(path.read_text())
    return {frozenset(zip(racks, ports)) for racks, ports in zip(topology["links"], topology["link_ports"])}


def followed(present, steps, ports):
    """The cables after the steps, each of which must find its ports free and cut no rack off."""
    racks = {rack for cable in present for rack, _ in cable}
    for step in steps:
        cable = frozenset({(step["a"], step["a_port"]), (step["b"], step["b_port"])})
        assert (cable in present) == (step["action"] == "remove")
        present = present ^ {cable}
        ends = Counter(end for cable in present for end in cable)
        assert max(ends.values()) == 1 and all(1 <= port <= ports for _, port in ends)
        reached = {min(racks)}
        for _ in racks:
            reached |= {rack for cable in present if {r for r, _ in cable} & reached for rack, _ in cable}
        assert reached >= racks
    return present


@pytest.fixture
def demand(tmp_path):
    return write_table(tmp_path / "demand.csv", random_rows(14, 40))


@pytest.fixture
def old(tmp_path, demand):
    racktree("optimize", demand, "-k", 2, "--algo", "centroid", "-o", tmp_path / "old.json")
    return tmp_path / "old.json"


@pytest.mark.parametrize("options", [[], ["--shortcuts"]])
def test_optimize_and_plan_give_the_same_safe_steps(tmp_path, demand, old, options):
    new = tmp_path / "new.json"
    racktree("optimize", demand, "--current", old, *options, "-o", new)
    steps = json.loads(new.read_text())["changes"]["steps"]
    assert steps and followed(cables(old), steps, 3) == cables(new)
    assert plan(old, new, demand)["steps"] == steps
    assert followed(cables(old), plan(old, new)["steps"], 3) == cables(new)


def test_saved_ports_last_from_one_change_to_the_next(tmp_path, demand, old):
    new, saved = tmp_path / "new.json", tmp_path / "saved.json"
    racktree("optimize", demand, "-k", 2, "--shortcuts", "-o", new)
    assert "--save FILE" in racktree("plan", old, new).stderr
    assert followed(cables(old), plan(old, new, "--save", saved)["steps"], 3) == cables(saved) != cables(new)
    assert racktree("plan", old, saved).stderr == ""
    assert followed(cables(saved), plan(saved, old, "--save", old)["steps"], 3) == cables(old)


def test_stages_run_from_the_old_hops_to_the_new(tmp_path, demand, old):
    new = tmp_path / "new.json"
    racktree("optimize", demand, "--current", old, "--shortcuts", "-o", new)
    planned = plan(old, new, demand)
    first, *_, last = planned["stages"]
    for stage, topology in (first, old), (last, new):
        priced = json.loads(racktree("cost", topology, demand, "--format", "json").stdout)
        assert stage["mean_hops"] == pytest.approx(priced["mean_hops"])
    assert last["after_step"] == len(planned["steps"]) and last["busiest_share"] < first["busiest_share"]
    text = racktree("plan", old, new, demand).stdout
    assert f"{last['mean_hops']:.3f} mean hops" in text and text.count(" -- ") == last["after_step"]


def test_given_ports_are_kept_and_reused(tmp_path):
    header = "from,to,from_port,to_port"
    present = links_file(tmp_path / "a.csv", "a,b,49,49 a,c,50,49 a,d,51,49 c,d,50,50", header)
    wanted = links_file(tmp_path / "b.csv", "a,b a,c c,d a,e")
    steps = plan(present, wanted, "-k", 2)["steps"]
    ends = [(step["action"], {(step["a"], step["a_port"]), (step["b"], step["b_port"])}) for step in steps]
    assert ends == [("remove", {("a", 51), ("d", 49)}), ("add", {("a", 51), ("e", 1)})]


def test_a_rack_that_leaves_goes_after_its_neighbours_are_joined(tmp_path):
    steps = plan(links_file(tmp_path / "a.csv", "a,x x,b"), links_file(tmp_path / "b.csv", "a,b"))["steps"]
    assert [(step["action"], step["group"]) for step in steps] == [("add", 1), ("remove", 2), ("remove", 2)]


def test_without_a_safe_order_the_port_to_add_is_named(tmp_path):
    present, wanted = links_file(tmp_path / "a.csv", "a,b b,c"), links_file(tmp_path / "b.csv", "a,b a,c")
    ports = links_file(tmp_path / "ports.csv", "c,1", "rack,ports")
    said = refusal("plan", present, wanted, "--ports", ports, "-o", tmp_path / "steps.json")
    assert "no safe order" in said and said.endswith("add port 2 to c")
    assert not (tmp_path / "steps.json").exists()
    assert len(plan(present, wanted, "--ports", links_file(ports, "c,2", "rack,ports"))["steps"]) == 2


def test_wrong_calls_are_refused(tmp_path, demand, old):
    star = links_file(tmp_path / "star.csv", "a,b a,c a,d a,e")
    assert "a has 4 links, and -k gives it 3 ports" in refusal("plan", star, star, "-k", 2)
    assert "FROM and TO" in refusal("plan", star, status=2)
    before = old.read_text()
    refusal("plan", old, star, "-o", old)
    assert old.read_text() == before
    assert "would overwrite it" in refusal("plan", old, old, demand, "--save", demand)
    assert "same place" in refusal("plan", old, old, "--save", "x", "-o", "x", status=2, cwd=tmp_path)
    assert "nothing to do" in racktree("plan", star, star).stdout
