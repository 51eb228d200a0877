# SPDX-License-Identifier: MIT
"""How good the advice of `watch` is, beside the best fixed wiring in hindsight, and how fast it comes.

RACKTREE_SEED chooses the synthetic traffic. Words after the module's name choose sections.
"""

import csv
import gzip
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

from tests.support.bench import report, status
from tests.support.product import DATA, RELEASE
from tests.support.watching import Decision, Flows, decisions, write_demand

RACKS, WINDOWS, FLOWS = 48, 120, 5000
SEED = int(os.environ.get("RACKTREE_SEED", 1))
RENUMBER = ("--algo", "renumber")
Shares = dict[tuple[str, str], float]


def services(chance: random.Random) -> Shares:
    """Chains of four racks with heavy traffic, and a little between all racks."""
    names = [f"r{number}" for number in range(1, RACKS + 1)]
    shares = {(a, b): 0.02 for i, a in enumerate(names) for b in names[i + 1 :]}
    chance.shuffle(names)
    for i, name in enumerate(names):
        if i % 4:
            pair = (name, names[i - 1]) if (name, names[i - 1]) in shares else (names[i - 1], name)
            shares[pair] += chance.uniform(2, 12)
    return shares


def sample(chance: random.Random, patterns: Iterable[Shares]) -> list[Flows]:
    return [Counter(chance.choices(list(shares), list(shares.values()), k=FLOWS)) for shares in patterns]


