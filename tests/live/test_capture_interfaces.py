# SPDX-License-Identifier: MIT
"""Which interfaces and directions count, and that a packet which crosses several counts once."""

import signal

import pytest

from tests.support.capturing import A, A_TO_B, B, Capture, Counts, wait_until
from tests.support.devices import overlay, packets_received
from tests.support.marks import needs_root
from tests.support.netns import introduce

pytestmark = needs_root
B_TO_A = A_TO_B[::-1]
METHODS = ["--attach=auto", "--attach=clsact"]


def add_neighbour(network, host, name, number):
    """A host at 10.NUMBER.2.1, behind a new interface."""
    other = network.host()
    network.cable(host, name, other, "eth0")
    host.address(name, f"10.{number}.1.1/16")
    other.address("eth0", f"10.{number}.2.1/16")
    introduce((host, name), (other, "eth0"))
    other.sink("udp")
    return other


def packets(matrix):
    return {pair: counts.packets for pair, counts in matrix.items()}


def test_directions(hosts):
    a, b = hosts
    captures = [Capture(a, "-i", "eth0", f"--direction={way}") for way in ("egress", "ingress", "both")]
    a.send_udp(B, packets=3)
    b.send_udp(A, packets=5)
    assert [packets(capture.stop()) for capture in captures] == [
        {A_TO_B: 3}, {B_TO_A: 5}, {A_TO_B: 3, B_TO_A: 5}
    ]


def test_a_mirror_port_draws_a_warning(hosts):
    a, b = hosts
    capture = Capture(b, "-i", "eth0")
    a.send_udp(B, packets=50)
    assert capture.stop() == {}
    assert "50 packets came in and 0 went out" in capture.log
    assert "--direction ingress" in capture.log


def test_names_lists_and_patterns(network):
    host = network.host()
    for number, name in enumerate(["eth0", "eth1", "wan0"]):
        add_neighbour(network, host, name, number)
    host.ip("link property add dev wan0 altname uplink")
    choices = [["-i", "eth0", "-i", "wan0"], ["-i", "eth1,uplink"], ["-i", "eth*", "-i", "eth0"]]
    captures = [Capture(host, *choice) for choice in choices]
    for number in range(3):
        host.send_udp(f"10.{number}.2.1", packets=10**number)
    assert [sum(packets(capture.stop()).values()) for capture in captures] == [101, 110, 11]
    assert "capturing on eth0, eth1 " in captures[2].log


@pytest.mark.parametrize("method", METHODS)
def test_interfaces_come_and_go(network, method):
    host = network.host()
    capture = Capture(host, "-i", "eth*", method)
    assert "no interface matches 'eth*' yet" in capture.log
    for life in 1, 2:
        add_neighbour(network, host, "eth0", 0)
        capture.wait_for("attached to eth0", life)
        host.send_udp(B, packets=10)
        host.ip("link delete eth0")
        capture.wait_for("eth0 is gone", life)

    add_neighbour(network, host, "eth1", 1)
    capture.wait_for("attached to eth1")
    host.ip("link set eth1 down", "link set eth1 name wan0", "link set wan0 up")
    capture.wait_for("eth1 is gone")
    host.send_udp("10.1.2.1")
    assert packets(capture.stop()) == {A_TO_B: 20}


@pytest.mark.parametrize("method", METHODS)
def test_an_interface_replaced_unnoticed_under_the_same_index(network, method):
    host = network.host()
    create = "link add eth0 index 50 up type veth peer name peer"
    host.ip(create)
    capture = Capture(host, "-i", "eth0", method)
    capture.process.send_signal(signal.SIGSTOP)
    host.ip("link delete eth0", create, "link set peer up", f"address add {A}/16 dev eth0")
    host.ip(f"neighbour add {B} lladdr 02:00:00:00:00:01 dev eth0")
    capture.process.send_signal(signal.SIGCONT)
    capture.wait_for("attached to eth0")
    host.send_udp(B, packets=4)
    assert packets(capture.stop()) == {A_TO_B: 4}


def put_bridge_on_eth0(a, b):
    a.ip("address flush dev eth0")
    a.bridge("br0", "eth0")
    a.address("br0", f"{A}/16")
    introduce((a, "br0"), (b, "eth0"))


