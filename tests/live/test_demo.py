# SPDX-License-Identifier: MIT
import json
import subprocess

from tests.support.marks import needs_root
from tests.support.product import ROOT


@needs_root
def test_the_demo_keeps_its_tree_then_changes_it_and_names_the_report():
    said = subprocess.check_output([ROOT / "scripts/demo"], encoding="utf-8", timeout=300)
    report = ROOT / "build/demo/report.html"
    assert said.endswith(f"{report}\n") and "mean hops now" in report.read_text()
    lines = (ROOT / "build/demo/lab/decisions.jsonl").read_text().splitlines()
    assert "keep keep change" in " ".join(json.loads(line)["action"] for line in lines)
