# SPDX-License-Identifier: MIT
"""Small seeded demand tables, and `optimize` on them."""

import csv
import json
import random
from pathlib import Path

from tests.support.product import racktree
from tests.support.topology_check import Row, Topology


def random_rows(racks: int, pairs: int, seed: int = 1) -> list[Row]:
    """Heavy-tailed weights among r1..rN; every rack has some traffic."""
    chance = random.Random(seed)
    ends = [(rack, (rack + chance.randrange(racks - 1)) % racks + 1) for rack in range(1, racks + 1)]
    ends += [(a, b) for a, b in (chance.sample(range(1, racks + 1), 2) for _ in range(pairs))]
    return [(f"r{a}", f"r{b}", int(10 * chance.paretovariate(1.2))) for a, b in ends]


def write_table(path: Path, rows: list[Row]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        # Unquoted, a name that begins with # would start a comment.
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows([("src", "dst", "weight"), *rows])
    return path


def optimized(*arguments: object) -> Topology:
    topology: Topology = json.loads(racktree("optimize", *arguments, "--format", "json").stdout)
    return topology
