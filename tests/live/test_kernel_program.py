# SPDX-License-Identifier: MIT
"""The kernel program under BPF_PROG_TEST_RUN, against `convert` on the same frames."""

import random
import subprocess

import pytest

from tests.support.capture_files import ETHERNET, RAW_IP, Record, pcap
from tests.support.capturing import matrix_of, rows_of
from tests.support.frame_cases import over_ethernet, tunnels
from tests.support.frames import ICMP, SCTP, TCP, UDP, ethernet, ip, tcp, udp
from tests.support.marks import needs_data, needs_root
from tests.support.product import DATA, TOOLS, racktree

pytestmark = needs_root
UNSUITED = 3
RACKS = """0.0.0.0/1,low\n10.0.0.0/8,ten\n10.0.1.0/24,one\n10.0.1.1,host\n192.0.2.0/31,tunnel
::/0,six\n2001:db8::/32,doc\n2001:db8:1::/65,half\n2001:db8:2::1,host\n"""
ADDRESSES = [
    ["10.0.1.1", "10.0.1.2", "10.0.2.1", "10.200.0.1", "0.0.0.0", "224.0.0.1", "255.255.255.255", "240.0.0.1"],
    ["2001:db8:1::1", "2001:db8:1:0:8000::", "2001:db8:2::1", "::", "ff02::1", "::ffff:10.0.1.1", "a00:101::"],
]


def both_ways(host, file, *flags):
    """The kernel's matrix and convert's, or None for a file that the kernel cannot be fed."""
    with host.entered():
        result = subprocess.run([TOOLS / "kernel_replay", file, *flags], capture_output=True, text=True)
    if result.returncode == UNSUITED:
        return None
    assert result.returncode == 0, result.stderr
    converted = racktree("convert", file, "--window=0", *flags).stdout
    return matrix_of(rows_of(result.stdout)), matrix_of(rows_of(converted))


def random_packet(chance):
    src, dst = chance.choices(chance.choice(ADDRESSES), k=2)
    protocol = chance.choice([TCP, TCP, UDP, UDP, SCTP, ICMP])
    port = chance.choice([9, 9, 4789, 6081])
    body = (tcp if protocol == TCP else udp)(chance.randbytes(40), chance.randrange(50), port)
    if ":" in src and chance.random() < 0.3:
        return ip(bytes([protocol, 0, 0, chance.choice([0, 1, 8]), 0, 0, 0, 0]) + body, src, dst, chance.choice([0, 44, 60]))
    length = chance.choice([None] * 6 + [0, 3, 4, 20, 23, 24])
    options = bytes(chance.choice([0, 0, 0, 8]))
    return ip(body, src, dst, protocol, length, chance.choice([0, 0, 0x4000, 0x2000, 100]), options)


def damaged(chance, data):
    spoiled = bytearray(data)
    for _ in range(chance.choice([0, 0, 1, 3])):
        spoiled[chance.randrange(len(spoiled))] = chance.randrange(256)
    return bytes(spoiled)


@pytest.mark.parametrize(
    "link, flags",
    [
        (ETHERNET, ["--group=32,128"]),
        (ETHERNET, ["--group=13,65", "--decap"]),
        (ETHERNET, ["--group=0,0"]),
        (ETHERNET, ["--group=32,128", "--decap-port=gue:4789", "--decap-port=tzsp:9"]),
        (ETHERNET, ["--racks", "--decap"]),
        (RAW_IP, ["--racks"]),
    ],
)
def test_seeded_frames_of_every_kind(network, tmp_path, link, flags):
    chance = random.Random(1)
    frames = []
    for _ in range(4000):
        packet = random_packet(chance)
        if chance.random() < 0.3:
            packet = chance.choice(list(tunnels(packet).values()))
        if link == ETHERNET:
            wrapped = chance.random() < 0.4
            packet = chance.choice(list(over_ethernet(packet).values())) if wrapped else ethernet(packet)
        frames.append(Record(damaged(chance, packet)))
    (tmp_path / "frames.pcap").write_bytes(pcap(frames, link))
    (tmp_path / "racks.csv").write_text(RACKS)
    flags = [f"--racks={tmp_path}/racks.csv" if flag == "--racks" else flag for flag in flags]
    kernel, userspace = both_ways(network.host(), tmp_path / "frames.pcap", *flags)
    assert kernel == userspace
    assert sum(counts.packets for counts in kernel.values()) > 3000


@needs_data
def test_public_captures(network):
    host = network.host()
    compared = 0
    for file in sorted((DATA / "captures").iterdir()):
        matrices = both_ways(host, file, "--group=32,128", "--decap")
        if matrices:
            assert matrices[0] == matrices[1], file.name
            compared += 1
    assert compared >= 15
