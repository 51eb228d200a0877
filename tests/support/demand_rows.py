# SPDX-License-Identifier: MIT
"""Runs `convert`, and reads the demand that it writes."""

import csv
import io
from decimal import Decimal
from typing import Any, NamedTuple

from tests.support.product import racktree

# Each address is a rack, and the input is one window.
BY_HOST = ("--group", "32,128", "--window", "0")


class Row(NamedTuple):
    start: Decimal
    end: Decimal
    src: str
    dst: str
    flows: int
    packets: int
    bytes: int


def parse_demand(text: str) -> list[Row]:
    header, *rows = csv.reader(io.StringIO(text))
    assert tuple(header) == Row._fields
    return [
        Row(Decimal(start), Decimal(end), src, dst, int(flows), int(packets), int(size))
        for start, end, src, dst, flows, packets, size in rows
    ]


def convert(*arguments: object, **options: Any) -> list[Row]:
    return parse_demand(racktree("convert", *arguments, **options).stdout)


def totals(rows: list[Row]) -> tuple[int, int, int]:
    """Flows, packets and bytes."""
    return sum(r.flows for r in rows), sum(r.packets for r in rows), sum(r.bytes for r in rows)
