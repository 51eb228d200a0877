# SPDX-License-Identifier: MIT
"""Tun devices, packet sockets, VXLAN and other people's tc programs, inside a namespace."""

import ctypes
import fcntl
import json
import os
import socket
import struct
from collections.abc import Iterator
from contextlib import contextmanager

from tests.support.netns import Host, introduce

_ALL_PROTOCOLS = 3
_SO_RCVBUFFORCE = 33
_TUNSETIFF, _IFF_TUN, _IFF_NO_PI, _IFF_VNET_HDR = 0x400454CA, 0x1, 0x1000, 0x4000
_TCX_EGRESS, _SCHED_CLS, _BEFORE = 47, 3, 8
TC_ACT_OK, TC_ACT_SHOT = 0, 2


def packet_socket(host: Host, interface: str) -> socket.socket:
    """Sends frames, and keeps every frame that crosses the interface, as tcpdump does."""
    with host.entered():
        opened = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
    opened.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 26)
    opened.bind((interface, _ALL_PROTOCOLS))
    return opened


def frames_seen(sniffer: socket.socket) -> list[bytes]:
    frames = []
    try:
        while True:
            frames.append(sniffer.recv(1 << 18, socket.MSG_DONTWAIT))
    except BlockingIOError:
        return frames


@contextmanager
def tun(host: Host, name: str, virtio: bool = False) -> Iterator[int]:
    """The descriptor of a tun device that is up. With `virtio`, a header leads each packet."""
    with host.entered():
        device = os.open("/dev/net/tun", os.O_RDWR)
        flags = _IFF_TUN | _IFF_NO_PI | (_IFF_VNET_HDR if virtio else 0)
        fcntl.ioctl(device, _TUNSETIFF, struct.pack("16sH22x", name.encode(), flags))
    try:
        host.ip(f"link set {name} up")
        yield device
    finally:
        os.close(device)


def overlay(a: Host, a_end: str, b: Host, b_end: str, port: int = 4789) -> None:
    """Joins two hosts by vxlan0 over eth0, as 172.16.1.1 and 172.16.2.1."""
    for number, (host, remote) in enumerate([(a, b_end), (b, a_end)], 1):
        host.ip(f"link add vxlan0 up type vxlan id 7 remote {remote} dstport {port} dev eth0")
        host.address("vxlan0", f"172.16.{number}.1/16")
    introduce((a, "vxlan0"), (b, "vxlan0"))


def offloads_off(host: Host, interface: str) -> None:
    """The stack then hands the device's hooks no aggregates."""
    host.run("ethtool", "-K", interface, "tso", "off", "gso", "off", "gro", "off")
    host.ip(f"link set {interface} gso_max_segs 1")


def packets_received(host: Host, interface: str) -> int:
    (link,) = json.loads(host.run("ip", "-json", "-statistics", "link", "show", interface))
    return int(link["stats64"]["rx"]["packets"])


def add_clsact_filter(host: Host, verdict: int, priority: int) -> None:
    """A filter on eth0's egress that gives every packet one verdict."""
    host.run("tc", "qdisc", "replace", "dev", "eth0", "clsact")
    host.run(
        *f"tc filter add dev eth0 egress prio {priority} bpf da bytecode".split(), f"1,6 0 0 {verdict}"
    )


def clsact_filters(host: Host) -> str:
    return "".join(
        host.run("tc", "filter", "show", "dev", "eth0", side) for side in ("ingress", "egress")
    )


@contextmanager
def tcx_program(host: Host, verdict: int, first: bool = False) -> Iterator[None]:
    """Adds a program to eth0's tcx egress chain that gives every packet one verdict."""
    libbpf = ctypes.CDLL("libbpf.so.1")
    code = struct.pack("=BBhiBBhi", 0xB7, 0, 0, verdict, 0x95, 0, 0, 0)  # r0 = verdict; exit
    program = libbpf.bpf_prog_load(_SCHED_CLS, b"other", b"MIT", code, ctypes.c_size_t(2), None)
    options = struct.pack("=QI4x", 16, _BEFORE if first else 0)
    with host.entered():
        link = libbpf.bpf_link_create(program, socket.if_nametoindex("eth0"), _TCX_EGRESS, options)
    assert program >= 0 and link >= 0
    try:
        yield
    finally:
        os.close(link)
        os.close(program)


def tcx_programs(host: Host) -> int:
    """How many are on eth0's egress."""
    libbpf = ctypes.CDLL("libbpf.so.1")
    count = ctypes.c_uint32()
    with host.entered():
        index = socket.if_nametoindex("eth0")
        error = libbpf.bpf_prog_query(index, _TCX_EGRESS, 0, None, None, ctypes.byref(count))
    assert error == 0
    return count.value


def kernel_has_tcx() -> bool:
    major, minor = os.uname().release.split(".")[:2]
    return (int(major), int(minor)) >= (6, 6)
