# SPDX-License-Identifier: MIT
"""dp beside the plain O(n³k) loop and the machine's min-plus peak, and centroid's growth."""

import csv
import gzip
import os
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass

from tests.support.bench import report, status
from tests.support.product import DATA, TOOLS

FACEBOOK = DATA / "traces/facebook-10000.csv.gz"


@dataclass
class Run:
    seconds: float
    cost: int
    steps: float
    peak_bytes: int


def run_once(method: str, k: int, demand: str) -> Run:
    with tempfile.TemporaryFile("w+") as source:
        source.write(demand)
        source.seek(0)
        command = [str(TOOLS / "time_builder"), method, str(k)]
        with subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, text=True) as child:
            _, _, usage = os.wait4(child.pid, 0)
            seconds, cost, steps = child.communicate()[0].split()
    return Run(float(seconds), int(cost), float(steps), usage.ru_maxrss * 1024)


def run(method: str, k: int, demand: str, tries: int = 3) -> Run:
    return min((run_once(method, k, demand) for _ in range(tries)), key=lambda one: one.seconds)


def generated(racks: int) -> str:
    """Fifteen random partners for each rack, as the Facebook trace has."""
    draw = random.Random(racks).randrange
    rows = (f"{draw(racks)} {draw(racks)} {1 + draw(10)}\n" for _ in range(15 * racks))
    return f"{racks}\n" + "".join(rows)


def facebook() -> tuple[str, dict[int, int]]:
    """The trace, and its known optimum for each k."""
    with gzip.open(FACEBOOK, "rt") as trace:
        rows = [[int(field) for field in row] for row in list(csv.reader(trace))[1:]]
    racks = {name: rack for rack, name in enumerate(sorted({end for row in rows for end in row[:2]}))}
    pairs = "".join(f"{racks[a]} {racks[b]} {weight}\n" for a, b, weight in rows)
    with open(DATA / "expected-optima.tsv") as table:
        known = [row for row in csv.DictReader(table, delimiter="\t") if row["file"] == FACEBOOK.name]
    return f"{len(racks)}\n{pairs}", {int(row["k"]): int(row["dp"]) for row in known}


def beside_plain_loop() -> float:
    """Returns the plain loop's seconds."""
    demand = generated(2000)
    plain, dp, unpruned = run("plain", 4, demand, 1), run("dp", 4, demand), run("every-split", 4, demand)
    report(
        dp.cost == plain.cost and plain.seconds >= 60 * dp.seconds,
        "dp, 2,000 racks, k = 4",
        "the plain loop's cost, 60 times as fast",
        f"{dp.seconds * 1e3:.0f} ms against {plain.seconds:.1f} s: {plain.seconds / dp.seconds:.0f} times"
        f" ({plain.seconds / unpruned.seconds:.0f} times without pruning)",
    )
    return plain.seconds


def beside_peak(name: str, demand: str, pruned: Run) -> None:
    kernel, peak = subprocess.check_output(TOOLS / "min_plus_peak", text=True).split()
    unpruned = run("every-split", 4, demand, 2)
    share, unpruned_share = (one.steps / one.seconds / float(peak) for one in (pruned, unpruned))
    report(
        unpruned.cost == pruned.cost and share >= 0.5,
        f"dp, {name}, k = 4",
        f"half of the measured min-plus peak, {float(peak) / 1e9:.0f} G steps a second with {kernel}",
        f"{unpruned_share:.0%} with every split tried ({unpruned.seconds:.1f} s);"
        f" {share:.0%} as shipped, counting the steps that pruning skips",
    )


def ten_thousand_racks(plain_seconds: float) -> None:
    name = "facebook-10000" if FACEBOOK.exists() else "10,000 generated racks"
    demand, optima = facebook() if FACEBOOK.exists() else (generated(10000), {})
    runs = {k: run("dp", k, demand) for k in {4, *optima}}
    for k, optimum in optima.items():
        report(
            runs[k].cost == optimum,
            f"dp, {name}, k = {k}",
            f"a cost of {optimum:,}",
            f"{runs[k].cost:,} in {runs[k].seconds:.2f} s and {runs[k].peak_bytes / 1e9:.2f} GB",
        )
    dp, scaled = runs[4], plain_seconds * 5**3
    report(
        scaled >= 150 * dp.seconds and dp.peak_bytes < 2e9,
        f"dp, {name}, k = 4",
        "150 times the plain loop scaled by n³, under 2 GB",
        f"{dp.seconds:.2f} s against {scaled:.0f} s: {scaled / dp.seconds:.0f} times,"
        f" in {dp.peak_bytes / 1e9:.2f} GB",
    )
    beside_peak(name, demand, dp)


def centroid_is_linear() -> None:
    small, large = (run("centroid", 4, str(racks), 7) for racks in (100_000, 1_000_000))
    report(
        large.seconds <= 15 * small.seconds,
        "centroid, a million racks",
        "linear: at most 15 times the time of 100,000",
        f"{large.seconds * 1e3:.1f} ms against {small.seconds * 1e3:.1f} ms:"
        f" {large.seconds / small.seconds:.1f} times",
    )


if __name__ == "__main__":
    ten_thousand_racks(beside_plain_loop())
    centroid_is_linear()
    sys.exit(status())
