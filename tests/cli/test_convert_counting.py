# SPDX-License-Identifier: MIT
"""The counting rules, on frames built for each."""

import struct

import pytest

from tests.support import capture_files as files
from tests.support.capture_files import T0, Record, pcap
from tests.support.demand_rows import BY_HOST, convert, parse_demand, totals
from tests.support.frame_cases import INNER, INNER_6, OUTER_ENDS, link_frames, tunnels
from tests.support.frames import (
    ARP,
    GRE,
    ICMP,
    MACS,
    SCTP,
    TCP,
    UDP,
    ethernet,
    gre,
    gtp,
    ip,
    short,
    tcp,
    udp,
    vxlan,
)
from tests.support.product import racktree, refusal
from tests.support.saved import save

V6 = "2001:db8:1::1", "2001:db8:2::1"
ENDS = {INNER: ("10.0.1.1", "10.0.2.1"), INNER_6: V6}
both_versions = pytest.mark.parametrize("packet", ENDS, ids=["ipv4", "ipv6"])


@pytest.fixture
def count(save):
    """The totals of some IP packets."""
    return lambda *packets: totals(convert(save(pcap(Record(ethernet(p)) for p in packets))))


def each_in_its_window(save, frames, *flags):
    """Takes (link type, frame) by name, and gives each one's row by name."""
    data = files.section() + b"".join(
        files.interface(link) + files.packet(frame, (T0 + number) * 10**6, number)
        for number, (link, frame) in enumerate(frames.values())
    )
    rows = convert(save(data), "--group", "32,128", "--window", "1", *flags)
    return {list(frames)[int(row.start) - T0]: row[2:] for row in rows}


@both_versions
def test_every_link_type_and_encapsulation_gives_the_same_packet(save, packet):
    frames = link_frames(packet)
    assert each_in_its_window(save, frames) == {
        name: (*ENDS[packet], 1, 1, len(packet)) for name in frames
    }


@both_versions
def test_tunnels_count_by_their_outer_header_unless_opened(save, packet):
    outers = tunnels(packet)
    frames = {name: (1, ethernet(outer)) for name, outer in outers.items()}
    assert each_in_its_window(save, frames) == {
        name: (*OUTER_ENDS, 1, 1, len(outer)) for name, outer in outers.items()
    }
    assert each_in_its_window(save, frames, "--decap") == {
        name: (*ENDS[packet], 1, 1, len(packet)) for name in outers
    }


def test_decap_opens_one_layer_and_only_around_ip(save):
    middle = ip(gre(INNER, 0x0800), "172.16.0.1", "172.16.0.2", GRE)
    outers = {
        "two layers": ip(vxlan(ethernet(middle)), *OUTER_ENDS),
        "arp": ip(vxlan(ethernet(bytes(28), ARP)), *OUTER_ENDS),
        "from the tunnel's port": ip(udp(bytes(8) + ethernet(INNER), 4789, 40000), *OUTER_ENDS),
        "gtp echo": ip(gtp(0x30, INNER, message=1), *OUTER_ENDS),
        "gue control": ip(udp(bytes([0x20, 4, 0, 0]) + INNER, dst_port=6080), *OUTER_ENDS),
        "a client on tzsp's port": ip(udp(b"\1\0\0\2\1" + ethernet(INNER), 53, 37008), *OUTER_ENDS),
    }
    found = each_in_its_window(save, {name: (101, p) for name, p in outers.items()}, "--decap")
    assert found.pop("two layers") == ("172.16.0.1", "172.16.0.2", 1, 1, len(middle))
    assert found == {name: (*OUTER_ENDS, 1, 1, len(outers[name])) for name in list(outers)[1:]}


@pytest.mark.parametrize("name", ["vxlan", "vxlan-gpe", "geneve", "gue", "gtp-u", "tzsp"])
def test_a_tunnel_on_another_port(save, name):
    outer = tunnels(INNER)[name]
    capture = save(pcap([Record(outer[:22] + short(14789) + outer[24:]), Record(INNER_6)], files.RAW_IP))
    shut = racktree("convert", capture, "--decap").stderr
    assert "found no tunnel" in shut and "--decap-port" in shut and "; 0 opened" in shut
    port = "14789" if name == "vxlan" else f"{name}:14789"
    opened = racktree("convert", capture, "--decap-port", "gue:7", "--decap-port", port, *BY_HOST)
    assert {(row.src, row.dst) for row in parse_demand(opened.stdout)} == set(ENDS.values())
    assert opened.stderr == "2 packets counted, 0 of them in (other); 0 had no IP; 1 opened by --decap\n"


