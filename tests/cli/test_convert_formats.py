# SPDX-License-Identifier: MIT
"""Capture files as programs write them, and as accidents leave them."""

import gzip
import struct
from decimal import Decimal

import pytest

from tests.support import capture_files as files
from tests.support.capture_files import T0, Record, pcap, pcapng
from tests.support.demand_rows import convert, parse_demand, totals
from tests.support.frame_cases import INNER
from tests.support.frames import ethernet, ip, udp
from tests.support.product import racktree, refusal
from tests.support.saved import save

FRAME = ethernet(INNER)
RECORDS = [Record(FRAME, T0 + Decimal(time)) for time in ("0", "59.999999", "60")]
PAIR = "10.0.1.0/24", "10.0.2.0/24"
DEMAND = [(T0, T0 + 60, *PAIR, 1, 2, 72), (T0 + 60, T0 + 120, *PAIR, 1, 1, 36)]
PCAP, PCAPNG = pcap(RECORDS), pcapng(RECORDS)
MANY = [Record(ethernet(ip(udp(bytes(port % 97), port)))) for port in range(6000)]

FORMS = {
    "pcap": PCAP,
    "big-endian": pcap(RECORDS, order=">"),
    "nanoseconds": pcap(RECORDS, magic=files.NANOSECONDS),
    "big-endian nanoseconds": pcap(RECORDS, order=">", magic=files.NANOSECONDS),
    "modified": pcap(RECORDS, magic=files.MODIFIED),
    "check sequence bits": pcap(RECORDS, 0x24000001),
    "pcapng": PCAPNG,
    "big-endian pcapng": pcapng(RECORDS, order=">"),
    "sections": pcapng([Record(INNER)], files.RAW_IP, ">") + pcapng(RECORDS[1:]),
    "unknown blocks": PCAPNG + files.block(0x0BAD, bytes(300000)) + files.interface(189),
    "joined by cat": pcap(RECORDS[:1]) + pcapng(RECORDS[1:2]) + pcap(RECORDS[2:], order=">"),
    "gzip": gzip.compress(PCAP),
    "gzip members": gzip.compress(PCAP[:50])
    + gzip.compress(b"")
    + gzip.compress(PCAP[50:])
    + bytes(9),
    "zstd": files.zstd_stored(PCAPNG),
    "zstd frames": b"\x50\x2a\x4d\x18"
    + bytes(4)
    + files.zstd_stored(PCAP[:2])
    + files.zstd_stored(PCAP[2:]),
    "compressed twice": gzip.compress(files.zstd_stored(PCAP)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_demand(save, form):
    result = racktree("convert", save(FORMS[form]))
    assert parse_demand(result.stdout) == DEMAND
    assert "warning" not in result.stderr


@pytest.mark.parametrize("write", [pcap, pcapng])
def test_records_that_straddle_reads(save, write):
    size = sum(len(record.frame) - 14 for record in MANY)
    assert totals(convert(save(write(MANY)))) == (len(MANY), len(MANY), size)


def test_each_interface_has_its_own_clock(save):
    def clock(resolution, offset=0):
        return files.interface(
            options=files.option(2, b"eth")
            + files.option(9, bytes([resolution]))
            + files.option(14, struct.pack("<q", offset))
        )

    clocks = clock(9) + clock(0x80 | 10) + clock(3, T0) + clock(12, T0)
    ticks = [T0 * 10**9 + 250_000_000, T0 * 1024 + 512, 750, 10**12]
    packets = b"".join(files.packet(FRAME, tick, number) for number, tick in enumerate(ticks))
    rows = convert(save(files.section() + clocks + packets), "--window", "250ms")
    assert [row.start - T0 for row in rows] == [0.25, 0.5, 0.75, 1]


def test_a_packet_without_a_time_takes_that_of_the_one_before(save):
    simple = files.block(3, struct.pack("<I", len(FRAME)) + FRAME[:42])
    old = files.block(2, struct.pack("<HH", 0, 9) + files.packet(FRAME)[12:-4])
    data = files.section() + files.interface(snap=42) + simple + old + simple
    assert convert(save(data)) == [(0, 0, *PAIR, 1, 1, 36), DEMAND[0]]
    assert convert(save(data), "--window", "0") == [(T0, T0 + 1, *PAIR, 1, 3, 108)]


def test_packets_that_the_capturing_program_dropped_are_reported(save):
    drops = files.option(5, struct.pack("<Q", 40)) + files.option(7, struct.pack("<Q", 2))
    result = racktree("convert", save(PCAPNG + files.block(5, bytes(12) + drops)))
    assert "dropped 42 packets" in result.stderr


@pytest.mark.parametrize("write", [pcap, pcapng])
@pytest.mark.parametrize("kept", [1, 8, 17, 60])
def test_a_cut_off_file_gives_its_whole_packets(save, write, kept):
    whole = len(write(RECORDS[:2]))
    result = racktree("convert", save(write(RECORDS)[: whole + kept]))
    assert parse_demand(result.stdout) == DEMAND[:1]
    assert f"is cut off after byte {whole}: counted the 2 whole packets" in result.stderr


def test_cut_off_compression_gives_the_whole_packets_but_fails_a_table(save):
    for data in gzip.compress(PCAP, 0)[:-20], gzip.compress(PCAP[:-66])[:-4]:
        result = racktree("convert", save(data))
        assert parse_demand(result.stdout) == DEMAND[:1] and "cut off" in result.stderr
    table = b"src,dst\n" + b"a,b\n" * 100000
    assert "gzip data is cut off" in refusal("convert", save(gzip.compress(table)[:-4]))
    assert "zstd data is cut off" in refusal("convert", save(files.zstd_stored(table[:9000])[:-4]))


@pytest.mark.parametrize("data", [PCAP, PCAPNG], ids=["pcap", "pcapng"])
def test_zeros_from_a_crash_are_reported(save, data):
    result = racktree("convert", save(data + bytes(4096)))
    assert parse_demand(result.stdout) == DEMAND and "4,096 bytes of zeros" in result.stderr


def patched(data, offset, value):
    return data[:offset] + struct.pack("<I", value) + data[offset + 4 :]


REFUSED = {
    "damaged at byte 90, after packet 1: a record's length": patched(PCAP, 98, 0x7FFFFFFF),
    "the file header is cut off": PCAP[:20],
    "the pcap version is not 2": patched(PCAP, 4, 3),
    "no byte-order mark": patched(PCAPNG, 8, 0),
    "at byte 132, after packet 1: a block's length is impossible": patched(PCAPNG, 136, 4),
    "two lengths differ": patched(PCAPNG, 128, 80),
    "longer than its block": patched(PCAPNG, 68, 53),
    "an interface that the file does not describe": files.section() + files.packet(FRAME),
    "time resolution is impossible": files.section()
    + files.interface(options=files.option(9, b"\x7f")),
    "no record starts here": PCAPNG + bytes(16) + b"more",
    "link type 189, USB_LINUX": pcap([], 189),
    "link type 147, USER0": pcap(RECORDS, 147),
    "frame.interface_id != 1": PCAPNG + files.interface(227) + files.packet(bytes(16), number=1),
    "gzip data is damaged": patched(gzip.compress(PCAP), -8, 0),
    "zstd data is damaged": files.zstd_stored(PCAP) + b"trailing text",
    "snoop capture": b"snoop\0\0\0" + bytes(8),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_is_refused_with_the_cause_and_leaves_nothing(save, tmp_path, cause):
    capture = save(REFUSED[cause])
    line = refusal("convert", capture, "-o", tmp_path / "demand.csv")
    assert cause in line and str(capture) in line
    assert list(tmp_path.iterdir()) == [capture]
