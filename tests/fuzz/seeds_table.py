# SPDX-License-Identifier: MIT
from collections.abc import Iterator
from pathlib import Path

from tests.support.saved_files import WAYS, saved

FLOWS = [
    "start,end,src,dst,flows,packets,bytes 60,120,r1,é,1,2.5,3e3",
    "ts,sa,da,ipkt,ibyt,opkt,obyt 2024-01-02T03:04:05.6+01:00,10.0.0.1,[::1]:80,1,2,3,4 Summary",
    "time_ms,src,dst,w 1/13/2024,1.0,2,1'000.5",
    ",a,b,Total a,0,1,1 b,-,,0",
    "0,1,2,3 4,5,6,7 8,9,0,1 2,3,4,5",
]
RACKS = [
    "10.0.0.0/8,r1 r2,2001:db8::/32",
    "Name,Status,Site,Rack,IP_Address a,up,x,r1,10.0.0.1/8 b,up,y,r1,10.0.0.2/8",
]


def seeds() -> Iterator[bytes]:
    for path in sorted((Path(__file__).parents[1] / "fixtures/tables").iterdir()):
        yield from (options + path.read_bytes() for options in (b"\0", b"\x21", b"\x80"))
    for options, tables in (b"\0", FLOWS), (b"\1", FLOWS[1:2]), (b"\x80", RACKS):
        for table in tables:
            rows = [line.split(",") for line in table.split()]
            rows = [row + [""] * (len(rows[0]) - len(row)) for row in rows]
            yield from (options + saved(rows, way) for way in WAYS)
