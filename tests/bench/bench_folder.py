# SPDX-License-Identifier: MIT
"""How soon `watch` decides a new window in a folder of 50,000 files, and what following costs."""

import os
import random
import sys
import tempfile
import time
from pathlib import Path

from tests.support.bench import report, status
from tests.support.watching import Daemon, daemon, start_of, watch, write_demand, write_window

WINDOWS, HOSTS, TRIALS, IDLE_SECONDS = 1000, 50, 8, 60
FLOWS = {("r1", "r2"): 5, ("r2", "r3"): 1}


def cpu_seconds(running: Daemon) -> float:
    fields = Path(f"/proc/{running.process.pid}/stat").read_text().rsplit(")")[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def delay_of_window(running: Daemon, folder: Path, index: int) -> float:
    log = running.state / "decisions.jsonl"
    size = log.stat().st_size
    for host in range(HOSTS):
        write_window(folder, index, FLOWS, f"h{host}")
    began = time.monotonic()
    while log.stat().st_size == size and time.monotonic() - began < 60:
        time.sleep(0.01)
    return time.monotonic() - began


def listing_seconds(folder: Path) -> float:
    began = time.monotonic()
    assert sum(entry.stat().st_size for entry in os.scandir(folder)) > 0
    return time.monotonic() - began


def measure(folder: Path, state: Path) -> None:
    folder.mkdir()
    for index in range(WINDOWS):
        for host in range(HOSTS):
            write_demand(folder / f"{start_of(index)}.h{host}.csv", [FLOWS], index)
    watch(state, folder)
    with daemon(state, folder) as running:
        running.wait_for("following")
        chance, delays = random.Random(1), []
        for trial in range(TRIALS):
            time.sleep(chance.uniform(0, 1))
            delays.append(delay_of_window(running, folder, WINDOWS + trial))
        before = cpu_seconds(running)
        time.sleep(IDLE_SECONDS)
        idle = (cpu_seconds(running) - before) / IDLE_SECONDS
    work = f"a folder of {WINDOWS * HOSTS:,} files"
    report(
        max(delays) <= 2,
        f"a new window in {work}, to its decision",
        "2 s",
        f"{min(delays):.2f} to {max(delays):.2f} s in {TRIALS} trials, 1 s of it waiting for the files to settle; "
        f"Python takes {listing_seconds(folder):.2f} s to stat the folder once",
    )
    report(idle <= 0.03, f"following {work} while nothing comes", "3% of a core", f"{idle:.1%} over {IDLE_SECONDS} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch, "windows"), Path(scratch, "state"))
    sys.exit(status())
