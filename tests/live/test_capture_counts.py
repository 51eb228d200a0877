# SPDX-License-Identifier: MIT
"""What `capture` counts, against what was sent and against `convert` of the same packets."""

import os
import signal
import socket
import struct

import pytest

from tests.support.capture_files import ETHERNET, RAW_IP, Record, pcap
from tests.support.capturing import (
    A, A6, A_TO_B, B, B6, Capture, Counts, matrix_of, rows_of,
)
from tests.support.devices import (
    frames_seen, offloads_off, overlay, packet_socket, packets_received, tun,
)
from tests.support.frames import ARP, TCP, ethernet, ip, tcp, udp, vxlan
from tests.support.marks import needs_root
from tests.support.netns import introduce
from tests.support.product import racktree

pytestmark = needs_root
OVERLAY = ("172.16.1.0/24", "172.16.2.0/24")


def converted(frames, tmp_path, *flags, link=ETHERNET):
    (tmp_path / "seen.pcap").write_bytes(pcap(map(Record, frames), link))
    return matrix_of(rows_of(racktree("convert", tmp_path / "seen.pcap", "--window=0", *flags).stdout))


def add_ipv6(a, b):
    for host, address in (a, A6), (b, B6):
        host.address("eth0", f"{address}/16")
    introduce((a, "eth0"), (b, "eth0"))


def converse(a, b, to):
    b.sink("tcp")
    a.send_udp(to, flows=20, packets=3)
    a.send_udp(to, size=5000, source_port=30000)  # fragments
    a.send_tcp(to, flows=3, packets=5, size=4000)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_known_traffic_is_counted_exactly(hosts, how):
    a, b = hosts
    capture = Capture(a, "-i", "eth0", defaults=["--window=1d"])
    sent = a.send_udp(B, flows=25, packets=4, size=100)
    b.send_udp(A)
    assert capture.stop(how) == {A_TO_B: Counts(25, 100, sent["bytes"])}
    assert "counted 100 packets" in capture.log and "warning" not in capture.log
    assert packets_received(b, "eth0") == 100


@pytest.mark.parametrize("topology", ["veth", "bridge"])
def test_live_equals_a_capture_of_it(hosts, tmp_path, topology):
    a, b = hosts
    interface = "eth0"
    if topology == "bridge":
        interface = "br0"
        a.ip("address flush dev eth0")
        a.bridge("br0", "eth0")
        a.address("br0", f"{A}/16")
    for host, name in (a, interface), (b, "eth0"):
        offloads_off(host, name)
    racks = tmp_path / "racks.csv"
    racks.write_text(f"10.0.0.0/16,wide\n{A},narrow\n")
    capture = Capture(a, "-i", interface, "--direction=both", "--racks", racks)
    with packet_socket(a, interface) as sniffer:
        converse(a, b, B)
        live = capture.stop()
        assert live == converted(frames_seen(sniffer), tmp_path, "--racks", racks)
    assert live["narrow", "wide"].flows == 24 and live["wide", "narrow"].flows == 3


@pytest.mark.parametrize("flags", [[], ["--decap"]])
def test_vxlan_live_equals_a_capture_of_it(hosts, tmp_path, flags):
    a, b = hosts
    overlay(a, A, b, B)
    for host in hosts:
        offloads_off(host, "vxlan0")
    capture = Capture(a, "-i", "eth0", "--direction=both", *flags)
    with packet_socket(a, "eth0") as sniffer:
        converse(a, b, "172.16.2.1")
        live = capture.stop()
        assert live == converted(frames_seen(sniffer), tmp_path, *flags)
    assert (OVERLAY if flags else A_TO_B) in live


def test_decap_opens_a_named_port_and_says_how_often(hosts):
    a, b = hosts
    overlay(a, A, b, B, 5555)
    named, usual = Capture(a, "-i", "eth0", "--decap-port=5555"), Capture(a, "-i", "eth0", "--decap")
    a.send_udp("172.16.2.1", packets=7)
    assert (list(named.stop()), list(usual.stop())) == ([OVERLAY], [A_TO_B])
    assert "7 opened by --decap" in named.log and "warning" not in named.log
    assert "--decap found no tunnel" in usual.log


def test_tun_live_equals_a_capture_of_it(network, tmp_path):
    host = network.host()
    with tun(host, "tun0") as device, packet_socket(host, "tun0") as sniffer:
        host.address("tun0", f"{A}/16")
        capture = Capture(host, "-i", "tun0", "--direction=both")
        sent = host.send_udp(B, flows=7, packets=3)
        os.write(device, ip(udp(), B6, A6))
        os.write(device, ip(udp(), B, "10.0.3.1", options=bytes(8)))
        live = capture.stop()
        assert live == converted(frames_seen(sniffer), tmp_path, link=RAW_IP)
    assert len(live) == 3 and live[A_TO_B] == Counts(7, 21, sent["bytes"])


def test_ipv6_is_grouped_by_prefix(hosts):
    a, b = hosts
    add_ipv6(a, b)
    capture = Capture(a, "-i", "eth0", "--group=16,32")
    sent = a.send_udp(B6, flows=5, packets=2)
    assert capture.stop()["fd00:1::/32", "fd00:2::/32"] == Counts(5, 10, sent["bytes"])


