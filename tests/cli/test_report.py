# SPDX-License-Identifier: MIT
"""The page, in a real browser, and users' text in every output format."""

import csv
import json
import subprocess
from xml.etree import ElementTree

import pytest

from tests.support.browser import Browser
from tests.support.demands import optimized, random_rows, write_table
from tests.support.marks import needs_browser
from tests.support.product import racktree
from tests.support.topology_check import link_set

AWKWARD = ["<script>", "=cmd()", 'a"b,c', "机架-1", "</script><img src=x>", "<!--", "a\\N&amp;", "#1", "'@x"]
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def browser():
    with Browser() as opened:
        yield opened


@pytest.fixture
def awkward(tmp_path):
    # The apostrophe is doubled as racktree's own CSV has it.
    ends = ["'" + name if name.startswith("'") else name for name in AWKWARD]
    return write_table(tmp_path / "awkward.csv", [(a, b, 3) for a, b in zip(ends, ends[1:])])


def changed_report(tmp_path, racks, *options):
    before = write_table(tmp_path / "before.csv", random_rows(racks, 0, seed=2))
    table = write_table(tmp_path / "now.csv", random_rows(racks, 5 * racks) + [("r1", "r1", 777)])
    racktree("optimize", before, "--algo", "full", "-o", tmp_path / "current.json")
    arguments = [table, "--current", tmp_path / "current.json", *options]
    racktree("optimize", *arguments, "-o", tmp_path / "report.html")
    return tmp_path / "report.html", optimized(*arguments)


def checklist(browser):
    cells = browser.evaluate("[...document.querySelectorAll('#recabling tr:has(b)')].map((row) => [...row.cells].map((cell) => cell.textContent))")
    return [(action.split()[0], a, b) for _, _, action, a, b, _ in cells]


def svg_texts(text):
    return {node.text for node in ElementTree.fromstring(text).iter(f"{SVG}text")}


@needs_browser
def test_the_page_tells_what_the_json_does(browser, tmp_path):
    page, topology = changed_report(tmp_path, 10)
    browser.open(page)
    total, costs = topology["traffic"]["between"], topology["costs"]
    assert browser.texts("#standings td:nth-child(2)") == [
        f"{costs[key] / total:.3f}" for key in ("current", "tree", "centroid", "full", "lower_bound")
    ]
    assert browser.texts("#traffic td:nth-child(2)") == [f"{total:,}", "777", "0", "0"]
    assert sorted(browser.texts("#tree .node")) == sorted(node["name"] for node in topology["nodes"])
    assert browser.texts("#links tbody tr:first-child .rack") == topology["busiest_link"]["link"]
    steps = topology["changes"]["steps"]
    assert checklist(browser) == [(s["action"], f"{s['a']} port {s['a_port']}", f"{s['b']} port {s['b_port']}") for s in steps] != []
    assert browser.texts(".brief") == [f"{topology['saving'] / costs['current']:.1%} fewer hops",
                                       f"{len(topology['changes']['add'])} cables", "Any cut link splits it"]
    assert len(browser.texts("#tradeoff circle")) == len(topology["tradeoff"]) + 1 > 2
    for action in ("add", "remove"):
        assert len(browser.texts(f"#tree .link.{action}")) == len(topology["changes"][action])
    widths = browser.evaluate("[...document.querySelectorAll('#tree [stroke-width]')].map((l) => +l.getAttribute('stroke-width'))")
    assert max(widths) == 10 > min(widths)
    assert browser.errors == [] and browser.requests == [page.as_uri()]


@needs_browser
def test_choosing_a_rack_shows_its_routing_array_and_partners(browser, tmp_path):
    page, topology = changed_report(tmp_path, 10)
    browser.open(page)
    rows = random_rows(10, 50)
    for node in topology["nodes"]:
        browser.click(f"[data-key=rack-{node['id']}]")
        assert browser.texts("#routing") == [f"Routing array {json.dumps(node['routing'])}"]
        with_each = {other["name"]: sum(w for a, b, w in rows if {a, b} == {node["name"], other["name"]})
                     for other in topology["nodes"]}
        partners = browser.texts("#rack > :last-child .rack")
        assert [with_each[name] for name in partners] == sorted(filter(None, with_each.values()), reverse=True)[:5]
    browser.click("#tree .fold")
    assert len(browser.texts("#tree .node")) == 1 and browser.texts("#tree .note") == ["9 more"]


@needs_browser
def test_ten_thousand_racks_are_folded_binned_and_printed_whole(browser, tmp_path):
    page, topology = changed_report(tmp_path, 10_000, "--algo", "centroid", "-k", 64)
    assert page.stat().st_size < 5_000_000
    browser.open(page, dark=True)
    assert browser.evaluate("document.querySelectorAll('*').length") < 5000
    assert browser.evaluate("document.querySelector('#heat-map canvas').width") <= 128
    browser.click("#find")
    browser.call("Input.insertText", text="r7777")
    assert browser.texts("#tree .chosen") == ["r7777"]
    # Hidden, or laying out every row would take the time of a real print.
    browser.evaluate("byId('recabling').hidden = true; dispatchEvent(new Event('beforeprint'))")
    assert len(browser.texts("#recabling b")) == len(topology["changes"]["steps"]) > 10_000
    assert browser.errors == []


