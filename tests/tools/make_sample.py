# SPDX-License-Identifier: MIT
"""Writes traces/sample.pcap and traces/racks.csv: `python3 -m tests.tools.make_sample traces`."""

import random
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from tests.support.capture_files import T0, Record, pcap
from tests.support.frames import ARP, TCP, ethernet, ip, tcp, udp

RACKS, MINUTES = range(1, 13), 8
# A service is its servers' rack, their port, and its clients' racks.
EARLY_SERVICES = [(1, 5432, [2, 3, 4, 5]), (9, 6379, [6, 7, 8]), (12, 9092, [10, 11])]
LATE_SERVICES = [(3, 5432, [1, 2]), (5, 6379, [4, 6, 7]), (11, 9092, [8, 9, 10, 12])]
CONNECTIONS_PER_CLIENT, STRAY_CONNECTIONS = 9, 8


def connection(
    chance: random.Random, minute: int, client: int, server: int, port: int
) -> Iterator[Record]:
    """A request and two packets of reply, cut off after their headers."""
    version_6 = chance.random() < 0.1
    form = "2001:db8:0:{}::{}" if version_6 else "10.0.{}.{}"
    ends = [form.format(rack, chance.randint(1, 40)) for rack in (client, server)]
    ports = [chance.randint(32768, 60999), port]
    start = T0 + 60 * minute + Decimal(chance.randrange(59000)) / 1000
    for step, (way, size, sent) in enumerate([(1, 200, 1), (-1, 1400, 1), (-1, 700, 1401)]):
        (src, dst), (src_port, dst_port) = ends[::way], ports[::way]
        frame = ethernet(ip(tcp(bytes(size), src_port, dst_port, sent), src, dst, TCP))
        yield Record(frame, start + Decimal(step) / 1000, snap=len(frame) - size)


def traffic(chance: random.Random, minute: int) -> Iterator[Record]:
    for server, port, clients in EARLY_SERVICES if minute < MINUTES // 2 else LATE_SERVICES:
        for client in clients * CONNECTIONS_PER_CLIENT:
            yield from connection(chance, minute, client, server, port)
    for _ in range(STRAY_CONNECTIONS):
        yield from connection(chance, minute, chance.choice(RACKS), chance.choice(RACKS), 22)
    start = T0 + 60 * minute
    yield Record(ethernet(ip(udp(b"\x23" + bytes(47), 123, 123), "10.0.1.1", "192.0.2.123")), start)
    yield Record(ethernet(bytes.fromhex("0001 0800 0604 0001") + bytes(20), ARP), start + 30)


def write_sample(folder: Path) -> None:
    chance = random.Random(1)
    records = [record for minute in range(MINUTES) for record in traffic(chance, minute)]
    (folder / "sample.pcap").write_bytes(pcap(sorted(records, key=lambda record: record.time)))
    rows = (f"10.0.{rack}.0/24,r{rack}\n2001:db8:0:{rack}::/64,r{rack}\n" for rack in RACKS)
    (folder / "racks.csv").write_text("prefix,rack\n" + "".join(rows))


if __name__ == "__main__":
    write_sample(Path(sys.argv[1]))