def flip(period: int) -> list[Flows]:
    chance = random.Random(SEED)
    both = [services(chance), services(chance)]
    return sample(chance, (both[i // period % 2] for i in range(WINDOWS)))


def move() -> list[Flows]:
    """One heavy pair appears at window 40."""
    chance = random.Random(SEED)
    before = services(chance)
    after = before | {chance.choice([pair for pair, share in before.items() if share < 1]): 60}
    return sample(chance, [before] * 40 + [after] * (WINDOWS - 40))


def late() -> list[Flows]:
    """A third of the racks appear at window 20."""
    chance = random.Random(SEED)
    after = services(chance)
    absent = {f"r{number}" for number in chance.sample(range(1, RACKS + 1), RACKS // 3)}
    before = {pair: share for pair, share in after.items() if absent.isdisjoint(pair)}
    return sample(chance, [before] * 20 + [after] * (WINDOWS - 20))


def run(*arguments: object) -> tuple[str, float]:
    """The output and the CPU seconds of one command on one thread."""
    began = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    words = [str(word) for word in (RELEASE, *arguments)]
    output = subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout
    return output, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - began


def optimize(demand: Path, *options: object) -> tuple[Any, float]:
    output, seconds = run("optimize", demand, "-q", "--threads=1", "--format=json", *options)
    return json.loads(output), seconds


@dataclass
class Watched:
    log: list[Decision]
    state: Path
    seconds: float

    def cost(self, first: int = 0) -> float:
        return float(sum(decision["cost"] for decision in self.log[first:]))

    def links(self, first: int = 0) -> int:
        return sum(len(decision["add"]) + len(decision["remove"]) for decision in self.log[first:])

    def work(self, first: int = 0) -> str:
        changes = sum(decision["action"] == "change" for decision in self.log[first:])
        return f"{changes} changes of {self.links(first)} links in all"


def watch(folder: Path, demand: Path, *options: object) -> Watched:
    state = Path(tempfile.mkdtemp(dir=folder)) / "state"
    _, seconds = run("watch", demand, "-q", "--threads=1", "--state", state, *options)
    return Watched(decisions(state), state, seconds)


def report_ratio(work: str, most: float, watched: Watched, best: float, first: int = 0) -> None:
    ratio = watched.cost(first) / best
    report(ratio <= most, work, f"{most} of the best fixed", f"{ratio:.3f}, with {watched.work()}")


def flips(folder: Path) -> None:
    cases = [(period, algorithm, 1.08) for algorithm in ("dp", "renumber") for period in range(2, 7)]
    for period, algorithm, most in [*cases, (12, "renumber", 0.85), (40, "dp", 0.98)]:
        demand = write_demand(folder / "d.csv", flip(period))
        best = optimize(demand, "--algo", algorithm)[0]["cost"]
        watched = watch(folder, demand, "--algo", algorithm)
        report_ratio(f"two patterns, {period} windows each, {algorithm}", most, watched, best)


def small_change(folder: Path) -> None:
    windows = move()
    watched = watch(folder, write_demand(folder / "d.csv", windows), *RENUMBER)
    after = write_demand(folder / "after.csv", windows[60:])
    ratio = watched.cost(60) / optimize(after, *RENUMBER)[0]["cost"]
    met = watched.links(3) <= 8 and ratio <= 1.04
    measured = f"{watched.work(3)}, and then {ratio:.3f}"
    report(met, "one new heavy pair, renumber", "8 links, and then 1.04 of the best tree", measured)


def shortcuts(folder: Path) -> None:
    for work, windows in (("one new heavy pair", move()), ("a third of the racks come late", late())):
        watched = watch(folder, write_demand(folder / "d.csv", windows), *RENUMBER, "--shortcuts")
        best = optimize(write_demand(folder / "d.csv", windows[2:]), *RENUMBER, "--shortcuts")[0]["cost"]
        report_ratio(f"{work}, shortcuts, from the third window", 1.10, watched, best, first=2)


def series(folder: Path) -> None:
    if not (DATA / "series").is_dir():
        return print("skip  the real series: no public data")
    bursts = DATA / "series/fb2010-racks-150.csv.gz"
    for k, most_links in ((2, 492), (4, 343)):
        watched = watch(folder, bursts, "--window=10s", "--weight=bytes", "-k", k)
        ratio = watched.cost() / optimize(bursts, "--algo=centroid", "--weight=bytes", "-k", k)[0]["cost"]
        met = ratio <= 1.005 and watched.links() <= most_links
        target = f"1.005 of the centroid tree, {most_links} links"
        report(met, f"fb2010-racks-150, k = {k}", target, f"{ratio:.4f}, with {watched.work()}")
    for name, window in (("abilene-12", "300s"), ("meta-pods-8", "1s")):
        for options in (("-k2",), ("-k4",), ("-k2", *RENUMBER), ("-k4", *RENUMBER)):
            demand = DATA / f"series/{name}.csv.gz"
            watched = watch(folder, demand, "--window", window, *options)
            report_ratio(f"{name} {' '.join(options)}", 1.025, watched, optimize(demand, *options)[0]["cost"])


def write_large_windows(path: Path, count: int) -> Path:
    """Each has 200,000 flows of facebook-10000, with log-normal sizes."""
    with gzip.open(DATA / "traces/facebook-10000.csv.gz", "rt") as table:
        rows = list(csv.reader(table))[1:]
    chance, weights = random.Random(SEED), list(accumulate(float(row[2]) for row in rows))
    with path.open("w") as out:
        out.write("time,src,dst,bytes\n")
        for window in range(count):
            # The first names every rack, so that none appears later.
            for src, dst, _ in (rows if window == 0 else []) + chance.choices(rows, cum_weights=weights, k=200_000):
                out.write(f"{1700000040 + 60 * window},{src},{dst},{int(chance.lognormvariate(11, 1))}\n")
    return path


def report_speed(work: str, watched: Watched, build: float, most: float) -> None:
    each = watched.seconds / len(watched.log)
    measured = f"{each:.2f} CPU seconds a window: {each / build:.2f} of one optimize; {watched.work()}"
    report(each <= most * build, work, f"{most} of one optimize", measured)


def speed(folder: Path) -> None:
    steady = write_demand(folder / "d.csv", flip(WINDOWS))
    build = optimize(write_demand(folder / "one.csv", flip(WINDOWS)[:1]), *RENUMBER)[1]
    report_speed("48 racks of steady traffic, renumber", watch(folder, steady, *RENUMBER), build, 0.5)
    if not DATA.is_dir():
        return print("skip  10,000 racks: no public data")
    build = optimize(write_large_windows(folder / "one.csv", 1), "--weight=bytes")[1]
    watched = watch(folder, write_large_windows(folder / "large.csv", 12), "--weight=bytes")
    report_speed("10,000 racks of steady traffic in bytes, dp", watched, build, 0.75)


def main() -> int:
    sections: list[Callable[[Path], None]] = [flips, small_change, shortcuts, series, speed]
    with tempfile.TemporaryDirectory() as folder:
        for section in sections:
            if section.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                section(Path(folder))
    return status()


if __name__ == "__main__":
    sys.exit(main())
