# SPDX-License-Identifier: MIT
"""Runs the built program as a user would, and finds the public test data."""

import os
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
# For benchmarks, and for tests under a memory cap, where ASan cannot start.
RELEASE = ROOT / "build/racktree"
# scripts/test points this at the sanitized build.
RACKTREE = Path(os.environ.get("RACKTREE", RELEASE))
TOOLS = ROOT / "build/tools"
DATA = Path(os.environ.get("RACKTREE_DATA", ROOT.parent / "shared/data"))


def racktree(*arguments: object, status: int = 0, **options: Any) -> "subprocess.CompletedProcess[str]":
    """Runs one command to its end and checks its exit status. `options` go to subprocess.run."""
    options.setdefault("timeout", 120)
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    result = subprocess.run(
        [RACKTREE, *map(str, arguments)], capture_output=True, encoding="utf-8", **options
    )
    assert result.returncode == status, f"exit {result.returncode}, not {status}:\n{result.stderr}"
    return result


def refusal(*arguments: object, status: int = 1, **options: Any) -> str:
    """Runs a command that must fail with one line and no output, and returns that line."""
    result = racktree(*arguments, status=status, **options)
    assert result.stdout == ""
    assert result.stderr.startswith("racktree: ") and result.stderr.count("\n") == 1, result.stderr
    return result.stderr.strip()


def privileged() -> bool:
    """Whether this process may make network namespaces and load eBPF programs."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    net_admin, sys_admin = 1 << 12, 1 << 21
    held = int(status["CapEff"], 16)
    # Root of a user namespace holds them too, but not where bpf() looks for them.
    every_user = Path("/proc/self/uid_map").read_text().split() == ["0", "0", "4294967295"]
    return os.geteuid() == 0 and every_user and bool(held & net_admin and held & sys_admin)
