# SPDX-License-Identifier: MIT
from collections.abc import Iterator

from tests.support.frame_cases import INNER, INNER_6, link_frames, tunnels
from tests.support.frames import TCP, ethernet, ip, short, tcp


def seeds() -> Iterator[bytes]:
    for packet in INNER, INNER_6:
        yield from (short(link) + frame for link, frame in link_frames(packet).values())
        yield from (short(1) + ethernet(outer) for outer in tunnels(packet).values())
    extensions = b"".join(bytes([following]) + bytes(7) for following in (43, 44, 51, TCP))
    yield short(101) + ip(extensions + tcp(), "::1", "::2", 0)
    yield short(101) + ip(tcp(), protocol=TCP, length=0, options=bytes(8))
