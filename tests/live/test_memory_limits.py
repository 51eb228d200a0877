# SPDX-License-Identifier: MIT
"""A cgroup's limit, from files of the test's own in place of the machine's."""

import subprocess
from pathlib import Path

import pytest

from tests.support.demands import random_rows, write_table
from tests.support.marks import needs_root
from tests.support.product import RACKTREE

VERSIONS = {
    "0::": {"memory.max": 300e6, "memory.current": 250e6, "memory.stat": "inactive_file 20000000"},
    ":memory:": {
        "memory/memory.limit_in_bytes": 300e6,
        "memory/memory.usage_in_bytes": 250e6,
        "memory/memory.stat": "total_inactive_file 20000000",
    },
}


@needs_root
def test_dp_is_refused_by_what_the_cgroup_leaves(tmp_path):
    table = write_table(tmp_path / "t.csv", random_rows(5000, 0))
    present = [files for mark, files in VERSIONS.items() if mark in Path("/proc/self/cgroup").read_text()]
    if not present:
        pytest.skip("this process is in no memory cgroup")
    for number, files in enumerate(present):
        for name, content in files.items():
            path = tmp_path / str(number) / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"{content if isinstance(content, str) else int(content)}\n")
        script = 'mount --bind "$1" /sys/fs/cgroup && exec "$2" optimize "$3"'
        result = subprocess.run(
            ["unshare", "--mount", "sh", "-c", script, "-", tmp_path / str(number), RACKTREE, table],
            capture_output=True, encoding="utf-8", timeout=120,
        )
        assert result.returncode == 1 and "and 70 MB is free: try --algo renumber" in result.stderr
