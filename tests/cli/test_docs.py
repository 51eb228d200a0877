# SPDX-License-Identifier: MIT
"""The manual: its `sh` examples run, its links lead somewhere, and its options exist."""

import os
import re
import shutil
import subprocess

import pytest

from tests.support.product import RACKTREE, ROOT, racktree

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.M | re.S)


def run_examples(page, folder):
    shutil.copytree(ROOT / "traces", folder / "traces")
    path = f"{RACKTREE.parent}:{os.environ['PATH']}"
    result = subprocess.run(
        ["bash", "-euxc", "".join(blocks(page, "sh"))], cwd=folder, env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=300,
    )
    assert result.returncode == 0 and "Sanitizer" not in result.stderr, result.stderr
    return result.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(page, tmp_path):
    printed = run_examples(page, tmp_path)
    for shown in blocks(page, "output"):
        assert shown in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_examples_that_need_real_hosts_use_real_options():
    examples = "".join(block for page in PAGES for block in blocks(page, "console"))
    calls = re.findall(r"(?:^|\s)racktree ([a-z]+) ([^|\n]*)", examples.replace("\\\n", ""))
    assert calls
    for command, arguments in calls:
        known = re.findall(r"--[\w-]+", racktree(command, "--help").stdout)
        assert set(re.findall(r"--[\w-]+", arguments)) <= set(known)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
