# SPDX-License-Identifier: MIT
import gzip
from collections.abc import Iterator

from tests.support.capture_files import Record, pcap
from tests.support.frame_cases import INNER
from tests.support.frames import ethernet
from tests.support.packing import COMPRESSORS, tar, zipped


def seeds() -> Iterator[bytes]:
    table, capture = b"src,dst\na,b\n", pcap([Record(ethernet(INNER))])
    files = [("b/2.csv", table), ("a.pcap.gz", gzip.compress(capture, mtime=0)), ("b/1.csv", b"")]
    for archive in tar(files)[:4096], zipped(files), zipped(files[:1]):
        yield archive
        yield gzip.compress(archive, mtime=0)
    for compress in COMPRESSORS.values():
        yield from map(compress, (table, capture, tar(files)))