@needs_browser
def test_shortcuts_are_drawn_and_the_heat_map_names_the_pair_under_the_pointer(browser, tmp_path):
    rows = random_rows(9, 60)
    table = write_table(tmp_path / "t.csv", [(a, b, weight * 1000 / 7) for a, b, weight in rows] + [("r1", "r2", 3e-5)])
    racktree("optimize", table, "--shortcuts", "--time-limit", "40ms", "-o", tmp_path / "wiring.json")
    racktree("cost", tmp_path / "wiring.json", table, "-o", tmp_path / "page.html")
    wiring = json.loads((tmp_path / "wiring.json").read_text())
    browser.open(tmp_path / "page.html")
    assert len(browser.texts("#tree .shortcut")) == len(wiring["shortcuts"]) > 0
    assert browser.texts("#risk .brief") == ["Survives any cut link"]
    linked = link_set(wiring["links"])
    pairs = browser.texts("#pairs .rack")
    assert [hops == "1" for hops in browser.texts("#pairs td:last-child")] == [{a, b} in linked for a, b in zip(pairs[::2], pairs[1::2])]
    assert not [text for text in browser.texts("#pairs td, #links td:nth-child(3), #standings td:nth-child(3)") if "." in text]
    assert browser.texts(".rows span") == browser.texts(".across span") == [f"r{i}" for i in range(1, 10)]
    browser.click("#heat-map canvas")
    assert browser.texts(".reading b") == ["r5 and r5"]
    browser.click("#show-shortcuts")
    assert browser.texts("#tree .shortcut") == [] and browser.errors == []


@needs_browser
def test_light_and_dark(browser, tmp_path):
    page, _ = changed_report(tmp_path, 10)
    reds = []
    for dark in (False, True):
        browser.open(page, dark=dark, width=400)
        reds.append(browser.evaluate(
            "['backgroundColor', 'color'].map((p) => +getComputedStyle(document.body)[p].match(/\\d+/))"))
        assert browser.evaluate("document.documentElement.scrollWidth") <= 400
    assert reds[0][0] - reds[0][1] > 150 and reds[1][1] - reds[1][0] > 150


@needs_browser
@pytest.mark.parametrize("rows", [[], [("a", "a", 1)], [("a", "b", 0)], [("a", "b", 1)]])
def test_the_smallest_pages(browser, tmp_path, rows):
    racktree("optimize", write_table(tmp_path / "t.csv", rows), "-o", tmp_path / "page.html")
    browser.open(tmp_path / "page.html")
    assert set(browser.texts("#tree .node")) == {name for row in rows for name in row[:2]}
    assert browser.errors == []


@needs_browser
def test_names_stay_text_in_the_page(browser, awkward, tmp_path):
    racktree("optimize", awkward, "-o", tmp_path / "page.html")
    browser.open(tmp_path / "page.html")
    assert set(browser.texts("#tree .node")) == set(browser.texts("#pairs .rack")) == set(AWKWARD)
    assert len(browser.texts("script, img")) == 2 and browser.errors == []


def test_names_stay_text_in_json_svg_and_dot(awkward):
    assert {node["name"] for node in optimized(awkward)["nodes"]} == set(AWKWARD)
    assert svg_texts(racktree("optimize", awkward, "--format", "svg").stdout) >= set(AWKWARD)
    dot = racktree("optimize", awkward, "--format", "dot").stdout
    assert svg_texts(subprocess.check_output(["dot", "-Tsvg"], input=dot, encoding="utf-8")) >= set(AWKWARD)


def test_names_are_no_formulas_in_csv_and_read_back(awkward, tmp_path):
    racktree("optimize", awkward, "-o", tmp_path / "links.csv")
    with open(tmp_path / "links.csv", encoding="utf-8") as file:
        assert not [field for row in csv.reader(file) for field in row if field[0] in "=+-@"]
    again = json.loads(racktree("cost", tmp_path / "links.csv", awkward, "--format", "json").stdout)
    assert link_set(again["links"]) == link_set(optimized(awkward)["links"])


def test_svg_draws_every_rack_or_says_how_many_are_folded(tmp_path):
    for racks in (300, 5000):
        table = write_table(tmp_path / "t.csv", random_rows(racks, 0))
        picture = ElementTree.fromstring(racktree("optimize", table, "--algo", "full", "--format", "svg").stdout)
        texts = [node.text for node in picture.iter(f"{SVG}text")]
        folded = sum(int(text[1:].replace(",", "")) for text in texts if text.startswith("+"))
        assert sum(text.startswith("r") for text in texts) + folded == racks
        assert (folded > 0) == (racks > 1100)
