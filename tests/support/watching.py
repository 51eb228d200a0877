# SPDX-License-Identifier: MIT
"""Writes windows for `watch`, runs it, and checks what it keeps in its state folder."""

import json
import random
import signal
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tests.support.capturing import PATIENCE, wait_until
from tests.support.product import RACKTREE, racktree
from tests.support.topology_check import check_forwarding, check_shape, link_set

Flows = dict[tuple[str, str], int]
Decision = dict[str, Any]

HEADER = "start,end,src,dst,flows,packets,bytes\n"
EPOCH, LENGTH = 1700000040, 60


def start_of(index: int) -> int:
    return EPOCH + LENGTH * index


def pattern(seed: int, racks: int = 16) -> Flows:
    """A few heavy pairs, over a light ring that names every rack."""
    names = [f"r{number}" for number in range(1, racks + 1)]
    flows = {(names[i], names[i - 1]): 4 for i in range(racks)}
    random.Random(seed).shuffle(names)
    return flows | {(names[i], names[i + 1]): 500 for i in range(0, 6, 2)}


def noisy(flows: Flows, seed: int) -> Flows:
    chance = random.Random(seed)
    return {pair: max(1, round(chance.gauss(count, count**0.5))) for pair, count in flows.items()}


def phases(count: int, length: int, racks: int = 16) -> list[Flows]:
    return [noisy(pattern(i // length, racks), i) for i in range(count * length)]


def rows_of(index: int, flows: Flows) -> str:
    times = f"{start_of(index)},{start_of(index + 1)}"
    return "".join(f"{times},{a},{b},{n},{n * 10},{n * 14000}\n" for (a, b), n in flows.items())


def write_demand(path: Path, windows: Iterable[Flows], first: int = 0) -> Path:
    path.write_text(HEADER + "".join(rows_of(*window) for window in enumerate(windows, first)))
    return path


def write_window(folder: Path, index: int, flows: Flows, host: str = "a") -> Path:
    """It appears whole, as a collector's does."""
    folder.mkdir(parents=True, exist_ok=True)
    hidden = write_demand(folder / ".next", [flows], index)
    return hidden.rename(folder / f"{start_of(index)}.{host}.csv")


def write_folder(folder: Path, windows: Iterable[Flows], host: str = "a", first: int = 0) -> Path:
    for index, flows in enumerate(windows, first):
        write_window(folder, index, flows, host)
    return folder


def decisions(state: Path) -> list[Decision]:
    """The whole lines that the log has now."""
    log = state / "decisions.jsonl"
    return [json.loads(line) for line in log.read_text().split("\n")[:-1]] if log.exists() else []


def topology(state: Path) -> dict[str, Any]:
    tree: dict[str, Any] = json.loads((state / "topology.json").read_text())
    return tree


def changes_at(log: list[Decision]) -> list[int]:
    return [index for index, decision in enumerate(log) if decision["action"] == "change"]


def watch(state: Path, *arguments: object, **options: Any) -> "subprocess.CompletedProcess[str]":
    return racktree("watch", "--state", state, "--once", "--threads=1", *arguments, **options)


def replay(state: Path, *arguments: object) -> list[Decision]:
    watch(state, *arguments)
    return decisions(state)


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def cost_on(links: set[frozenset[str]], flows: Flows) -> int:
    total = 0
    for (src, dst), count in flows.items():
        reached = {src}
        while dst not in reached:
            wider = reached.union(*(link for link in links if link & reached))
            assert wider != reached, f"no path from {src} to {dst}"
            reached = wider
            total += count
    return total


def check_history(state: Path, windows: list[Flows]) -> None:
    """Undoes the decisions from the last tree back, and prices each window on the tree it met."""
    tree, log = topology(state), decisions(state)
    check_shape(tree)
    check_forwarding(tree)
    assert len(log) == len(windows)
    links = link_set(tree["links"])
    for decision, flows in zip(reversed(log), reversed(windows)):
        added, removed = link_set(decision["add"]), link_set(decision["remove"])
        assert (decision["action"] == "change") == bool(added or removed)
        assert added <= links and not removed & links
        links = links - added | removed
        assert decision["weight"] == sum(flows.values())
        if all(any(rack in link for link in links) for pair in flows for rack in pair):
            assert decision["cost"] == cost_on(links, flows)


class Daemon:
    """A `watch` in the background, whose stderr goes to a file beside its state."""

    def __init__(self, state: Path, *arguments: object, stdin: int = subprocess.DEVNULL) -> None:
        self.state = state
        self._errors = state.with_suffix(".stderr")
        with self._errors.open("w") as errors:
            self.process = subprocess.Popen(
                [RACKTREE, "watch", "--state", state, "--threads=1", *map(str, arguments)],
                stdin=stdin,
                stdout=subprocess.DEVNULL,
                stderr=errors,
            )

    @property
    def log(self) -> str:
        return self._errors.read_text()

    def wait_for(self, text: str, times: int = 1) -> None:
        wait_until(lambda: self.log.count(text) >= times or self.process.poll() is not None, repr(text))
        assert self.log.count(text) >= times, self.log

    def wait_for_decisions(self, count: int) -> list[Decision]:
        def done() -> bool:
            return len(decisions(self.state)) >= count or self.process.poll() is not None

        wait_until(done, f"{count} decisions")
        assert len(decisions(self.state)) >= count, self.log
        return decisions(self.state)

    def stop(self, how: signal.Signals = signal.SIGTERM) -> None:
        self.process.send_signal(how)
        assert self.process.wait(PATIENCE) == 0, self.log


@contextmanager
def daemon(state: Path, *arguments: object, **options: Any) -> Iterator[Daemon]:
    started = Daemon(state, *arguments, **options)
    try:
        yield started
    finally:
        started.process.kill()
        started.process.wait()