def test_wrong_tunnel_ports():
    for port in "0", "65536", "gre:5", "geneve:", "":
        assert "a UDP port" in refusal("convert", "-", "--decap-port", port, status=2)
    assert "at most 8" in refusal("convert", "-", *(f"--decap-port={n + 1}" for n in range(9)), status=2)


def test_decap_opens_ethernet_behind_a_segment_routing_header(save):
    segments = bytes([143, 4, 4, 1, 1, 0, 0, 0]) + bytes(32)
    outer = ip(segments + ethernet(INNER), *V6, 43)
    assert each_in_its_window(save, {0: (101, outer)}, "--decap") == {0: (*ENDS[INNER], 1, 1, len(INNER))}


def test_only_a_snap_length_cuts_a_tunnel_short(save):
    for record, cut in (Record(ip(udp(dst_port=6081))), False), (Record(tunnels(INNER)["gue"], snap=40), True):
        errors = racktree("convert", save(pcap([record], files.RAW_IP)), "--decap").stderr
        assert ("longer snap length" in errors) == cut


def test_a_flow_is_a_directed_five_tuple(count):
    distinct = [
        ip(udp()),
        ip(udp(src_port=1)),
        ip(udp(dst_port=1)),
        ip(udp(), src="10.0.1.2"),
        ip(udp(), dst="10.0.2.2"),
        ip(udp(src_port=9, dst_port=40000), "10.0.2.1", "10.0.1.1"),
        ip(tcp(dst_port=9), protocol=TCP),
        ip(udp(), protocol=SCTP),
        ip(udp(src_port=1), protocol=SCTP),
        ip(udp(), *V6),
        ip(udp(), V6[0], "2001:db8:2::2"),
    ]
    assert count(*distinct * 2)[:2] == (len(distinct), 2 * len(distinct))


def test_other_protocols_have_no_ports(count):
    assert count(ip(b"\x08\0ab1234", protocol=ICMP), ip(b"\x03\0cd5678", protocol=ICMP)) == (
        1,
        2,
        56,
    )


def test_ports_are_found_behind_options_and_extension_headers(count):
    authentication = bytes([UDP, 4]) + bytes(22)
    chain = bytes([60, 0]) + bytes(6) + bytes([43, 1]) + bytes(14) + bytes([51, 2]) + bytes(22)
    for wrap in (
        lambda body: ip(body, options=b"\x01" * 12),
        lambda body: ip(authentication + body, protocol=51),
        lambda body: ip(chain + authentication + body, *V6, 0),
        lambda body: ip((bytes([60]) + bytes(7)) * 30 + bytes([UDP]) + bytes(7) + body, *V6, 60),
    ):
        plain = ip(udp()) if wrap(udp())[0] >> 4 == 4 else ip(udp(), *V6)
        assert count(plain, wrap(udp()), wrap(udp(src_port=1)))[0] == 2


def test_a_later_fragment_adds_no_flow(count):
    def fragment_6(offset, body):
        return ip(struct.pack("!BBHI", UDP, 0, offset, 7) + body, *V6, 44)

    assert count(ip(udp(bytes(8)), fragment=0x2000), ip(b"12345678", fragment=2)) == (1, 2, 64)
    assert count(fragment_6(1, udp(bytes(8))), fragment_6(16, b"12345678")) == (1, 2, 120)
    assert count(ip(b"12345678", fragment=2)) == (0, 1, 28)


def test_a_zero_length_field_means_the_frames_original_length(save):
    jumbo = struct.pack("!BBBBI", TCP, 0, 0xC2, 4, 300028)
    for packet in (
        ip(tcp(bytes(300000)), protocol=TCP, length=0),
        ip(tcp(bytes(70000)), *V6, TCP, length=0),
        ip(jumbo + tcp(bytes(300000)), *V6, 0, length=0),
    ):
        tagged = MACS + bytes.fromhex("8100 0007") + ethernet(packet)[12:]
        capture = save(pcap([Record(tagged), Record(tagged, snap=96)]))
        assert totals(convert(capture)) == (1, 2, 2 * len(packet))


