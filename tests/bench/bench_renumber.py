# SPDX-License-Identifier: MIT
"""`renumber` against the public optimizer's costs and against dp, and few changes at scale."""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from tests.support.bench import report, status
from tests.support.product import DATA, RELEASE

LARGE = "facebook-10000.csv.gz"


@dataclass
class Run:
    seconds: float
    megabytes: float
    cost: int = 0


def run(*words: object) -> Run:
    command = [str(word) for word in (RELEASE, *words, "-q")]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, code, usage = os.wait4(process.pid, 0)
    if code != 0:
        sys.exit(f"{' '.join(command)} failed")
    return Run(time.perf_counter() - began, usage.ru_maxrss / 1024)


def optimize(demand: Path, topology: Path, *options: object) -> Run:
    ran = run("optimize", demand, "-k", 2, "-o", topology, *options)
    ran.cost = json.loads(topology.read_text())["cost"]
    return ran


def renumber(demand: Path, folder: Path, seconds: int) -> Run:
    return optimize(demand, folder / "tree.json", "--algo", "renumber", "--time-limit", f"{seconds}s")


def against_peer(folder: Path) -> None:
    with (DATA / "peer-renumbered.tsv").open() as table:
        peers = {row["file"]: int(row["cost"]) for row in csv.DictReader(table, delimiter="\t")}
    for name, peer in peers.items():
        seconds, target = (20, 8_950_000) if name == LARGE else (2, peer)
        run = renumber(DATA / "traces" / name, folder, seconds)
        dp = optimize(DATA / "traces" / name, folder / "tree.json")
        report(
            run.cost <= target,
            f"renumber on {name}, k = 2, {seconds} s",
            f"a cost of at most {target:,}",
            f"{run.cost:,}: {run.cost / peer:.4f} of the peer's in 20 s, {run.cost / dp.cost:.4f} of dp's",
        )


def few_changes(folder: Path) -> None:
    demand, current = DATA / "traces" / LARGE, folder / "current.json"
    before = optimize(demand, current, "--algo", "centroid")
    for algorithm in "dp", "renumber":
        options = "--algo", algorithm, "--current", current, "--max-changes", 40
        run = optimize(demand, folder / "tree.json", *options)
        report(
            run.cost < before.cost and run.seconds < 30,
            f"{algorithm} within 40 changes of the centroid tree on {LARGE}, with its trade-off table",
            "a saving, in under 30 s",
            f"{run.cost / before.cost:.4f} of the current cost in {run.seconds:.1f} s",
        )


def write_clustered(path: Path, racks: int, pairs: int) -> None:
    """Shuffled racks in nested clusters, with heavy-tailed weights."""
    draw = random.Random(1)
    names = draw.sample(range(racks), racks)
    chosen: set[tuple[int, int]] = set()
    while len(chosen) < pairs:
        a, span = draw.randrange(racks), draw.choice([20, 20, 200, 200, 2000, racks])
        b = a - a % span + draw.randrange(span)
        if a < b:
            chosen.add((a, b))
    rows = (f"{names[a]},{names[b]},{int(10 * draw.paretovariate(1.5))}\n" for a, b in sorted(chosen))
    path.write_text("src,dst,weight\n" + "".join(rows))


def many_racks(folder: Path) -> None:
    demand = folder / "clustered.csv"
    # A child's peak memory starts from its parent's, so this process must stay small.
    with ProcessPoolExecutor(1) as writer:
        writer.submit(write_clustered, demand, 100_000, 1_000_000).result()
    centroid = optimize(demand, folder / "tree.json", "--algo", "centroid")
    run = renumber(demand, folder, 10)
    report(
        run.seconds - centroid.seconds < 10.5 and run.megabytes < 500 and run.cost < centroid.cost,
        "renumber on 100,000 racks and a million pairs, 10 s",
        "within the limit beyond what centroid takes to read and write, in under 500 MB",
        f"{run.seconds:.1f} s beside {centroid.seconds:.1f} s, {run.megabytes:.0f} MB, "
        f"{run.cost / centroid.cost:.3f} of the centroid tree's cost",
    )


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        if DATA.is_dir():
            against_peer(Path(folder))
            few_changes(Path(folder))
        else:
            print("skip  renumber on the public traces: set RACKTREE_DATA to their folder")
        many_racks(Path(folder))
    return status()


if __name__ == "__main__":
    sys.exit(main())
