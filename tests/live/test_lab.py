# SPDX-License-Identifier: MIT
"""scripts/lab, which checks the fleet's counts itself, and what else needs a running fleet."""

import json
import re
import subprocess
import urllib.parse
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.support.marks import needs_root
from tests.support.product import RACKTREE, ROOT
from tests.support.prometheus import read_decisions, wait_for

pytestmark = needs_root

FETCH = "import sys, tests.support.prometheus as p; print(p.fetch(sys.argv[1]), end='')"


@dataclass
class RunningLab:
    folder: Path
    said: str
    prometheus: str
    watch: str
    namespace: str

    def run(self, *command):
        inside = ["nsenter", f"--net={self.namespace}", *command]
        return subprocess.run(inside, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout

    def fetch(self, url):
        return self.run("/usr/bin/python3", "-c", FETCH, url)

    def query(self, expression):
        form = urllib.parse.urlencode({"query": expression})
        return json.loads(self.fetch(f"{self.prometheus}/api/v1/query?{form}"))["data"]["result"]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab") / "kept"
    command = [ROOT / "scripts/lab", "--keep", folder, "--hold"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        said = ""
        for line in process.stdout:
            said += line
            if "press Enter" in line:
                break
        places = re.search(r"Prometheus is (\S+) and watch (\S+) under nsenter --net=(\S+)", said)
        assert places, said
        yield RunningLab(folder, said, *places.groups())
    assert process.returncode == 0


def test_known_packets_are_exact_before_and_after_the_restarts(lab):
    counts = re.findall(r"sent (\d+) packets; watch has (\d+) from 16 hosts, exact", lab.said)
    assert len(counts) == 2 and all(sent == counted != "0" for sent, counted in counts)
    assert "every window is exact or marked incomplete" in lab.said


def test_the_restarts_show_in_the_decisions(lab):
    decisions = read_decisions(lab.folder / "state")
    assert any(line["hosts_missing"] >= 1 and line["incomplete"] for line in decisions)
    assert any(line["hosts"] == 0 and line["held"] for line in decisions)
    assert "asking again" in (lab.folder / "logs/watch").read_text()


def test_both_kinds_of_metrics_pass_promtool(lab):
    for server, expected in (
        ("http://10.2.1.1:9478", 'racktree_lost_packets_total{cause="pairs_full"} 0'),
        (lab.watch, "racktree_watch_racks 8"),
    ):
        page = lab.fetch(f"{server}/metrics")
        assert expected in page.splitlines()
        subprocess.run(["promtool", "check", "metrics"], input=page, text=True, check=True)
        assert lab.fetch(f"{server}/healthz") == "ok\n"


def test_every_query_of_the_dashboard_has_an_answer(lab):
    panels = json.loads((ROOT / "packaging/grafana/racktree.json").read_text())["panels"]
    assert panels
    for target in (target for panel in panels for target in panel["targets"]):
        expression = target["expr"].replace("$__range", "6h")
        series = wait_for(expression, lambda: lab.query(expression), seconds=30)
        assert set(re.findall(r"{{(\w+)}}", target["legendFormat"])) <= set(series[0]["metric"])


def test_every_metric_in_the_rules_and_the_manual_exists(lab):
    names = json.loads(lab.fetch(f"{lab.prometheus}/api/v1/label/__name__/values"))["data"]
    exported = {name for name in names if name.startswith("racktree_")}

    def named_in(*paths):
        text = "".join(path.read_text() for path in paths)
        text = re.sub(r"(\w+)\{([a-z_,]+)\}(\w*)", expand, text)
        return set(re.findall(r"(?<![:\w])racktree_\w*[a-z]\b", text))

    def expand(found):
        return " ".join(found[1] + part + found[3] for part in found[2].split(","))

    assert named_in(*ROOT.glob("packaging/prometheus/*.yml")) <= exported
    assert named_in(ROOT / "docs/fleet.md") == exported


def test_optimize_reads_the_fleets_history(lab):
    result = lab.run(RACKTREE, "optimize", "--prometheus", lab.prometheus, "--format", "json")
    assert [node["name"] for node in json.loads(result)["nodes"]] == [f"rack{n}" for n in range(1, 9)]
