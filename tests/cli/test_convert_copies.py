# SPDX-License-Identifier: MIT
"""Packets that were captured more than once: --dedup, and the warning without it."""

import random
import struct
from decimal import Decimal

import pytest

from tests.support import capture_files as files
from tests.support.capture_files import T0, Record, pcap
from tests.support.demand_rows import convert, totals
from tests.support.frames import MACS, SCTP, TCP, ethernet, ip, short, tcp, udp, vxlan
from tests.support.marks import needs_data
from tests.support.product import DATA, racktree

V4, V6 = ("10.0.1.1", "10.0.2.1"), ("2001:db8:1::1", "2001:db8:2::1")
SLL, SLL2 = 113, 276
MICROSECOND = Decimal("0.000001")
both_versions = pytest.mark.parametrize("ends", [V4, V6], ids=["ipv4", "ipv6"])


@pytest.fixture
def save(tmp_path):
    """Each call makes another file."""

    def write(data):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.pcap"
        path.write_bytes(data)
        return path

    return write


def at(microseconds):
    return T0 + microseconds * MICROSECOND


def patched(packet, offset, new):
    return packet[:offset] + new + packet[offset + len(new) :]


def routed(packet):
    """With another TTL, traffic class and checksums, as further along its way."""
    version_6 = packet[0] >> 4 == 6
    packet = patched(packet, 7 if version_6 else 8, b"\x3d")
    packet = patched(packet, 1, b"\x30")
    checksum = {17: 6, TCP: 16, SCTP: 8}[packet[6 if version_6 else 9]]
    packet = patched(packet, (40 if version_6 else 20) + checksum, b"\xbe\xef")
    return packet if version_6 else patched(packet, 10, b"\xca\xfe")


def stream(ends, count=30):
    """Distinct packets, none with an IPv4 identification."""
    kinds = [
        lambda n: ip(tcp(bytes(100), sent=100 * n), *ends, TCP),
        lambda n: ip(udp(bytes(40) + short(n) + bytes(60)), *ends),
        lambda n: ip(udp(bytes(4) + short(n) + bytes(10)), *ends, SCTP),
    ]
    return [kinds[n % 3](n) for n in range(count)]


def cooked(link, packet, interface):
    typed = ethernet(packet)[12:]
    if link == SLL:
        return struct.pack("!HHH8s", 4, 1, 6, MACS[:6]) + typed
    return typed[:2] + struct.pack("!HIHBB8s", 0, interface, 1, 4, 6, MACS[:6]) + packet


def counted(*paths):
    return totals(convert(*paths, "--dedup", "--window", "0"))[1]


def warning(*paths):
    lines = racktree("convert", *paths).stderr.splitlines()
    return next((line for line in lines if "--dedup" in line), None)


@both_versions
@pytest.mark.parametrize("link", [SLL, SLL2])
def test_the_any_device(save, ends, link):
    packets = stream(ends)
    once = save(pcap(Record(ethernet(p), at(100 * n)) for n, p in enumerate(packets)))
    thrice = [Record(cooked(link, p, i), at(100 * n + i)) for n, p in enumerate(packets) for i in range(3)]
    capture = save(pcap(thrice, link))
    assert convert(capture, "--dedup") == convert(once) == convert(once, "--dedup")
    assert "about 67%" in warning(capture) and not warning(once)
    summary = racktree("convert", capture, "--dedup").stderr
    assert summary == "30 packets counted, 0 of them in (other); 0 had no IP; 60 left out as copies\n"


@both_versions
def test_a_mirror_port_whose_copies_lag_and_are_tagged_and_padded(save, ends):
    records = []
    for n, packet in enumerate([*stream(ends), ip(udp(), *ends)]):
        tagged = MACS + bytes.fromhex("8100 0007") + ethernet(packet)[12:] + b"padding"
        records += [Record(ethernet(packet), at(10 * n)), Record(tagged if n % 2 == 0 else ethernet(packet), at(10 * n + 300))]
    assert counted(save(pcap(sorted(records, key=lambda record: record.time)))) == 31


