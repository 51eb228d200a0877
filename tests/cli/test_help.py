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


@pytest.mark.parametrize("command", ["capture", "convert", "optimize", "watch", "cost", "plan", "simulate"])
def test_long_help_has_the_common_options_first_and_the_rest_under_headings(command):
    sections = re.findall(r"^([A-Z][^\n]*):\n((?:  (?:-\w, |    )--.*\n(?: {8}.*\n)*)+)", racktree(command, "--help").stdout, re.M)
    assert (sections[0][0], sections[-1][0]) == ("Common options", "Other options")
    assert max(len(re.findall(r"^ {2,6}-", options, re.M)) for _, options in sections) <= 13


@pytest.mark.parametrize(
    "arguments, meant",
    [
        ("optimise", "optimize"),
        ("wacth", "watch"),
        ("optimize --shortcust", "--shortcuts"),
        ("optimize --algorithm=dp", "--algo"),
        ("optimize --algo renumbre", "renumber"),
        ("optimize --format htlm", "html"),
        ("export --format netbx", "netbox"),
        ("simulate --algo dp,splaynt", "splaynet"),
        ("generate zipff", "zipf"),
    ],
)
def test_a_slip_gets_what_was_meant(arguments, meant):
    assert refusal(*arguments.split(), status=2).endswith(f". Did you mean {meant}?")


@pytest.mark.parametrize("arguments", ["frobnicate", "optimize --zzz", "optimize --algo xy"])
def test_nothing_is_guessed_from_afar(arguments):
    assert "Did you mean" not in refusal(*arguments.split(), status=2)
