# SPDX-License-Identifier: MIT
"""A packet counts once if it crosses any watched hook, whichever those are."""

import itertools
import os
import random
import struct

import pytest

from tests.support.capturing import A6, A_TO_B, B6, Capture, Counts, wait_until
from tests.support.devices import packet_socket, packets_received, tun
from tests.support.frames import UDP, ethernet, ip, udp
from tests.support.marks import needs_root
from tests.support.packet_paths import (
    FAR, GUEST, LAYOUTS, NEAR, OTHER_GUEST, Site, Unsupported, shaped,
)

pytestmark = needs_root
SIGNS = {"egress": ">", "ingress": "<", "both": "<>"}
# Of the choices of interfaces and direction. RACKTREE_CHOICES=1000 tries them all.
SAMPLE = int(os.environ.get("RACKTREE_CHOICES", 1))
# Choices that are always tried, since each needs a rule of its own.
HARD = {
    "ifb out": [(["eth0"], "egress")],
    "an ifb each way": [(["ifb0", "ifb1"], "egress"), (["ifb0", "ifb1"], "ingress")],
    "ifb in from an ingress qdisc": [(["ifb0"], "egress"), (["ifb0"], "ingress")],
    "hairpin": [(["eth0"], "both")],
    "containers": [(["port0", "eth0"], "both")],
    "containers on an overlay": [(["port0", "eth0"], "both")],
}


def choices_for(traffic, seed):
    """All interfaces in each direction, and a sample of the other choices."""
    names = sorted({hook[:-1] for one in traffic for hook in one.hooks.split()})
    subsets = [some for size in range(1, len(names)) for some in itertools.combinations(names, size)]
    others = list(itertools.product(subsets, SIGNS))
    return [(names, way) for way in SIGNS] + random.Random(seed).sample(others, min(SAMPLE, len(others)))


def total(matrix):
    return sum(counts.packets for counts in matrix.values())


@pytest.fixture
def site(network):
    return Site(network)


def build(site, layout):
    try:
        return LAYOUTS[layout](site)
    except Unsupported as reason:
        pytest.skip(str(reason))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_packet_counts_once(site, layout):
    traffic = build(site, layout)
    choices = choices_for(traffic, layout) + HARD.get(layout, [])
    captures = [Capture(site.host, "-i", ",".join(names), f"--direction={way}") for names, way in choices]
    for number, one in enumerate(traffic):
        one.sender.send_udp(one.to, flows=2, packets=3**number, source_port=20000 + 10 * number)
    counted, expected = {}, {}
    for (names, way), capture in zip(choices, captures):
        watched = {name + sign for name in names for sign in SIGNS[way]}
        crossing = [number for number, one in enumerate(traffic) if watched & set(one.hooks.split())]
        expected[*names, way] = sum(2 * 3**number for number in crossing)
        counted[*names, way] = total(capture.stop())
    assert counted == expected
    assert not [capture.log for capture in captures if "watch " in capture.log]


@pytest.mark.parametrize("method", ["auto", "clsact"])
def test_a_long_queue_that_is_set_up_while_counting(site, method):
    site.route("eth0", NEAR, site.far)
    capture = Capture(site.host, "-i", "eth0,late*", "--attach", method)
    site.add("ifb0 type ifb")
    site.host.run(*"tc qdisc add dev ifb0 root tbf rate 200kbit burst 2000 limit 100000".split())
    site.mirred("eth0", "egress", "egress redirect dev ifb0")
    site.add("late0 type ifb")
    capture.wait_for("attached to late0")
    site.host.send_udp(FAR, packets=100)
    wait_until(lambda: packets_received(site.far, "eth0") == 100, "the queue to empty")
    assert total(capture.stop()) == 100


def test_like_packets_from_an_unwatched_port_are_not_taken_for_repeats(site):
    """They differ only in their addresses, and take turns with the watched port's."""
    guest, other = (one.sender for one in build(site, "containers")[:2])
    mac = bytes.fromhex(site.host.ip("link show br0").split("link/ether ")[1].split()[0].replace(":", ""))
    capture = Capture(site.host, "-i", "port0,eth0", "--direction=both", "--group=32,128")
    with packet_socket(guest, "eth0") as first, packet_socket(other, "eth0") as second:
        for _ in range(50):
            for sender, src in (first, GUEST), (second, OTHER_GUEST):
                frame = ethernet(ip(udp(b"same", 5, 9000), src, FAR))
                sender.send(mac + frame[6:])
    assert {pair: counts.packets for pair, counts in capture.stop().items()} == {
        (GUEST, FAR): 50, (NEAR, FAR): 50
    }


