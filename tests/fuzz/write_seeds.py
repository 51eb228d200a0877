# SPDX-License-Identifier: MIT
"""Writes the seeds of the fuzz target NAME into a folder: write_seeds NAME FOLDER."""

import importlib
import sys
from pathlib import Path

if __name__ == "__main__":
    name, folder = sys.argv[1], Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(importlib.import_module(f"tests.fuzz.seeds_{name}").seeds()):
        (folder / f"seed-{number}").write_bytes(seed)
