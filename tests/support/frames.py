# SPDX-License-Identifier: MIT
"""Builds packets, header by header. Each function takes its payload first."""

import ipaddress
import struct

IPV4, IPV6, ARP, VLAN, MPLS, PPPOE, BRIDGED = 0x0800, 0x86DD, 0x0806, 0x8100, 0x8847, 0x8864, 0x6558
ICMP, TCP, UDP, GRE, SCTP = 1, 6, 17, 47, 132
MACS = bytes.fromhex("020000000002 020000000001")
SNAP = bytes.fromhex("aaaa03 000000")


def short(value: int) -> bytes:
    return struct.pack("!H", value)


def ethernet(payload: bytes, ethertype: int | None = None) -> bytes:
    """Without an EtherType, the payload is IP."""
    if ethertype is None:
        ethertype = IPV6 if payload[0] >> 4 == 6 else IPV4
    return MACS + short(ethertype) + payload


def label(bottom: bool = True) -> bytes:
    return struct.pack("!I", 100 << 12 | bottom << 8 | 64)


def ip(
    payload: bytes,
    src: str = "10.0.1.1",
    dst: str = "10.0.2.1",
    protocol: int = UDP,
    length: int | None = None,
    fragment: int = 0,
    options: bytes = b"",
) -> bytes:
    """IPv4 or IPv6, as the addresses are. `length` overrides the header's length field."""
    ends = ipaddress.ip_address(src).packed + ipaddress.ip_address(dst).packed
    if ":" in src:
        length = len(payload) if length is None else length
        return struct.pack("!IHBB", 6 << 28, length, protocol, 64) + ends + payload
    size = 20 + len(options)
    length = size + len(payload) if length is None else length
    start = struct.pack("!BBHHHBB", 0x40 | size // 4, 0, length, 0, fragment, 64, protocol)
    checksum = -sum(struct.unpack(f"!{size // 2 - 1}H", start + ends + options)) % 0xFFFF
    return start + short(checksum) + ends + options + payload


def udp(payload: bytes = b"", src_port: int = 40000, dst_port: int = 9) -> bytes:
    return struct.pack("!HHHH", src_port, dst_port, 8 + len(payload), 0) + payload


def tcp(payload: bytes = b"", src_port: int = 40000, dst_port: int = 80, sent: int = 0) -> bytes:
    return struct.pack("!HHIIBBHHH", src_port, dst_port, sent, 1, 0x50, 0x18, 65535, 0, 0) + payload


def gre(payload: bytes, ethertype: int, flags: int = 0) -> bytes:
    """With a word for each of the checksum, key, sequence and acknowledgement flags."""
    return short(flags) + short(ethertype) + bytes(4 * (flags & 0xB080).bit_count()) + payload


def vxlan(frame: bytes, port: int = 4789) -> bytes:
    return udp(bytes.fromhex("08000000 00002a00") + frame, dst_port=port)


def gtp(flags: int, payload: bytes, message: int = 255) -> bytes:
    return udp(struct.pack("!BBHI", flags, message, len(payload), 7) + payload, dst_port=2152)
