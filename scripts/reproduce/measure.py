# SPDX-License-Identifier: MIT
"""Runs the built program for the figures of the page."""

import csv
import functools
import json
import subprocess
from pathlib import Path

from scripts.reproduce import paper
from tests.support.product import TOOLS, racktree


def generate(path: Path, workload: str, racks: int, *options: object) -> Path:
    size = ["--nodes", racks, "--requests", paper.REQUESTS]
    racktree("generate", workload, *size, *options, "-o", path)
    return path


@functools.cache
def _simulate(trace: Path, *options: str) -> list[dict[str, int]]:
    output = racktree("simulate", trace, "--format", "json", *options, timeout=None).stdout
    return list(json.loads(output)["results"])


def per_request(
    trace: Path, algorithm: str, *options: str, ks: str = "2-10", figure: str = "routing"
) -> list[float]:
    """One figure of one algorithm, by k."""
    rows = _simulate(trace, "-k", ks, "--algo", algorithm, *options)
    return [row[figure] / row["requests"] for row in rows]


def binary_hops(trace: Path) -> list[float]:
    """At k = 2, in the order of the paper's table 8."""
    names = ["centroid-splaynet", "splaynet", "full", "dp"]
    return [per_request(trace, name, "--routing-based", ks="2")[0] for name in names]


def hops_spared_by_authors(trace: Path) -> float:
    """Per request, the hops of 3-SplayNet that the authors' code lacks or does not charge."""
    with trace.open(newline="") as file:
        requests = [(int(row["src"]), int(row["dst"])) for row in csv.DictReader(file)]
    racks = sorted({rack for request in requests for rack in request})
    third = {rack: 3 * place // len(racks) for place, rack in enumerate(racks)}
    spared = 0
    for last, (src, dst) in zip([None, *requests], requests):
        spared += (third[src] == 0) != (third[dst] == 0)
        spared += third[src] != third[dst] and (src, dst) != last
    return spared / len(requests)


def all_to_all() -> list[list[int]]:
    """Rows of k, n, and the total hops on the optimal, centroid and full trees."""
    output = subprocess.check_output([TOOLS / "all_to_all"], text=True)
    return [list(map(int, line.split())) for line in output.splitlines()]
