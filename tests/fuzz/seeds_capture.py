# SPDX-License-Identifier: MIT
import gzip
import struct
from collections.abc import Iterator

from tests.support import capture_files as files
from tests.support.frame_cases import INNER, INNER_6
from tests.support.frames import ethernet


def seeds() -> Iterator[bytes]:
    frame = ethernet(INNER)
    records = [files.Record(frame), files.Record(ethernet(INNER_6), snap=60)]
    for order in "<>":
        for magic in files.MICROSECONDS, files.NANOSECONDS, files.MODIFIED:
            yield files.pcap(records, order=order, magic=magic)
        times = files.option(9, b"\x8a", order) + files.option(14, bytes(8), order)
        yield files.pcapng(records, order=order) + b"".join(
            [
                files.interface(files.RAW_IP, times, order=order),
                files.packet(INNER, number=1, order=order),
                files.block(3, struct.pack(order + "I", len(frame)) + frame, order),
                files.block(
                    2, bytes(12) + struct.pack(order + "II", len(frame), len(frame)) + frame, order
                ),
                files.block(5, bytes(12) + files.option(5, bytes(8), order), order),
            ]
        )
    yield files.pcap(records) + files.pcapng(records) + bytes(40)
    yield gzip.compress(files.pcap(records), mtime=0)