def test_padding_is_neither_bytes_nor_ports(count):
    assert count(ip(b"") + b"abcd", ip(b"") + b"efgh") == (1, 2, 40)
    assert count(ip(b"", *V6, 59) + bytes(6)) == (1, 1, 40)


def test_the_summary_accounts_for_every_frame(save):
    good = ethernet(INNER)
    records = [
        *[Record(good, T0 + n) for n in range(5)],
        Record(good, snap=34),
        *[Record(good, snap=33)] * 2,
        *[Record(ethernet(bytes(28), ARP))] * 4,
        *[Record(ethernet(ip(udp(), dst="224.0.0.251")), T0 + n) for n in range(7)],
        Record(ethernet(ip(udp(), length=19))),
        Record(ethernet(b"\x44" + INNER[1:])),
        Record(ethernet(b"\x55" + INNER[1:])),
    ]
    result = racktree("convert", save(pcap(records)))
    assert totals(parse_demand(result.stdout))[1] == 13
    malformed, cut, portless, summary = result.stderr.splitlines()
    assert malformed.endswith("malformed: 3")
    assert "before any IP addresses: 2;" in cut
    assert "flows may be merged: 1;" in portless
    assert summary == "13 packets counted, 7 of them in (other); 4 had no IP"


def test_encrypted_and_management_frames_have_no_ip(save):
    data = link_frames(INNER)["802.11"][1]
    frames = {
        "protected": (105, b"\x08\x41" + data[2:]),
        "beacon": (105, b"\x80\x00" + data[2:]),
        "macsec": (1, ethernet(b"\x0c\0" + bytes(4) + ethernet(INNER)[12:], 0x88E5)),
        "netlink": (113, struct.pack("!HHH8xH", 0, 824, 0, 0) + INNER),
    }
    assert each_in_its_window(save, frames) == {}


def test_addresses_that_are_no_host_are_not_in_their_neighbours_group(save):
    ends = ["255.255.255.1", "255.255.255.255", "0.0.0.1", "0.0.0.0", "223.0.0.1", "224.0.0.1"]
    capture = save(pcap(Record(ethernet(ip(udp(), dst=end))) for end in ends))
    found = {row.dst: row.packets for row in convert(capture)}
    assert found == {"255.255.255.0/24": 1, "0.0.0.0/24": 1, "223.0.0.0/24": 1, "(other)": 3}
    assert {row.dst: row.packets for row in convert(capture, "--group", "0")} == {
        "0.0.0.0/0": 3,
        "(other)": 3,
    }


def test_the_longest_prefix_wins(save, tmp_path):
    racks = tmp_path / "racks.csv"
    racks.write_text("10.0.0.0/8,wide\n10.0.2.0/24,narrow\n10.0.2.7,host\n2001:db8:1::/48,wide\n")
    packets = [ip(udp(), dst=end) for end in ("10.0.2.1", "10.0.2.7", "10.0.2.6", "11.0.0.1")]
    capture = save(pcap(Record(ethernet(packet)) for packet in [*packets, INNER_6]))
    found = {(row.src, row.dst): row.packets for row in convert(capture, "--racks", racks)}
    assert found == {("wide", "narrow"): 2, ("wide", "host"): 1, ("wide", "(other)"): 2}


def test_a_filter_is_compiled_for_each_link_type(save):
    names = ["plain", "raw", "sll", "sll2", "loopback", "big-endian loopback", "radiotap"]
    frames = {}
    for port in 53, 54:
        for ends in ENDS.values():
            built = link_frames(ip(udp(dst_port=port), *ends))
            frames |= {(port, ends, name): built[name] for name in names}
    found = each_in_its_window(save, frames, "--filter", "udp dst port 53")
    assert set(found) == {key for key in frames if key[0] == 53}


def test_a_filter_that_matches_nothing_or_makes_no_sense(save):
    capture = save(pcap([Record(INNER)], files.RAW_IP))
    result = racktree("convert", capture, "--filter", "arp", *BY_HOST)
    assert parse_demand(result.stdout) == [] and "1 did not match --filter" in result.stderr
    assert "does not fit link type RAW" in refusal("convert", capture, "--filter", "vlan 7")
    assert "syntax error" in refusal("convert", capture, "--filter", "port and", status=2)
    assert "only to captures" in refusal("convert", "-", "--filter", "tcp", input="src,dst\na,b\n")
