# SPDX-License-Identifier: MIT
"""The Prometheus files that ship, as `promtool` judges them."""

import subprocess

from tests.support.product import ROOT


def promtool(*arguments):
    result = subprocess.run(["promtool", *arguments], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_configuration_and_its_rules_are_valid():
    assert "2 rule files found" in promtool("check", "config", "packaging/prometheus/prometheus.yml")


def test_each_alert_fires_when_it_should_and_only_then():
    tests = ROOT / "tests/fixtures/fleet/rules_test.yml"
    promtool("test", "rules", tests)
    rules = (ROOT / "packaging/prometheus/racktree-alerts.yml").read_text()
    alerts = [line.split()[-1] for line in rules.splitlines() if "- alert:" in line]
    assert alerts and all(f'alertname="{alert}"' in tests.read_text() for alert in alerts)