def test_tcp_with_offloads_through_a_bridge_and_nat(site):
    guest = build(site, "containers")[0].sender
    site.far.sink("tcp")
    both, port = (Capture(site.host, "-i", names, "--direction=both") for names in ("port0,eth0", "port0"))
    guest.send_tcp(FAR, flows=3, packets=8, size=1 << 18)
    assert total(both.stop()) == total(port.stop()) > 4000


@pytest.mark.parametrize("way", ["egress", "ingress"])
def test_a_watched_tunnel_counts_under_its_inner_addresses_and_another_under_its_outer(site, way):
    site.route("eth0", NEAR, site.far)
    site.tunnel("tun0", "vxlan id 5 dstport 14789")
    site.tunnel("tun1", "vxlan id 6 dstport 14789", 17)
    capture = Capture(site.host, "-i", "eth0,tun0", f"--direction={way}", "--group=16,64")
    sender, end = (site.host, 2) if way == "egress" else (site.far, 1)
    inner = sender.send_udp(f"172.16.{end}.1", flows=2, packets=5)["bytes"]
    outer = sender.send_udp(f"172.17.{end}.1", packets=3)["bytes"] + 3 * 50
    assert capture.stop() == {
        ("172.16.0.0/16",) * 2: Counts(2, 10, inner), ("10.9.0.0/16",) * 2: Counts(1, 3, outer)
    }


def test_a_tunnel_packet_that_the_underlay_cuts_up_counts_once(site):
    build(site, "vxlan")
    ends = (site.host, "egress"), (site.far, "ingress")
    captures = [Capture(host, "-i", "eth0,tun0", f"--direction={way}") for host, way in ends]
    with packet_socket(site.host, "tun0") as sender:
        for _ in range(10):
            sender.send(ethernet(ip(udp(bytes(1472)))))
    assert packets_received(site.far, "eth0") == 20
    assert [capture.stop() for capture in captures] == [{A_TO_B: Counts(1, 10, 15000)}] * 2


def test_only_the_tunnel_packets_own_ipv6_fragments_are_left_out(site):
    build(site, "vxlan")
    capture = Capture(site.host, "-i", "eth0,tun0", "--direction=ingress")
    datagram = udp(struct.pack("!II", 8 << 24, 5 << 8) + ethernet(ip(udp(bytes(1472)))), dst_port=14789)
    with packet_socket(site.far, "eth0") as sender:
        for identifier, place, part in (1, 1, datagram[:800]), (1, 800, datagram[800:]), (2, 800, bytes(8)):
            sender.send(ethernet(ip(struct.pack("!BxHI", UDP, place, identifier) + part, A6, B6, 44)))
    assert capture.stop() == {
        A_TO_B: Counts(1, 1, 1500), ("fd00:1::/64", "fd00:2::/64"): Counts(0, 1, 56)
    }


def test_a_vpn_device_with_another_interface_draws_one_warning(site):
    with tun(site.host, "vpn0"):
        alone, both = (Capture(site.host, "-i", names) for names in ("vpn0,lo", "vpn0,eth0,late*"))
        site.add("late0 type ifb")
        both.wait_for("attached to late0")
    assert "warning" not in alone.log
    assert both.log.count("vpn0 is a tunnel that racktree cannot see into") == 1


def test_a_bond_with_only_some_members_draws_a_warning(site):
    build(site, "vlan on a bond")
    site.host.ip("link add eth1 master up0 type veth peer name spare")
    some, every = (Capture(site.host, "-i", names, "--direction=ingress") for names in ("up0,eth0", "up0,eth*"))
    assert "up0 is watched with its member eth0 but not eth1" in some.log
    assert "warning" not in every.log


def test_an_ifb_for_both_directions_is_exact_with_its_interface_and_warned_of_without(site):
    traffic = shaped("egress", "ingress", ifbs="00")(site)
    alone, both = (Capture(site.host, "-i", names) for names in ("ifb0", "ifb0,eth0"))
    for number, one in enumerate(traffic[:2]):
        one.sender.send_udp(one.to, packets=10**number)
    assert (total(alone.stop()), total(both.stop())) == (11, 1)
    assert "ifb0 shapes both directions of eth0" in alone.log and "shapes" not in both.log
