# SPDX-License-Identifier: MIT
import json

import pytest

from tests.support.browser import Browser
from tests.support.marks import needs_browser
from tests.support.product import racktree

pytestmark = needs_browser
NAMES = ["splaynet", "lazy-splaynet", "dp"]


@pytest.fixture(scope="module")
def browser():
    with Browser() as opened:
        yield opened


def plotted(browser, figure):
    """What each point's tooltip says: {(algorithm, k): value}."""
    tips = [tip.replace(":", "").split() for tip in browser.texts(f"#chart-{figure} circle title")]
    return {(name, int(k)): float(value) for name, value, _, k in tips}


def test_the_page_plots_cost_against_k(browser, tmp_path):
    trace, page = tmp_path / "<img src=x onerror=alert(1)>.csv", tmp_path / "cost.html"
    racktree("generate", "zipf", "--nodes", 30, "--requests", 2000, "-o", trace)
    command = ["simulate", trace, "-k", "2-5", "--algo", ",".join(NAMES)]
    results = json.loads(racktree(*command, "--format", "json").stdout)["results"]
    racktree(*command, "-o", page)
    browser.open(page)

    for figure in ("total", "routing"):
        expected = {(row["algorithm"], row["k"]): row[figure] / 2000 for row in results}
        assert plotted(browser, figure) == pytest.approx(expected, rel=0.001)
    assert browser.texts("#results td:last-child") == [f"{row['total']:,}" for row in results]
    assert browser.texts("#verdict")[0].endswith("by dp at k = 5.")
    assert browser.texts("#summary") == [f"{trace}: 2,000 requests among 30 racks."]

    browser.click("#shown input")
    assert {name for name, _ in plotted(browser, "total")} == set(NAMES[1:])
    assert browser.errors == [] and browser.requests == [page.as_uri()]


def test_a_page_without_requests(browser, tmp_path):
    racktree("simulate", "-", "-o", tmp_path / "empty.html", input="src,dst\na,a\n")
    browser.open(tmp_path / "empty.html", dark=True)
    assert browser.texts("#verdict") == ["There is no request between two racks."]
    assert browser.errors == []


def test_the_page_plots_cost_over_time_for_the_chosen_k(browser, tmp_path):
    racktree("generate", "shifting", "--nodes", 30, "--requests", 900, "-o", tmp_path / "t.csv")
    command = ["simulate", tmp_path / "t.csv", "-k", "2,5", "--algo", "splaynet", "--over-time", 3]
    racktree(*command, "-o", tmp_path / "cost.html")
    browser.open(tmp_path / "cost.html")
    for run in json.loads(racktree(*command, "--format", "json").stdout)["over_time"]:
        totals = [0, *run["total"]]
        expected = {("splaynet", 300 * (i + 1)): (totals[i + 1] - totals[i]) / 300 for i in range(3)}
        assert plotted(browser, "time") == pytest.approx(expected, rel=0.001)
        browser.click("#ks label:last-child input")
    assert browser.errors == []
