# SPDX-License-Identifier: MIT
"""Traffic between the hosts of a fabric: numbered datagrams that show hops and losses, and transfers."""

import itertools
import select
import socket
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

from tests.support.fabric import Rack
from tests.support.prometheus import wait_for

Pair = tuple[str, str]

PROBE_PORT, SINK_PORT = 9100, 9000
FIRST_TTL = 64
# Each is another flow to a router, so together they take most of the equal paths.
SOCKETS_A_HOST = 8
SMALL, LARGE = 8, 1000
ROUND_SECONDS, BURST = 0.1, 8
IP_RECVTTL, SO_RCVBUFFORCE = 12, 33


class Probes:
    def __init__(self, racks: dict[str, Rack]) -> None:
        self._racks = racks
        self.pairs = [(src, dst) for src in racks for dst in racks if src != dst]
        self._senders: dict[str, list[socket.socket]] = {}
        self._receivers = []
        for rack in racks.values():
            with rack.host.entered():
                receiver, *senders = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(1 + SOCKETS_A_HOST))
            receiver.setsockopt(socket.IPPROTO_IP, IP_RECVTTL, 1)
            receiver.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
            receiver.bind((rack.address, PROBE_PORT))
            for sender in senders:
                sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, FIRST_TTL)
            self._receivers.append(receiver)
            self._senders[rack.name] = senders
        self.sent = 0
        self._under_way: dict[int, Pair] = {}
        self._hops: dict[Pair, set[int]] = defaultdict(set)

    def _send(self, pair: Pair, size: int, flow: int) -> None:
        self.sent += 1
        self._under_way[self.sent] = pair
        payload = self.sent.to_bytes(SMALL, "big").ljust(size, b"\0")
        sender = self._senders[pair[0]][flow % SOCKETS_A_HOST]
        sender.sendto(payload, (self._racks[pair[1]].address, PROBE_PORT))

    def _receive(self) -> bool:
        """Whether all have arrived."""
        while ready := select.select(self._receivers, [], [], 0)[0]:
            for receiver in ready:
                payload, ((_, _, ttl),), _, _ = receiver.recvmsg(SMALL, 64)
                if pair := self._under_way.pop(int.from_bytes(payload, "big"), None):
                    # A path of h links has h + 1 routers.
                    self._hops[pair].add(FIRST_TTL - int.from_bytes(ttl, sys.byteorder) - 1)
        return not self._under_way

    def _begin(self) -> None:
        self.sent = 0
        self._under_way.clear()
        self._hops.clear()
        self._receive()

    def lost(self) -> int:
        """Of those sent since the last sweep or stream began."""
        with suppress(TimeoutError):
            wait_for("the last probes", self._receive, seconds=3)
        return len(self._under_way)

    def sweep(self, flows: int = SOCKETS_A_HOST) -> dict[Pair, set[int]]:
        """The hops that the probes of each pair took; nothing for a pair that lost one."""
        self._begin()
        for flow, pair in itertools.product(range(flows), self.pairs):
            self._send(pair, SMALL, flow)
        self.lost()
        return {pair: hops for pair, hops in self._hops.items() if pair not in self._under_way.values()}

    @contextmanager
    def stream(self, flows: list[Pair], seconds: float) -> Iterator[None]:
        """Meanwhile sends, ten times a second, a small probe for each pair and a large one for each flow."""
        self._begin()
        each_round = [(pair, SMALL) for pair in self.pairs] + [(pair, LARGE) for pair in flows]
        stop, deadline = threading.Event(), time.monotonic() + seconds

        def send() -> None:
            for round in itertools.count():
                for index, (pair, size) in enumerate(each_round):
                    self._send(pair, size, round + index)
                    if index % BURST == 0 and stop.wait(ROUND_SECONDS * BURST / len(each_round)):
                        return
                self._receive()
                if time.monotonic() > deadline:
                    raise TimeoutError(f"the probes have run for {seconds} s")

        with ThreadPoolExecutor(1) as pool:
            sending = pool.submit(send)
            try:
                yield
            finally:
                stop.set()
            sending.result()

    def close(self) -> None:
        for one in itertools.chain(self._receivers, *self._senders.values()):
            one.close()


def transfer(racks: dict[str, Rack], flows: list[Pair], size: int) -> float:
    """Sends `size` bytes by TCP for each flow, all at once, to the hosts' sinks. Returns the seconds."""

    def send(stream: socket.socket) -> None:
        stream.sendall(bytes(size))
        stream.shutdown(socket.SHUT_WR)
        # The sink closes once it has read everything.
        stream.recv(1)

    with ExitStack() as stack:
        streams = []
        for src, dst in flows:
            with racks[src].host.entered():
                stream = socket.create_connection((racks[dst].address, SINK_PORT), timeout=60)
            streams.append(stack.enter_context(stream))
        with ThreadPoolExecutor(len(flows)) as pool:
            began = time.monotonic()
            list(pool.map(send, streams))
    return time.monotonic() - began
