# SPDX-License-Identifier: MIT
"""Shortcuts against plain annealers, the public peer and the Graph Golf records, and their pricing.

Arguments choose parts: hops, load, golf, large."""

import csv
import itertools
import json
import statistics
import sys
import tempfile
from pathlib import Path

from tests.bench.bench_renumber import Run, run
from tests.support.bench import report, status
from tests.support.product import DATA

FREE = "--algo", "renumber"
LARGE = DATA / "traces" / "facebook-10000.csv.gz"


def rows(name: str) -> list[dict[str, str]]:
    with (DATA / name).open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


def wire(demand: Path, folder: Path, k: object, seconds: int, *options: object) -> tuple[float, float, Run]:
    """The mean hops, and the busiest link's share of all traffic."""
    path = folder / "wiring.json"
    ran = run("optimize", demand, "-k", k, "--shortcuts", "--time-limit", f"{seconds}s", "-o", path, *options)
    wiring = json.loads(path.read_text())
    return wiring["mean_hops"], wiring["busiest_link"]["share"], ran


def hops(folder: Path) -> None:
    for row in rows("shortcut-targets.tsv"):
        for column, options in ("dp_shortcuts", ()), ("free", FREE):
            if row[column]:
                found, target = wire(DATA / "traces" / row["file"], folder, row["k"], 2, *options)[0], float(row[column])
                report(
                    found <= 1.005 * target,
                    f"{row['file']}, k = {row['k']}, {'every link free' if options else 'around dp'}, 2 s",
                    f"at most 1.005 of a plain annealer's {target}",
                    f"{found:.3f} hops: {found / target:.4f} of that, {found / float(row['peer']):.3f} of the peer's",
                )


def load(folder: Path) -> None:
    for row in rows("shortcut-targets.tsv"):
        if row["busiest"]:
            target = float(row["busiest"])
            mean, busiest, _ = wire(DATA / "traces" / row["file"], folder, row["k"], 5, *FREE, "--objective", "load")
            report(
                busiest <= 1.02 * target,
                f"the busiest link on {row['file']}, k = {row['k']}, 5 s",
                f"at most 1.02 of a plain annealer's {target}",
                f"{busiest:.4f}: {busiest / target:.3f} of that, at {mean:.2f} hops",
            )


def golf(folder: Path) -> None:
    gaps, demand = {}, folder / "even.csv"
    for row in rows("graph-golf.tsv"):
        pairs = itertools.combinations(range(int(row["racks"])), 2)
        demand.write_text("src,dst,weight\n" + "".join(f"{a},{b},1\n" for a, b in pairs))
        found = wire(demand, folder, int(row["ports"]) - 1, 5, *FREE)[0]
        gaps[f"{row['racks']} × {row['ports']}"] = found / float(row["mean_hops"]) - 1
    mean = statistics.mean(gaps.values())
    report(
        mean <= 0.015,
        "all-to-all traffic, 5 s each",
        "on average within 1.5% of the Graph Golf records",
        f"{mean:.2%}; by racks × ports, " + ", ".join(f"{size}: {gap:.2%}" for size, gap in gaps.items()),
    )


def large(folder: Path) -> None:
    for work, options, target in ("around dp", (), 6.0), ("every link free", FREE, 4.55):
        # The rest of the 30 s is for reading the demand and for the report's own figures.
        found, _, ran = wire(LARGE, folder, 4, 20, *options)
        report(
            found <= target and ran.seconds <= 30 and ran.megabytes < 2000,
            f"{LARGE.name}, k = 4, {work}",
            f"{target} hops, in 30 s and under 2 GB",
            f"{found:.3f} hops in {ran.seconds:.1f} s and {ran.megabytes:.0f} MB",
        )


def main() -> int:
    if not DATA.is_dir():
        print("skip  shortcuts on the public traces: set RACKTREE_DATA to their folder")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        for part in hops, load, golf, large:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(folder))
    return status()


if __name__ == "__main__":
    sys.exit(main())