def test_frames_pass_unchanged_and_those_left_out_are_told(hosts):
    a, b = hosts
    frames = [ethernet(bytes(46), ARP), ethernet(b"\x41" + bytes(45)), ethernet(ip(udp(b"x")))]
    capture = Capture(a, "-i", "eth0")
    with packet_socket(a, "eth0") as sender, packet_socket(b, "eth0") as receiver:
        for frame in frames:
            sender.send(frame)
        assert [receiver.recv(2000) for _ in frames] == frames
    assert capture.stop() == {A_TO_B: Counts(1, 1, 29)}
    assert "1 with no IP, 1 malformed" in capture.log


def test_headers_in_the_paged_part_are_read(hosts):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0")
    for host in hosts:
        host.ip("link set eth0 mtu 9000")
    # A packet socket puts no more than the link header of a large frame in the linear part.
    with packet_socket(a, "eth0") as sender:
        for port in 1, 2:
            sender.send(ethernet(ip(udp(bytes(8000), port))))
    assert capture.stop() == {A_TO_B: Counts(2, 2, 2 * 8028)}


@pytest.mark.parametrize("to", [B, B6])
def test_an_offloaded_udp_send_counts_its_segments(hosts, to):
    a, b = hosts
    add_ipv6(a, b)
    leaving = Capture(a, "-i", "eth0", "--group=32,128")
    arriving = Capture(b, "-i", "eth0", "--group=32,128", "--direction=ingress")
    a.send_udp(to, packets=10, size=10500, segment=1000)
    pair, headers = ((A, B), 28) if to == B else ((A6, B6), 48)
    assert leaving.stop()[pair] == arriving.stop()[pair] == Counts(1, 110, 105000 + 110 * headers)


@pytest.mark.parametrize(
    "port, flags, pair, headers",
    [(4789, [], A_TO_B, 78), (4789, ["--decap"], OVERLAY, 28), (5555, [], A_TO_B, 78)],
)
def test_offloaded_segments_in_a_tunnel_each_have_all_headers(hosts, port, flags, pair, headers):
    a, b = hosts
    overlay(a, A, b, B, port)
    capture = Capture(a, "-i", "eth0", *flags)
    a.send_udp("172.16.2.1", packets=3, size=10500, segment=1000)
    assert capture.stop() == {pair: Counts(1, 33, 31500 + 33 * headers)}


def test_an_application_may_put_many_tunnel_packets_in_one_write(hosts):
    a, b = hosts
    b.sink("udp", 4789)
    outer, inner = Capture(a, "-i", "eth0"), Capture(a, "-i", "eth0", "--decap")
    datagram = vxlan(ethernet(ip(udp(bytes(100)), "172.16.1.1", "172.16.2.1")))[8:]
    with a.entered(), socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.SOL_UDP, 103, len(datagram))  # UDP_SEGMENT
        sender.sendto(datagram * 5, (B, 4789))
    assert outer.stop() == {A_TO_B: Counts(1, 5, 5 * (28 + len(datagram)))}
    assert inner.stop() == {OVERLAY: Counts(1, 5, 5 * 128)}


def test_an_aggregate_from_a_virtual_machine_has_no_segment_count(network):
    host = network.host()
    with tun(host, "tun0", virtio=True) as device:
        capture = Capture(host, "-i", "tun0", "--direction=ingress")
        needs_checksum, tcp_over_ipv4 = 1, 1
        header = struct.pack("=BBHHHH", needs_checksum, tcp_over_ipv4, 40, 1000, 20, 16)
        os.write(device, header + ip(tcp(bytes(20500)), protocol=TCP))
        assert capture.stop() == {A_TO_B: Counts(1, 21, 20500 + 21 * 40)}


@pytest.mark.parametrize("path", ["ipv4", "big tcp", "vxlan", "receive offload"])
def test_bulk_tcp_counts_the_same_with_offloads_on_as_off(hosts, path):
    a, b = hosts
    b.sink("tcp")
    to, pair, device = B, A_TO_B, "eth0"
    watched = (a, "--direction=egress")
    if path == "big tcp":
        add_ipv6(a, b)
        a.ip("link set eth0 gso_max_size 180000")
        to, pair = B6, ("fd00:1::/64", "fd00:2::/64")
    elif path == "vxlan":
        overlay(a, A, b, B)
        to, device = "172.16.2.1", "vxlan0"
    elif path == "receive offload":
        a.run("ethtool", "-K", "eth0", "tso", "off")
        b.run("ethtool", "-K", "eth0", "gro", "on")
        watched = (b, "--direction=ingress")

    def transfer():
        """A busy machine makes TCP send some twice, which has nothing to do with offloads."""
        for _ in range(20):
            capture = Capture(watched[0], "-i", "eth0", watched[1])
            resent = retransmitted(a)
            a.send_tcp(to, packets=16, size=1 << 20)
            counts = capture.stop()[pair]
            resent = retransmitted(a) - resent
            # The sender's hook sees both copies, but the receiver's only those that were not lost.
            if watched[0] is a or resent < counts.packets / 200:
                break
        share = 1 - resent / counts.packets
        return counts.packets * share, counts.bytes * share

    with packet_socket(watched[0], "eth0") as sniffer:
        on = transfer()
        assert max(map(len, frames_seen(sniffer))) > (65535 if path == "big tcp" else 2500)
    offloads_off(a, device)
    offloads_off(b, device)
    off = transfer()
    assert off[1] > 16 << 20 and off[1] / off[0] <= 1500.001
    assert on == pytest.approx(off, rel=0.01)


def retransmitted(host):
    with host.entered(), open("/proc/thread-self/net/snmp") as table:
        names, values = (line.split() for line in table if line.startswith("Tcp:"))
    return int(values[names.index("RetransSegs")])
