# SPDX-License-Identifier: MIT
from collections.abc import Iterator

from tests.support.product import ROOT
from tests.support.saved_files import ENCODINGS, WAYS, saved


def seeds() -> Iterator[bytes]:
    text = (ROOT / "tests/fixtures/topology-v1.json").read_text()
    yield from (encode(text) for encode in ENCODINGS.values())
    yield b"// a\n/* b */" + text.replace("5]", "5,]").encode()
    links = [["r1", "r3"], ["r3", "é"], ["r2", "é"], ["r3", "r4"]]
    for rows in links, [["parent", "child"], *links]:
        yield from (saved(rows, way) for way in WAYS)
