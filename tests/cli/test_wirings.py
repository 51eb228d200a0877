# SPDX-License-Identifier: MIT
"""`cost` and `route` on wirings that are no trees, and topology version 2."""

import csv
import json

import pytest

from tests.support.demands import random_rows, write_table
from tests.support.product import ROOT, racktree, refusal
from tests.support.saved_files import joined, write
from tests.support.wiring_check import check_wiring, link_counts, link_loads, path_shares, plugs, shortest_cost

FIXTURE = ROOT / "tests/fixtures/topology-v2.json"
ROWS = random_rows(12, 30)


def leaf_spine(leaves, spines):
    return [[f"r{leaf + 1}", f"s{spine + 1}"] for leaf in range(leaves) for spine in range(spines)]


SHAPES = {
    "ring": [[f"r{i + 1}", f"r{(i + 1) % 12 + 1}"] for i in range(12)],
    "torus": [[f"r{i + 1}", f"r{j + 1}"] for i in range(12) for j in (i - i % 4 + (i + 1) % 4, (i + 4) % 12)],
    "leaf-spine": leaf_spine(12, 3),
    "doubled uplinks": leaf_spine(12, 2) + leaf_spine(12, 1),
}


def priced(tmp_path, content, rows=(), form="json"):
    table = write_table(tmp_path / "demand.csv", rows)
    text = racktree("cost", write(tmp_path, content), table, "--format", form).stdout
    return json.loads(text) if form == "json" else text


@pytest.mark.parametrize("links", SHAPES.values(), ids=SHAPES)
def test_cost_of_any_wiring(tmp_path, links):
    wiring = priced(tmp_path, joined(links), ROWS)
    check_wiring(wiring, ROWS)
    assert link_counts(wiring["links"]) == link_counts(links) and wiring["idle_ports"] == 0
    assert priced(tmp_path, json.dumps(wiring), ROWS) == wiring
    assert priced(tmp_path, joined(links + [link[::-1] for link in links]), ROWS) == wiring
    loads = link_loads(links, ROWS)
    for row in csv.DictReader(priced(tmp_path, joined(links), ROWS, "csv").splitlines()):
        assert float(row["load"]) == pytest.approx(float(loads[frozenset((row["parent"], row["child"]))]))


@pytest.mark.parametrize("links", SHAPES.values(), ids=SHAPES)
def test_route_shows_every_equal_path(tmp_path, links):
    path = write(tmp_path, joined(links))
    shares = path_shares(links, "r1", "r7")
    route = json.loads(racktree("route", path, "r1", "r7", "--format", "json").stdout)
    assert dict(zip(map(tuple, route["paths"]), route["shares"])) == pytest.approx({p: float(s) for p, s in shares.items()})
    assert route["path_count"] == len(shares) > 1 and route["hops"] == len(route["path"]) - 1
    text = racktree("route", path, "r1", "r7").stdout
    assert all(f"{' -> '.join(way)}  ({float(share):.1%})" in text for way, share in shares.items())


def test_route_counts_paths_that_are_too_many_to_list(tmp_path):
    grid = [[f"{x}/{y}", f"{x + dx}/{y + 1 - dx}"] for x in range(11) for y in range(11) for dx in (0, 1)]
    assert "20 hops, by 184,756 equal paths" in racktree("route", write(tmp_path, joined(grid)), "0/0", "10/10").stdout


def test_route_takes_addresses(tmp_path):
    links = write(tmp_path, "a,b\nb,c\nc,d\n")
    racks = write(tmp_path, "10.0.1.0/24,a\n2001:db8::/32,c\n10.0.9.0/24,z\n", "racks.csv")
    assert racktree("route", links, "10.0.1.7", "2001:db8::1", "--racks", racks).stdout == "a -> b -> c\n2 hops\n"
    assert "is in no rack of" in refusal("route", links, "a", "10.0.5.1", "--racks", racks)
    assert "is in the rack z" in refusal("route", links, "a", "10.0.9.1", "--racks", racks)
    assert "give --racks" in refusal("route", links, "a", "10.0.1.7")
    assert "Did you mean Zürich-1?" in refusal("route", FIXTURE, "r2", "Zürich1")


def test_spines_wider_than_any_routing_array(tmp_path):
    links = leaf_spine(200, 2)
    wiring = priced(tmp_path, joined(links), ROWS)
    assert wiring["cost"] == shortest_cost(links, ROWS) and wiring["k"] > 64
    assert priced(tmp_path, json.dumps(wiring), ROWS) == wiring
    for form in "text", "dot", "svg", "html":
        priced(tmp_path, joined(links), ROWS, form)
    path = write(tmp_path, joined(links))
    assert "by 2 equal paths" in racktree("route", path, "r1", "r200", "-v").stdout
    advice = racktree("optimize", tmp_path / "demand.csv", "--current", path, "--format", "json")
    assert json.loads(advice.stdout)["k"] == 4 and "add --shortcuts" in advice.stderr


def test_a_repeated_row_of_a_tree_is_one_link(tmp_path):
    assert priced(tmp_path, "r1,r2\nr2,r3\nr1,r2\n")["links"] == [["r1", "r2"], ["r2", "r3"]]


def test_version_2_opens_whole(tmp_path):
    stored, opened = json.loads(FIXTURE.read_text()), priced(tmp_path, FIXTURE.read_text())
    for member in "version", "k", "algorithm", "weight", "root", "nodes", "links", "link_ports", "shortcuts":
        assert opened[member] == stored[member]
    stored["links"] = [link[::-1] for link in stored["links"][::-1]]
    stored["link_ports"] = [ports[::-1] for ports in stored["link_ports"][::-1]]
    assert plugs(priced(tmp_path, json.dumps(stored))) == plugs(opened)


@pytest.mark.parametrize(
    "before, after, words",
    [
        ('"shortcuts": [["r10", "r2"], ', '"shortcuts": [', '"shortcuts" must be those of "links"'),
        ('["Zürich-1", "spine"], ["r2"', '["spine", "spine"], ["r2"', '"links" joins spine to itself'),
        ("[[1, 1], [2, 1]", "[[1, 1], [1, 1]", "port 1 of r10 holds two links"),
        ("[[1, 1], [2, 1]", "[[2, 1]", '"link_ports" must have two port numbers'),
        ('"ports": 4', '"ports": 3', '(r2): "ports" must be a whole number, and at least its 4 links'),
    ],
)
def test_version_2_that_contradicts_itself_is_refused(tmp_path, before, after, words):
    text = FIXTURE.read_text()
    assert text.count(before) == 1
    assert words in refusal("route", write(tmp_path, text.replace(before, after)), "r2", "r10")
