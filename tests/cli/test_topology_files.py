# SPDX-License-Identifier: MIT
"""Topology JSON as editors save it, and an operator's list of links."""

import json
import re
from pathlib import Path

import pytest

from tests.support.product import RELEASE, racktree, refusal
from tests.support.saved_files import ENCODINGS, WAYS, joined, saved, write
from tests.support.topology_check import check_forwarding, check_shape, link_set

SAVED = (Path(__file__).parents[1] / "fixtures/topology-v1.json").read_text()
LINKS = [["r1", "Zürich 2"], ["r3", "Zürich 2"], ["r3", "r10"], ["r3", "r4"]]
NAMES = ["<script>", "=cmd()", 'a"b,c', "机架-1", "#1", "'=x", "-", "a # b", "//c", "[d]", "--"]


@pytest.fixture
def opened(tmp_path):
    """The topology as `cost` understands it."""

    def opened(content, *options, **more):
        path = write(tmp_path, content)
        result = racktree("cost", path, "-", "--format", "json", *options, input="src,dst\n", **more)
        return json.loads(result.stdout)

    return opened


def parents(topology):
    return [(node["name"], node["parent"]) for node in topology["nodes"]]


def edited(change):
    topology = json.loads(SAVED)
    change(topology)
    return json.dumps(topology)


RESAVED = {
    **{way: encode(SAVED) for way, encode in ENCODINGS.items()},
    "windows-1252": SAVED.encode("cp1252"),
    "sorted and indented": json.dumps(json.loads(SAVED), indent="\t", sort_keys=True),
    "nodes reversed": edited(lambda topology: topology["nodes"].reverse()),
    "unknown members": edited(lambda topology: topology.update(owner={"a": [10**40, "// {"]})),
    "whole numbers with a point": json.dumps(json.loads(SAVED, parse_int=float)),
    "numbers as text": json.dumps(json.loads(SAVED, parse_int=str, parse_float=str)),
    "comments": "// east hall\n" + SAVED.replace('"links"', '/* "as\nwired */ "links"'),
    "trailing commas": re.sub(r"(\S)\]", r"\1,]", SAVED.replace("[]", "[ ]")),
    "another routing array": SAVED.replace("[2.5, 4.5]", "[3, 4]"),
}


@pytest.mark.parametrize("way", RESAVED)
def test_json_reads_the_same_however_it_was_saved(opened, way):
    assert parents(opened(RESAVED[way], executable=RELEASE)) == parents(json.loads(SAVED))


def test_json_larger_than_a_block(opened):
    ring = "".join(f"räck {i},räck {i + 1}\n" for i in range(3000))
    text = racktree("optimize", "-", "--algo", "full", "--format", "json", input=ring).stdout
    assert parents(opened(text.replace("\n", " // x\r\n").encode("utf-16"))) == parents(json.loads(text))


@pytest.mark.parametrize(
    "before, after, words",
    [
        ('"version": 1', '"version": 3', "has version 3, and this racktree reads up to version 2"),
        ("racktree-topology", "other", 'lacks "format"'),
        ('"k": 3', '"k": 1', '"k" must be a whole number from 2 to 64'),
        ('"k": 3', '"k": 3, "k": 4', ":1: not valid JSON: duplicate"),
        ('"bytes"', '"bits"', '"weight" must be'),
        ("40.25", "-1", '"lower_bound" must be a number'),
        ('"root": 3', '"root": 1', '"root" must be'),
        ('"id": 2', '"id": 1', "two nodes have the id 1"),
        ('"id": 2', '"id": 2.5', 'entry 2 of "nodes" needs an "id"'),
        ('"name": "r2"', '"name": "r10"', "nodes 1 and 3 are both named r10"),
        ('"parent": 1', '"parent": 9', 'node 2 (Zürich-1): "parent" must be'),
        ('"parent": 1', '"parent": 2', "do not make a search tree"),
        ('"parent": 1', '"parent": 5', "do not make a search tree"),
        ("[1, 2]", "[1, 3]", 'node 1 (r10): "range" must be [1, 2]'),
        ("[2.5, 4.5]", "[4.5, 2.5]", '"routing" must be 2 numbers that never decrease'),
        ("[2.5, 4.5]", "[1.5, 4.5]", '"routing" does not send ids 1 to 2 to child 1'),
        ("[2.5, 4.5]", "[2.5, 5]", '"routing" does not send ids 5 to 5 to child 5'),
        ("[1, 4, 5]", "[1, 5, 4]", 'slot 2 of "children"'),
        ("[1, 4, 5]", "[1, 4, null]", '"children" lacks node 5'),
        ("[1, 4, 5]", "[1, 4]", '"children" must have 3 slots'),
        ('["r10", "Zürich-1"], ', "", 'node 2 (Zürich-1): "links" lacks'),
        ('["r10", "Zürich-1"]', '["r2", "Zürich-1"]', "neither is the other's parent"),
        ('["r10", "Zürich-1"]', '["r2", "r10"]', "joins r10 and r2 twice"),
        ('["r10", "Zürich-1"]', '["r10", "r7"]', "the rack r7, but no node"),
        ("[]}}", "[]", "not valid JSON"),
    ],
)
def test_json_that_contradicts_itself_is_refused(tmp_path, before, after, words):
    assert SAVED.count(before) == 1
    assert words in refusal("route", write(tmp_path, SAVED.replace(before, after)), "r2", "r10")


