# SPDX-License-Identifier: MIT
import re

import pytest

from tests.support.product import racktree, refusal

COMMANDS = ["capture", "convert", "optimize", "watch", "cost", "route", "plan", "export", "simulate", "generate"]


def test_version():
    assert re.fullmatch(r"racktree \d+\.\d+\.\d+\n", racktree("--version").stdout)


def test_the_overview_lists_every_command():
    assert re.findall(r"^  (\w+)  ", racktree("--help").stdout, re.M) == COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_and_fits_a_terminal(command):
    text = racktree(command, "--help").stdout
    assert text == racktree("help", command).stdout
    assert f"racktree {command} " in text.split("Examples:\n")[1]
    assert [line for line in text.splitlines() if len(line) > 80] == []
    options = re.findall(r"^  (?:-\w, |    )(--[\w-]+)", text, re.M)
    assert len(options) == len(set(options))


@pytest.mark.parametrize("arguments", [[], ["optimise"], ["optimize", "-Z"], ["optimize", "-k"]])
def test_a_wrong_call_points_to_help(arguments):
    assert "--help" in refusal(*arguments, status=2)
