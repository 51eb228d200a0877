# SPDX-License-Identifier: MIT
"""Writes what Prometheus would have stored of a fleet with chosen faults, for `promtool` to load.

Such a history has no staleness markers, as after a restart of Prometheus.
"""

import hashlib
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from tests.support.prometheus import WEIGHTS, Matrix

LENGTH = 60
WINDOWS = 8
# Times below are seconds from here, where the first window starts.
ORIGIN = int(time.time()) // 120 * 120 - 14 * LENGTH
SCRAPES = range(0, (WINDOWS + 1) * LENGTH, 15)


@dataclass
class Target:
    """One collector, as scraped through one target."""

    host: int
    labels: dict[str, str] = field(default_factory=dict)
    started: float = -1000
    stopped: float = 1e9
    clock_ahead: float = 0
    length: int = LENGTH
    scrapes: Iterable[int] = SCRAPES
    phase: float | None = None  # how long after each of those
    fails: Callable[[float], bool] = lambda when: False
    drops: Callable[[str], bool] = lambda line: False
    names: tuple[str, ...] = ("r0", "r1", "r2", "r3", "r4")
    peers: int = 2
    scale: int = 1

    def traffic(self, start: int) -> Matrix:
        """Both the pairs and their counts change from one window to the next."""
        turn = start // self.length
        matrix: Matrix = Counter()
        for peer in range(turn, turn + self.peers):
            pair = self.names[self.host % 2], self.names[2 + peer % (len(self.names) - 2)]
            for index, weight in enumerate(WEIGHTS):
                count = 1 + (self.host * 7 + turn * 5 + peer) % 11 + index * 20
                matrix[(*pair, weight)] = count * self.scale + 1
        return matrix

    def _page(self, when: float) -> Iterator[tuple[str, dict[str, str], int]]:
        digest = hashlib.md5(f"{self.host} {self.started}".encode()).hexdigest()
        own = {"collector_id": digest[:16]}
        yield "racktree_window_length_seconds", own, self.length
        end = int((when + self.clock_ahead - 0.05) // self.length) * self.length
        if end <= self.started:
            return
        yield "racktree_window_end_timestamp_seconds", own, ORIGIN + end
        yield "racktree_window_complete", own, int(self.started <= end - self.length)
        yield "racktree_window_flows_inflated", own, 0
        totals: Counter[str] = Counter()
        for (src, dst, weight), count in self.traffic(end - self.length).items():
            totals[weight] += count
            pair = {"exported_src" if "src" in self.labels else "src": src, "dst": dst}
            yield f"racktree_window_pair_{weight}", own | pair, count
        for weight, total in totals.items():
            yield f"racktree_window_{weight}", own, total

    def lines(self, fleet: str) -> Iterator[str]:
        """In the OpenMetrics format."""
        labels = {"fleet": fleet, "job": "collectors", "instance": f"h{self.host}"} | self.labels
        for scrape in self.scrapes:
            usual = (self.host * 3.7 + len(labels["job"])) % 15
            when = scrape + (usual if self.phase is None else self.phase)
            if not self.started <= when < self.stopped:
                continue
            up = not self.fails(when)
            samples = list(self._page(when)) if up else []
            samples.append(("up", {}, int(up)))
            for name, own, value in samples:
                text = ",".join(f'{key}="{_escape(v)}"' for key, v in (labels | own).items())
                line = f"{name}{{{text}}} {value} {ORIGIN + when:.3f}"
                if not self.drops(line):
                    yield line


def _escape(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")


def traffic_of(targets: Iterable[Target], *windows: int) -> Matrix:
    return sum((t.traffic(w * LENGTH) for t in targets for w in windows), Counter())