@pytest.mark.parametrize("way", WAYS)
def test_links_read_the_same_however_they_were_saved(opened, way):
    for rows in LINKS, [["From", "To"], *LINKS]:
        assert link_set(opened(saved(rows, way), executable=RELEASE)["links"]) == link_set(LINKS)


@pytest.mark.parametrize("header", ["a,b", "rack_a,rack_b", "Rack 1,Rack 2", "node1,node2", "u,v"])
def test_headers_of_links(opened, header):
    assert link_set(opened(header + "\n" + joined(LINKS))["links"]) == link_set(LINKS)


def test_links_without_a_header_between_racks_that_could_be_headings(opened):
    assert len(opened("a,b\nc,d\nb,c\n")["links"]) == 3
    assert len(opened("rack1,rack2\nrack2,rack3\n")["links"]) == 2
    assert len(opened("left,right\nright,top\n")["links"]) == 2


def test_links_are_numbered_as_a_search_tree(opened):
    natural = opened("r10,r2\nr2,r1\nr1,r2\n")
    assert [node["name"] for node in natural["nodes"]] == ["r1", "r2", "r10"]
    tangled = opened("r1,r3\nr3,r5\nr5,r2\nr2,r4\n", "-k", "2")
    assert [node["name"] for node in tangled["nodes"]] != ["r1", "r2", "r3", "r4", "r5"]
    check_shape(tangled)
    check_forwarding(tangled)


@pytest.mark.parametrize(
    "content, words",
    [
        ("r1,r2\nr2,r2\n", ":2: this link joins r2 to itself"),
        ("r1,r2\nr3,r4\n", ": no links lead from r1 to r3"),
        ("hub,r1\nhub,r2\nhub,r3\nhub,r4\n", ":4: the rack hub needs more than the 3 ports that k = 2"),
        ("r1\n", ':1: "r1" is neither topology JSON nor a link'),
        ("", " is empty"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_links_that_are_no_wiring_are_refused(tmp_path, content, words):
    links = write(tmp_path, content)
    assert "t.csv" + words in refusal("optimize", "-", "--current", links, "-k", "2", input="r1,r2\n")


def test_every_output_that_holds_a_tree_reads_back_with_its_names(opened, tmp_path):
    pairs = [[a, b, "1"] for a, b in zip(NAMES, NAMES[3:] + NAMES[:3])]
    table = write(tmp_path, joined([["src", "dst", "weight"], *pairs], quote_all=True), "in.csv")
    demand = write(tmp_path, racktree("convert", table).stdout, "demand.csv")
    tree = racktree("optimize", demand, "--format", "json").stdout
    # A guard that was typed in is taken off like any other.
    expected = {name.lstrip("'") for name in NAMES}
    assert {node["name"] for node in json.loads(tree)["nodes"]} == expected
    before = write(tmp_path, racktree("optimize", demand, "--algo", "full", "--format", "json").stdout, "b")
    for options in (), ("--current", before):
        links = link_set(json.loads(racktree("optimize", demand, "--format", "json", *options).stdout)["links"])
        for form in "json", "csv":
            text = racktree("optimize", demand, "--format", form, *options).stdout
            assert link_set(opened(text)["links"]) == links
