# SPDX-License-Identifier: MIT
"""Runs `racktree capture` in a namespace, and reads what it counted."""

import csv
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import IO, NamedTuple

from tests.support.netns import Host, Network, introduce
from tests.support.product import RACKTREE

PATIENCE = 60
A, B = "10.0.1.1", "10.0.2.1"
A6, B6 = "fd00:1::1", "fd00:2::1"
A_TO_B = ("10.0.1.0/24", "10.0.2.0/24")
LOST = ("(lost)", "(lost)")


class Counts(NamedTuple):
    flows: int
    packets: int
    bytes: int


Matrix = dict[tuple[str, str], Counts]


def rows_of(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(text.splitlines()))


def matrix_of(rows: Iterable[dict[str, str]]) -> Matrix:
    """Sums demand rows over their windows."""
    matrix: Matrix = {}
    for row in rows:
        before = matrix.get((row["src"], row["dst"]), Counts(0, 0, 0))
        sums = (have + int(row[name]) for have, name in zip(before, Counts._fields))
        matrix[row["src"], row["dst"]] = Counts(*sums)
    return matrix


def folder_rows(folder: Path) -> list[dict[str, str]]:
    return [row for file in sorted(folder.glob("*.csv")) for row in rows_of(file.read_text())]


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.01)


def two_hosts(network: Network) -> tuple[Host, Host]:
    """A and B, joined by eth0, each with a UDP sink."""
    a, b = network.host(), network.host()
    network.cable(a, "eth0", b, "eth0")
    a.address("eth0", f"{A}/16")
    b.address("eth0", f"{B}/16")
    introduce((a, "eth0"), (b, "eth0"))
    a.sink("udp")
    b.sink("udp")
    return a, b


class Capture:
    """A collector that has attached. Unless told otherwise it has one window and modest maps."""

    def __init__(
        self,
        host: Host,
        *arguments: object,
        program: Sequence[object] = (RACKTREE,),
        defaults: Sequence[object] = ("--window=0", "--max-flows=4096", "--max-pairs=4096"),
    ) -> None:
        pipe = subprocess.PIPE
        self.process = host.start(
            *program, "capture", *defaults, *arguments, stdout=pipe, stderr=pipe
        )
        self._output: list[str] = []
        self._errors: list[str] = []
        self._readers = [
            threading.Thread(target=self._read, args=pair, daemon=True)
            for pair in ((self.process.stdout, self._output), (self.process.stderr, self._errors))
        ]
        for reader in self._readers:
            reader.start()
        self.wait_for("capturing on")

    @staticmethod
    def _read(stream: IO[str], lines: list[str]) -> None:
        for line in stream:
            lines.append(line)

    @property
    def log(self) -> str:
        return "".join(self._errors)

    @property
    def rows(self) -> list[dict[str, str]]:
        return rows_of("".join(self._output))

    def wait_for(self, text: str, times: int = 1) -> None:
        """Waits until stderr has said `text` so many times."""
        wait_until(
            lambda: self.log.count(text) >= times or not self._readers[1].is_alive(), repr(text)
        )
        assert self.log.count(text) >= times, self.log

    def finish(self, status: int = 0) -> Matrix:
        """Waits for the end, and returns the sum of the windows on stdout."""
        self.process.wait(PATIENCE)
        for reader in self._readers:
            reader.join()
        assert self.process.returncode == status, f"exit {self.process.returncode}:\n{self.log}"
        return matrix_of(self.rows)

    def stop(self, how: signal.Signals = signal.SIGINT, status: int = 0) -> Matrix:
        self.process.send_signal(how)
        return self.finish(status)
