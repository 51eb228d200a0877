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
