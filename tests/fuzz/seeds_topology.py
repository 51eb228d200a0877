# SPDX-License-Identifier: MIT
from collections.abc import Iterator

from tests.support.product import ROOT
from tests.support.saved_files import ENCODINGS, WAYS, saved


def seeds() -> Iterator[bytes]:
    text = (ROOT / "tests/fixtures/topology-v1.json").read_text()
    yield from (encode(text) for encode in ENCODINGS.values())
    yield b"// a\n/* b */" + text.replace("5]", "5,]").encode()
    yield (ROOT / "tests/fixtures/topology-v2.json").read_bytes()
    yield (ROOT / "tests/fixtures/tables/cables.csv").read_bytes()
    yield b"r1,Ethernet1/1,r2,Ethernet2/1\nr2,Ethernet3/1,r3,Ethernet1/1\n"
    yield b"r1,r2\nr2,r3\nr3,r1\nr3,r1\n"
    yield b"parent,child,parent_port,child_port\nr1,r2,1,1\nr1,r2,2,2\nr2,r3,3,1\n"
    yield "".join(f"{leaf},s{spine}\n" for leaf in range(140) for spine in range(2)).encode()
    yield from (saved([["rack", "ports"], ["r1", "8"], ["é", "12"]], way) for way in WAYS)
    links = [["r1", "r3"], ["r3", "é"], ["r2", "é"], ["r3", "r4"]]
    for rows in links, [["parent", "child"], *links]:
        yield from (saved(rows, way) for way in WAYS)
