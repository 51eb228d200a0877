# SPDX-License-Identifier: MIT
"""A frame of every link type and encapsulation that racktree reads, each around the same packet."""

import struct

from tests.support.frames import (
    BRIDGED,
    GRE,
    IPV4,
    IPV6,
    MACS,
    MPLS,
    PPPOE,
    SNAP,
    VLAN,
    ethernet,
    gre,
    gtp,
    ip,
    label,
    short,
    udp,
    vxlan,
)

INNER = ip(udp(b"racktree"))
INNER_6 = ip(udp(b"racktree"), "2001:db8:1::1", "2001:db8:2::1")
OUTER_ENDS = ("192.0.2.1", "192.0.2.2")


def over_ethernet(packet: bytes) -> dict[str, bytes]:
    frame = ethernet(packet)
    typed, ppp = frame[12:], short(0x57 if packet[0] >> 4 == 6 else 0x21) + packet
    pppoe = bytes.fromhex("1100 0001")
    tags = bytes.fromhex("88a8 0001 9100 0002 8100 0003")
    return {
        "plain": frame,
        "padded": frame + bytes(30),
        "vlan stack": MACS + tags * 3 + typed,
        "mpls stack": ethernet(label(False) * 5 + label() + packet, MPLS),
        "vlan and mpls": ethernet(short(7) + short(MPLS) + label() + packet, VLAN),
        "pseudowire": ethernet(label() + frame, MPLS),
        "pseudowire with control word": ethernet(label() + bytes(4) + frame, MPLS),
        "associated channel": ethernet(label() + short(0x1000) + ppp, MPLS),
        "pppoe": ethernet(pppoe + short(len(ppp)) + ppp, PPPOE),
        "compressed pppoe": ethernet(pppoe + short(len(ppp) - 1) + ppp[1:], PPPOE),
        "mpls in pppoe": ethernet(
            pppoe + short(6 + len(packet)) + short(0x281) + label() + packet, PPPOE
        ),
        "snap": ethernet(SNAP + typed, len(SNAP + typed)),
        "backbone bridge": ethernet(bytes(4) + frame, 0x88E7),
        "fabricpath": ethernet(short(0x60) + frame, 0x8903),
        "vn-tag": ethernet(bytes(4) + typed, 0x8926),
        "e-tag": ethernet(bytes(6) + typed, 0x893F),
        "cisco metadata": ethernet(bytes.fromhex("0101 0001 0005") + typed, 0x8909),
        "clear macsec": ethernet(short(0x2000) + bytes(12) + typed + bytes(16), 0x88E5),
        "arista time": ethernet(bytes.fromhex("0001 0010") + bytes(8) + typed, 0xD28B),
        "short arista time": ethernet(bytes.fromhex("0001 0120") + bytes(6) + typed, 0xD28B),
        "trill": ethernet(bytes.fromhex("0020 0001 0002") + frame, 0x22F3),
        "nsh": ethernet(bytes.fromhex("0fc6 0103") + bytes(20) + frame, 0x894F),
    }


def link_frames(packet: bytes) -> dict[str, tuple[int, bytes]]:
    """By name: the link type, and the frame."""
    version_6 = packet[0] >> 4 == 6
    frame = ethernet(packet)
    typed, ppp = frame[12:], short(0x57 if version_6 else 0x21) + packet
    bsd = 24 if version_6 else 2
    addresses = bytes(2) + MACS + MACS[:6] + bytes(2)
    wireless = b"\x08\x01" + addresses + SNAP + typed
    qos = b"\x88\x01" + addresses
    aggregate = MACS + short(len(SNAP + typed)) + SNAP + typed
    nflog = bytes([10 if version_6 else 2, 0, 0, 0]) + struct.pack("<HH4s", 5, 10, b"")
    others = {
        "loopback": (0, struct.pack("<I", 30 if version_6 else 2) + packet),
        "big-endian loopback": (108, struct.pack(">I", bsd) + packet),
        "hdlc as loopback": (0, short(0x0F00) + typed),
        "token ring": (6, b"\x10\x40" + MACS + SNAP + typed),
        "ppp": (9, ppp),
        "ppp in hdlc": (50, short(0xFF03) + ppp),
        "ppp with direction": (204, b"\x01" + ppp),
        "bare pppoe": (51, bytes.fromhex("1100 0001") + short(len(ppp)) + ppp),
        "fddi": (10, b"\x50" + MACS + SNAP + typed),
        "atm": (100, SNAP + typed),
        "bridged atm": (100, bytes.fromhex("aaaa03 0080c2 0007 0000") + frame),
        "classical atm": (106, packet),
        "raw": (101, packet),
        "old raw": (12, packet),
        "raw of one version": (229 if version_6 else 228, packet),
        "cisco hdlc": (104, short(0x0F00) + typed),
        "frame relay": (107, bytes([0x18, 0x61, 3, 0x8E if version_6 else 0xCC]) + packet),
        "frame relay snap": (107, bytes.fromhex("1861 03 00 80 000000") + typed),
        "cisco frame relay": (107, bytes([0x18, 0x61]) + typed),
        "802.11": (105, wireless),
        "802.11 qos": (105, qos + bytes(2) + SNAP + typed),
        "802.11 aggregate": (105, qos + b"\x80\0" + aggregate),
        "802.11 four addresses": (105, b"\x08\x03" + addresses + MACS[:6] + SNAP + typed),
        "radiotap": (127, struct.pack("<HHI", 0, 8, 0) + wireless),
        "padded radiotap": (
            127,
            struct.pack("<HHIB", 0, 9, 2, 0x20) + qos + bytes(4) + SNAP + typed,
        ),
        "prism": (119, struct.pack("<II136x", 0x44, 144) + wireless),
        "avs": (163, struct.pack(">II56x", 0x80211001, 64) + wireless),
        "enc": (109, struct.pack("<III", bsd, 1, 0) + packet),
        "sll": (113, struct.pack("!HHH8s", 0, 1, 6, MACS[:6]) + typed),
        "sll with vlan": (113, struct.pack("!HHH8sHH", 0, 1, 6, MACS[:6], VLAN, 7) + typed),
        "sll2": (276, typed[:2] + struct.pack("!HIHBB8s", 0, 2, 1, 0, 6, MACS[:6]) + packet),
        "pflog": (117, bytes([61, bsd]) + bytes(62) + packet),
        "juniper": (178, b"MGC\x80" + short(3) + b"\x03\x01\x01" + frame),
        "ppi": (192, struct.pack("<HHI", 0, 8, 1) + frame),
        "802.11 in ppi": (192, struct.pack("<HHI", 0, 8, 105) + wireless),
        "ipnet": (226, bytes([1, 26 if version_6 else 2]) + bytes(22) + packet),
        "nflog": (239, nflog + struct.pack("<HH", 4 + len(packet), 9) + packet),
        "netanalyzer": (240, bytes.fromhex("0004 0000") + frame + bytes(4)),
        "infiniband": (242, bytes(40) + typed[:2] + bytes(2) + packet),
        "pktap": (258, struct.pack("<III96x", 108, 1, 1) + frame),
    }
    return {name: (1, built) for name, built in over_ethernet(packet).items()} | others


