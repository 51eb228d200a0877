# SPDX-License-Identifier: MIT
"""A fleet on one machine: hosts in namespaces, a collector on each, Prometheus and `watch`.

Each host has eth0 on the fabric, which its collector counts, and a second interface for scrapes.
"""

import itertools
import socket
import subprocess
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tests.support.netns import Host, Network
from tests.support.product import RACKTREE
from tests.support.prometheus import Matrix, Prometheus, read_decisions, read_windows, wait_for

COLLECTOR_PORT, WATCH_PORT, SINK_PORT = 9478, 9479, 9000
PAYLOAD = 100
IP_AND_UDP_HEADERS = 28


@dataclass
class Member:
    name: str
    rack: str
    address: str
    target: str
    host: Host
    sender: socket.socket
    sink: socket.socket
    collector: "subprocess.Popen[str] | None" = None


class Lab:
    """Keeps logs, each host's window files, and the state and saved windows of `watch` in `folder`."""

    def __init__(self, folder: Path, network: Network, hosts: int, racks: int, window: int) -> None:
        self.folder, self.window, self._network = folder, window, network
        (folder / "logs").mkdir(parents=True)
        (folder / "racks.csv").write_text(
            "".join(f"10.1.{rack}.0/24,rack{rack}\n" for rack in range(1, racks + 1))
        )
        self.monitor = network.switch()
        self.monitor.address("br0", "10.2.0.1/16")
        fabric = network.switch()
        self.members = [self._add_member(fabric, index, racks) for index in range(hosts)]
        self.prometheus = Prometheus(folder / "prometheus", host=self.monitor)
        self.prometheus.scrape([member.target for member in self.members], f"{window * 250}ms")
        self._watch: "subprocess.Popen[str] | None" = None

    def _add_member(self, fabric: Host, index: int, racks: int) -> Member:
        rack, slot = index % racks + 1, index // racks + 1
        host = self._network.host()
        self._network.plug(host, fabric, f"10.1.{rack}.{slot}/16")
        self._network.plug(host, self.monitor, f"10.2.{rack}.{slot}/16", name="scrapes")
        with host.entered():
            sender, sink = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
        # Never read: it is there so that datagrams draw no ICMP errors, which are traffic too.
        sink.bind((f"10.1.{rack}.{slot}", SINK_PORT))
        target = f"10.2.{rack}.{slot}:{COLLECTOR_PORT}"
        name = f"host{index + 1}"
        return Member(name, f"rack{rack}", f"10.1.{rack}.{slot}", target, host, sender, sink)

    def _start(self, host: Host, name: str, *arguments: object) -> "subprocess.Popen[str]":
        with (self.folder / "logs" / name).open("w") as log:
            racks = "--racks", self.folder / "racks.csv"
            return host.start(RACKTREE, *arguments, *racks, stdout=log, stderr=log)

    def _check_running(self, process: "subprocess.Popen[str] | None", name: str) -> str:
        log = (self.folder / "logs" / name).read_text()
        if process is None or process.poll() is not None:
            raise RuntimeError(f"{name} has ended:\n{log[-2000:]}")
        return log

    def start_collectors(self, *members: Member) -> None:
        for member in members:
            member.collector = self._start(
                member.host, member.name, "capture", "-i", "eth0", "--window", self.window,
                "--listen", member.target, "-o", self.folder / "hosts" / member.name,
                "--max-flows", 4096, "--max-pairs", 4096,
            )
        for member in members:
            wait_for(
                f"the collector of {member.name}",
                lambda: "capturing on" in self._check_running(member.collector, member.name),
            )

    def stop_collector(self, member: Member) -> None:
        if member.collector:
            member.collector.terminate()
            member.collector.wait()

    def start(self) -> None:
        self.start_collectors(*self.members)
        self.prometheus.start()
        self._watch = self._start(
            self.monitor, "watch", "watch", "--prometheus", self.prometheus.url, "-k", 2,
            "--state", self.folder / "state", "--save-windows", self.folder / "fleet",
            "--listen", WATCH_PORT,
        )

    def send(self, seed: int) -> Matrix:
        """Has each host send to three others, and returns the packets and bytes."""
        sent: Matrix = Counter()
        for index, member in enumerate(self.members):
            for step in (1, 3, 8):
                peer = self.members[(index + step) % len(self.members)]
                packets = 1 + (index * 7 + step * 3 + seed) % 20
                for _ in range(packets if peer is not member else 0):
                    member.sender.sendto(bytes(PAYLOAD), (peer.address, SINK_PORT))
                    sent[member.rack, peer.rack, "packets"] += 1
                    sent[member.rack, peer.rack, "bytes"] += PAYLOAD + IP_AND_UDP_HEADERS
        return sent

    def decisions(self, after: float = 0) -> list[dict[str, Any]]:
        """Those of windows that end after a time."""
        self._check_running(self._watch, "watch")
        return [line for line in read_decisions(self.folder / "state") if line["end"] > after]

    def settle(self, sending: bool = False) -> None:
        """Waits for an exact window that begins after this moment."""
        now = time.time()
        seeds = itertools.count()

        def settled() -> bool:
            if sending:
                self.send(next(seeds))
                time.sleep(0.2)
            return any(not line["incomplete"] for line in self.decisions(now + self.window))

        wait_for("an exact window", settled)

    def fleet_windows(self, kind: str) -> dict[int, Matrix]:
        """What `watch` got from Prometheus: the `exact` windows, or the `incomplete` ones."""
        return read_windows((self.folder / "fleet" / kind).glob("[0-9]*.csv"))

    def host_windows(self) -> dict[int, Matrix]:
        """The sum of the collectors' own files."""
        return read_windows(self.folder.glob("hosts/*/[0-9]*.csv"))

    def close(self) -> None:
        for member in self.members:
            member.sender.close()
            member.sink.close()
