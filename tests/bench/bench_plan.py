# SPDX-License-Identifier: MIT
"""`plan` on 10,000 racks, from reading the files to writing the steps."""

import json
import random
import sys
import tempfile
import time
from pathlib import Path

from tests.support.bench import report, status
from tests.support.demands import random_rows, write_table
from tests.support.product import DATA, racktree

RACKS, MOST_SECONDS, MOST_STEPS_A_LINK = 10_000, 10, 1.2


def measure(work: str, *arguments: object) -> None:
    began = time.perf_counter()
    output = racktree("plan", *arguments, "--format", "json").stdout
    seconds = time.perf_counter() - began
    planned = json.loads(output)
    steps = planned["steps"]
    ratio = len(steps) / sum(not step["temporary"] for step in steps)
    stages = planned.get("stages", [])
    figures = [sum(stage[name] is not None for stage in stages) for name in ("mean_hops", "busiest_share")]
    report(seconds < MOST_SECONDS and ratio <= MOST_STEPS_A_LINK, f"plan, {work}",
           f"under {MOST_SECONDS} s, at most {MOST_STEPS_A_LINK} steps a link",
           f"{seconds:.2f} s; {len(steps):,} steps in {steps[-1]['group']} groups, {ratio:.3f} a link"
           + (f"; hops at {figures[0]} stages and the busiest link at {figures[1]}" if figures[0] else ""))


def rings(path: Path, count: int, seed: int) -> Path:
    """That many rings through all racks, each in a random order: every port is taken."""
    chance, rows = random.Random(seed), ["from,to"]
    for _ in range(count):
        order = chance.sample(range(1, RACKS + 1), RACKS)
        rows += [f"r{a},r{b}" for a, b in zip(order, order[1:] + order[:1])]
    path.write_text("\n".join(rows) + "\n")
    return path


def between_trees_and_graphs(folder: Path, name: str, demand: Path) -> None:
    centroid, tree, graph = (folder / f"{kind}.json" for kind in ("centroid", "tree", "graph"))
    racktree("optimize", demand, "-k", 2, "--algo", "centroid", "-o", centroid)
    racktree("optimize", demand, "-k", 2, "--algo", "renumber", "--time-limit", "2s", "-o", tree)
    racktree("optimize", demand, "-k", 4, "--algo", "renumber", "--shortcuts", "--time-limit", "2s", "-o", graph)
    measure(f"{name}, tree to tree at k = 2", centroid, tree)
    measure(f"{name}, tree to tree at k = 2, with traffic", centroid, tree, demand)
    measure(f"{name}, tree to shortcuts at k = 4, with traffic", centroid, graph, demand)


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        demand = write_table(folder / "demand.csv", random_rows(RACKS, 5 * RACKS))
        full = rings(folder / "a.csv", 2, seed=1), rings(folder / "b.csv", 2, seed=2)
        measure("10,000 racks with every port taken", *full)
        measure("10,000 racks with every port taken, with traffic", *full, demand)
        public = DATA / "traces/facebook-10000.csv.gz"
        name, demand = ("facebook-10000", public) if public.exists() else ("10,000 racks", demand)
        between_trees_and_graphs(folder, name, demand)
    return status()


if __name__ == "__main__":
    sys.exit(main())