def tunnels(packet: bytes) -> dict[str, bytes]:
    """By name: an IP packet between OUTER_ENDS that carries `packet`."""
    version_6 = packet[0] >> 4 == 6
    frame, ethertype = ethernet(packet), IPV6 if version_6 else IPV4
    ppp = short(0xFF03) + short(0x57 if version_6 else 0x21) + packet
    erspan_3 = short(0x2000) + bytes(8)
    protocol, nsh = 41 if version_6 else 4, bytes.fromhex("0fc2 0203 00000101")
    gtp_extensions = bytes.fromhex("0000 00 85  01 1009 40  02 000000000000 00")
    payloads = {
        "vxlan": (17, vxlan(frame)),
        "linux vxlan": (17, vxlan(frame, 8472)),
        "vlan in vxlan": (17, vxlan(MACS + short(VLAN) + short(7) + frame[12:])),
        "geneve": (
            17,
            udp(
                short(0x200) + short(BRIDGED) + bytes(7) + b"\x01" + bytes(4) + frame, dst_port=6081
            ),
        ),
        "geneve without ethernet": (
            17,
            udp(bytes(2) + short(ethertype) + bytes(4) + packet, dst_port=6081),
        ),
        "vxlan-gpe": (17, udp(bytes([12, 0, 0, 1 + version_6]) + bytes(4) + packet, dst_port=4790)),
        "ethernet in vxlan-gpe": (17, udp(bytes.fromhex("0c000003 00002a00") + frame, dst_port=4790)),
        "plain vxlan-gpe": (17, vxlan(frame, 4790)),
        "nsh in vxlan-gpe": (17, udp(bytes.fromhex("0c000004 00002a00") + nsh + frame, dst_port=4790)),
        "gue": (17, udp(bytes([0, protocol, 0, 0]) + packet, dst_port=6080)),
        "gue with options": (17, udp(bytes([2, protocol, 0, 1]) + bytes(8) + packet, dst_port=6080)),
        "gre in gue": (17, udp(bytes([0, GRE, 0, 0]) + gre(frame, BRIDGED), dst_port=6080)),
        "gue without a header": (17, udp(packet, dst_port=6080)),
        "gtp-u": (17, gtp(0x30, packet)),
        "gtp-u with a sequence number": (17, gtp(0x32, bytes.fromhex("0007 00 85") + packet)),
        "gtp-u with extensions": (17, gtp(0x34, gtp_extensions + packet)),
        "tzsp": (17, udp(bytes.fromhex("01000001 01") + frame, dst_port=37008)),
        "tzsp with tags": (17, udp(bytes.fromhex("01000001 00 2902 0101 00 01") + frame, dst_port=37008)),
        "ethernet in ip": (143, frame),
        "gre": (GRE, gre(packet, ethertype)),
        "gre with every field": (GRE, gre(packet, ethertype, 0xB000)),
        "nvgre": (GRE, gre(frame, BRIDGED, 0x2000)),
        "mpls in gre": (GRE, gre(label() + packet, MPLS)),
        "pptp": (GRE, gre(ppp, 0x880B, 0x3081)),
        "wccp 2": (GRE, gre(bytes(4) + packet, 0x883E)),
        "erspan 1": (GRE, gre(frame, 0x88BE)),
        "erspan 2": (GRE, gre(short(0x1000) + bytes(6) + frame, 0x88BE, 0x1000)),
        "erspan 3": (GRE, gre(erspan_3 + short(0) + frame, 0x22EB, 0x1000)),
        "erspan 3 with subheader": (
            GRE,
            gre(erspan_3 + short(1) + b"\x0c" + bytes(7) + frame, 0x22EB),
        ),
        "ip in ip": (protocol, packet),
    }
    return {name: ip(body, *OUTER_ENDS, number) for name, (number, body) in payloads.items()}
