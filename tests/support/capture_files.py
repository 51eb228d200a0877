# SPDX-License-Identifier: MIT
"""Writes pcap and pcapng. `order` is struct's "<" or ">"."""

import struct
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

ETHERNET, RAW_IP = 1, 101
MICROSECONDS, NANOSECONDS, MODIFIED = 0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34
# The start of a minute.
T0 = 1700000040


class Record(NamedTuple):
    frame: bytes
    time: int | Decimal = T0
    snap: int | None = None  # how much of the frame is kept


def pcap(
    records: Iterable[Record], link: int = ETHERNET, order: str = "<", magic: int = MICROSECONDS
) -> bytes:
    ticks = 10**9 if magic == NANOSECONDS else 10**6
    parts = [struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, 262144, link)]
    for frame, time, snap in records:
        kept = frame[:snap]
        lengths = len(kept), len(frame)
        parts.append(struct.pack(order + "IIII", *divmod(int(time * ticks), ticks), *lengths))
        parts.append(bytes(8) + kept if magic == MODIFIED else kept)
    return b"".join(parts)


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def block(kind: int, body: bytes, order: str = "<") -> bytes:
    length = struct.pack(order + "I", len(padded(body)) + 12)
    return struct.pack(order + "I", kind) + length + padded(body) + length


def option(code: int, value: bytes, order: str = "<") -> bytes:
    return struct.pack(order + "HH", code, len(value)) + padded(value)


def section(order: str = "<") -> bytes:
    return block(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1), order)


def interface(link: int = ETHERNET, options: bytes = b"", snap: int = 0, order: str = "<") -> bytes:
    return block(1, struct.pack(order + "HHI", link, 0, snap) + options, order)


def packet(frame: bytes, ticks: int = T0 * 10**6, number: int = 0, order: str = "<") -> bytes:
    fields = struct.pack(order + "5I", number, *divmod(ticks, 1 << 32), len(frame), len(frame))
    return block(6, fields + frame, order)


def pcapng(records: Iterable[Record], link: int = ETHERNET, order: str = "<") -> bytes:
    packets = (packet(frame, int(time * 10**6), order=order) for frame, time, _ in records)
    return section(order) + interface(link, order=order) + b"".join(packets)


def zstd_stored(data: bytes) -> bytes:
    """One zstd frame that stores up to 128 kB as it is."""
    last_raw_block = (len(data) << 3 | 1).to_bytes(3, "little")
    return bytes.fromhex("28b52ffd 00 50") + last_raw_block + data
