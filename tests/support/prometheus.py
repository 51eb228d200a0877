# SPDX-License-Identifier: MIT
"""Runs Debian's Prometheus on loopback, here or in a namespace, and reads what racktree made of it."""

import csv
import json
import re
import shutil
import subprocess
import time
import urllib.parse
import urllib.request
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, TypeVar

from tests.support.netns import Host
from tests.support.product import ROOT

WEIGHTS = ("flows", "packets", "bytes")
# Counts by source rack, destination rack and weight.
Matrix = Counter[tuple[str, str, str]]
Found = TypeVar("Found")


def wait_for(what: str, probe: Callable[[], Found | None], seconds: float = 90) -> Found:
    """Calls `probe` until it gives something true."""
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.05)
    return found


def fetch(url: str, host: Host | None = None, body: bytes | None = None) -> str:
    """The body at a loopback URL, past any proxy that the environment names."""
    place: AbstractContextManager[None] = host.entered() if host else nullcontext()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with place, opener.open(url, body, timeout=60) as reply:
        return str(reply.read().decode())


def read_windows(files: Iterable[Path]) -> dict[int, Matrix]:
    """Demand files, summed by their windows' start."""
    windows: dict[int, Matrix] = {}
    for path in files:
        matrix = windows.setdefault(int(path.name.split(".")[0]), Counter())
        with path.open(newline="", encoding="utf-8") as file:
            for row in csv.DictReader(file):
                matrix.update({(row["src"], row["dst"], w): int(row[w]) for w in WEIGHTS})
    return {start: +matrix for start, matrix in windows.items()}


def read_decisions(state: Path) -> list[dict[str, Any]]:
    """The whole lines of a running or finished `watch`."""
    path = state / "decisions.jsonl"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [json.loads(line) for line in lines]


class Prometheus:
    """A server whose configuration and data are in `folder`. It keeps its port when restarted."""

    def __init__(self, folder: Path, *flags: str, host: Host | None = None) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self._flags, self._host = folder, flags, host
        self._config = folder / "prometheus.yml"
        self._config.touch()
        self._address = "127.0.0.1:0"
        self.process: "subprocess.Popen[str] | None" = None

    @property
    def url(self) -> str:
        return f"http://{self._address}"

    def scrape(self, targets: list[str], interval: str, rules: bool = True) -> None:
        """Takes the configuration that racktree ships, with these collectors and this interval."""
        shutil.copytree(ROOT / "packaging/prometheus", self.folder, dirs_exist_ok=True)
        text = re.sub(r"(?m): \d+s$", f": {interval}", self._config.read_text())
        if not rules:
            text = re.sub(r"(?s)rule_files:.*?\n\n|  - job_name: racktree-watch.*", "", text)
        self._config.write_text(text)
        (self.folder / "racktree-hosts.json").write_text(json.dumps([{"targets": targets}]))

    def start(self) -> None:
        command = [
            "prometheus",
            f"--config.file={self._config}",
            f"--storage.tsdb.path={self.folder / 'data'}",
            f"--web.listen-address={self._address}",
            "--scrape.discovery-reload-interval=100ms",
            *self._flags,
        ]
        log = self.folder / "log"
        with log.open("w") as output:
            if self._host:
                process = self._host.start(*command, stderr=output)
            else:
                command = ["setpriv", "--pdeathsig", "KILL", *command]
                process = subprocess.Popen(command, stderr=output, encoding="utf-8")
        self.process = process

        def address() -> str | None:
            text = log.read_text()
            if process.poll() is not None:
                raise RuntimeError(f"Prometheus ended:\n{text[-2000:]}")
            found = re.search(r'msg="Listening on" address=(\S+)', text)
            return found[1] if found and "Server is ready" in text else None

        self._address = wait_for("Prometheus to start", address)

    def stop(self) -> None:
        """As a crash would."""
        if self.process:
            self.process.kill()
            self.process.wait()

    def query(self, expression: str) -> list[dict[str, Any]]:
        form = urllib.parse.urlencode({"query": expression})
        return list(json.loads(fetch(f"{self.url}/api/v1/query?{form}", self._host))["data"]["result"])

    def __enter__(self) -> "Prometheus":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