def test_a_bridge_and_its_port_count_once(hosts):
    a, b = hosts
    put_bridge_on_eth0(a, b)
    ways = ("egress", "ingress", "both")
    captures = [Capture(a, "-i", "br0,eth0", f"--direction={way}") for way in ways]
    out = Counts(5, 50, a.send_udp(B, flows=5, packets=10)["bytes"])
    back = Counts(3, 12, b.send_udp(A, flows=3, packets=4)["bytes"])
    assert [capture.stop() for capture in captures] == [
        {A_TO_B: out}, {B_TO_A: back}, {A_TO_B: out, B_TO_A: back}
    ]
    assert "50 seen a second time" in captures[0].log


def test_once_although_queued_and_segmented_between_the_two(hosts):
    a, b = hosts
    put_bridge_on_eth0(a, b)
    a.run("ethtool", "-K", "br0", "tx-udp-segmentation", "off")
    a.run(*"tc qdisc add dev br0 root tbf rate 4mbit burst 3000 limit 1000000".split())
    capture = Capture(a, "-i", "br0,eth0", "--window=100ms")
    sent = a.send_udp(B, packets=20, size=10000, segment=1000)
    wait_until(lambda: packets_received(b, "eth0") >= 200, "the queue to empty")
    assert capture.stop()[A_TO_B][1:] == (200, sent["bytes"])


def test_once_under_load_across_windows(hosts):
    a, b = hosts
    put_bridge_on_eth0(a, b)
    capture = Capture(a, "-i", "*", "--direction=both", "--window=100ms")
    sent = a.send_udp(B, flows=50, packets=10**6, seconds=1)
    assert capture.stop()[A_TO_B][1:] == (sent["packets"], sent["bytes"])


def test_bridged_traffic_counts_once_and_is_not_missed(network):
    switch, a, b = network.switch(), network.host(), network.host()
    network.plug(a, switch, f"{A}/16")
    network.plug(b, switch, f"{B}/16")
    introduce((a, "eth0"), (b, "eth0"))
    b.sink("udp")
    captures = [Capture(switch, "-i", "*", f"--direction={way}") for way in ("egress", "both")]
    a.send_udp(B, flows=2, packets=10)
    assert [packets(capture.stop()) for capture in captures] == [{A_TO_B: 20}] * 2


@pytest.mark.parametrize("translated", [False, True])
def test_a_routed_packet_counts_once(network, translated):
    router = network.host()
    a, b = (add_neighbour(network, router, f"eth{number}", number) for number in (0, 1))
    router.sysctl("net/ipv4/ip_forward=1")
    a.ip("route add default via 10.0.1.1")
    if translated:
        rules = "table ip t { chain c { type nat hook postrouting priority 100; masquerade; }; }"
        router.run("nft", rules)
    capture = Capture(router, "-i", "eth0,eth1", "--direction=both")
    a.send_udp("10.1.2.1", flows=3, packets=10)
    assert packets(capture.stop()) == {("10.0.2.0/24", "10.1.2.0/24"): 30}
    assert packets_received(b, "eth0") == 30


def test_a_flow_that_moves_to_a_parallel_interface_loses_nothing(network):
    host = network.host()
    for number in 0, 1:
        add_neighbour(network, host, f"eth{number}", number)
    capture = Capture(host, "-i", "eth*", "--direction=both")
    for number in 0, 1, 0:
        host.ip(f"route replace 10.9.0.0/16 via 10.{number}.2.1")
        host.send_udp("10.9.0.1", packets=5, **{"from": A})
    assert capture.stop()["10.0.1.0/24", "10.9.0.0/24"][:2] == (1, 15)


@pytest.mark.parametrize("flags", [[], ["--decap"]])
def test_a_tunnel_and_its_underlay_count_once(hosts, flags):
    a, b = hosts
    overlay(a, A, b, B)
    capture = Capture(a, "-i", "vxlan0,eth0", *flags)
    a.send_udp("172.16.2.1", flows=2, packets=10)
    a.send_udp(B, packets=3)
    assert packets(capture.stop()) == {("172.16.1.0/24", "172.16.2.0/24"): 20, A_TO_B: 3}


def test_loopback_counts_once(network):
    host = network.host()
    host.sink("udp")
    capture = Capture(host, "-i", "lo", "--direction=both")
    host.send_udp("127.0.0.1", packets=7)
    assert packets(capture.stop()) == {("127.0.0.0/24", "127.0.0.0/24"): 7}