@both_versions
@pytest.mark.parametrize("skew, snap", [(0, None), (-900_000, None), (900_000, None), (400, 74)])
def test_both_ends_in_either_order(save, ends, skew, snap):
    packets = list(enumerate(stream(ends)))
    sender = save(pcap(Record(ethernet(p), at(200_000 * n)) for n, p in packets))
    receiver = save(pcap(Record(ethernet(routed(p)), at(200_000 * n + skew), snap) for n, p in packets))
    assert counted(sender, receiver) == counted(receiver, sender) == 30
    assert "about 50%" in warning(sender, receiver)


def test_a_copy_in_the_next_window_adds_no_flow_there(save):
    packet = ip(udp())
    early, late = (save(pcap([Record(ethernet(packet), at(60_000_000 + shift))])) for shift in (-5, 5))
    assert convert(late, early, "--dedup") == convert(early)


@both_versions
def test_a_retransmission_counts_although_it_is_equal_in_every_byte(save, ends):
    frame = ethernet(ip(tcp(b"again"), *ends, TCP))
    sent = [0, 2_000, 204_000, 612_000, 1_428_000]
    sender = save(pcap(Record(frame, at(time)) for time in sent))
    receiver = save(pcap(Record(frame, at(time + 30_000)) for time in sent[1::2]))
    mirror = save(pcap(Record(frame, at(time + lag)) for time in sent for lag in (0, 3)))
    assert counted(sender) == counted(receiver, sender) == counted(mirror, sender, receiver) == 5


def test_the_identification_tells_a_prompt_retransmission_from_a_late_echo(save):
    def numbered(number, time):
        return Record(ethernet(patched(ip(tcp(), protocol=TCP), 4, short(number))), at(time))

    assert counted(save(pcap([numbered(1, 0), numbered(2, 1), numbered(1, 3000), numbered(2, 3001)]))) == 2


def test_a_burst_of_equal_packets_counts_once_for_each_interface_of_a_capture(save):
    burst = [cooked(SLL2, ip(udp(), *V6), interface) for _ in range(50) for interface in (2, 3)]
    assert counted(save(pcap((Record(frame, at(n)) for n, frame in enumerate(burst)), SLL2))) == 50
    blocks = [files.packet(ethernet(ip(udp(), *V6)), T0 * 10**6 + 20_000 * n, n % 2) for n in range(100)]
    assert counted(save(files.section() + 2 * files.interface() + b"".join(blocks))) == 50


def test_a_rotated_file_is_no_copy_of_the_one_before(save):
    beats = [Record(ethernet(ip(udp())), at(500_000 * n)) for n in range(200)]
    # Only those within two seconds of the change of file can be mistaken.
    assert 196 <= counted(save(pcap(beats[:100])), save(pcap(beats[100:]))) <= 200


def test_tunnels(save):
    inner = stream(V6)
    def wrapped(packet):
        return ethernet(ip(vxlan(ethernet(packet)), "192.0.2.1", "192.0.2.2"))

    sender = save(pcap(Record(wrapped(p), at(n)) for n, p in enumerate(inner)))
    receiver = save(pcap(Record(wrapped(routed(p)), at(n)) for n, p in enumerate(inner)))
    device = save(pcap(Record(ethernet(p), at(n)) for n, p in enumerate(inner)))
    assert counted(sender) == counted(sender, receiver) == counted(sender, device, "--decap") == 30


def test_seeded_traffic_that_three_hosts_saw_parts_of(save):
    chance = random.Random(1)
    traffic = [
        (ip(udp(short(n), chance.randrange(50)), *chance.choice([V4, V6])), chance.randrange(5_000_000), chance.randrange(1, 8))
        for n in range(12_000)
    ]
    whole = save(pcap(Record(ethernet(p), at(time)) for p, time, _ in traffic))
    parts = [
        save(pcap(Record(ethernet(p), at(time + 999 * host)) for p, time, seen in traffic if seen >> host & 1))
        for host in range(3)
    ]
    assert convert(*parts, "--dedup") == convert(whole)
    # Each is seen 12/7 times, and the estimate comes from a sample.
    assert 39 <= int(warning(*parts).split("about ")[1].split("%")[0]) <= 45


@needs_data
def test_ordinary_captures_get_no_warning():
    assert [path.name for path in (DATA / "captures").iterdir() if warning(path)] == []
