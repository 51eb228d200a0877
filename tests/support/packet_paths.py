# SPDX-License-Identifier: MIT
"""Hosts on which one packet crosses several hooks, each with the hooks that its traffic crosses."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from tests.support.netns import Host, Network, introduce

NEAR, FAR = "10.9.0.1", "10.9.0.2"
GATEWAY, GUEST, OTHER_GUEST = "10.1.0.1", "10.1.0.2", "10.1.0.3"


class Unsupported(Exception):
    """This kernel lacks a kind of device."""


class Traffic(NamedTuple):
    sender: Host
    to: str
    hooks: str  # "eth0< eth1>" comes in by eth0 and goes out by eth1


class Site:
    """The host that is watched, with `far` behind eth0."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.host = network.host()
        self.host.sink("udp")
        self.host.sysctl("net/ipv4/ip_forward=1")
        for interface in "all", "default":
            self.host.sysctl(f"net/ipv4/conf/{interface}/send_redirects=0")
        self.far = self.neighbour("eth0", FAR)

    def neighbour(self, interface: str, address: str) -> Host:
        other = self.network.host()
        self.network.cable(self.host, interface, other, "eth0")
        other.address("eth0", f"{address}/24")
        other.sink("udp")
        return other

    def route(self, interface: str, address: str, *neighbours: Host) -> None:
        """Makes an interface the gateway of the hosts behind it."""
        self.host.address(interface, f"{address}/24")
        introduce((self.host, interface), *((other, "eth0") for other in neighbours))
        for other in neighbours:
            other.ip(f"route replace default via {address}")

    def add(self, device: str, host: Host | None = None) -> None:
        try:
            (host or self.host).ip(f"link add {device}", f"link set {device.split()[0]} up")
        except RuntimeError as error:
            if "Unknown device type" not in str(error):
                raise
            raise Unsupported(f"this kernel cannot add {device}") from error

    def mirred(self, interface: str, side: str, action: str) -> None:
        """`side` is ingress or egress, or the older way of filtering either."""
        older = {"old egress": ("root handle 1: htb", "parent 1:"), "old ingress": ("ingress", "parent ffff:")}
        qdisc, parent = older.get(side, ("clsact", side))
        script = (
            f"qdisc replace dev {interface} {qdisc}\nfilter add dev {interface} {parent} prio 10 "
            f"protocol ip u32 match u32 0 0 action mirred {action}\n"
        )
        self.host.run("tc", "-batch", "-", input=script)

    def translate(self, hook: str, rule: str) -> None:
        chain = f"chain {hook} {{ type nat hook {hook} priority 100; {rule}; }}"
        self.host.run("nft", f"table ip nat {{ {chain}; }}")

    def guests(self) -> tuple[Host, Host]:
        """Two hosts behind the bridge br0."""
        guests = self.neighbour("port0", GUEST), self.neighbour("port1", OTHER_GUEST)
        self.host.bridge("br0", "port0", "port1")
        self.route("br0", GATEWAY, *guests)
        return guests

    def tunnel(self, name: str, kind: str, net: int = 16, under: tuple[str, str] = (NEAR, FAR)) -> str:
        """Joins host and far as 172.NET.1.1 and 172.NET.2.1, and returns the second."""
        for number, (host, remote) in enumerate([(self.host, under[1]), (self.far, under[0])], 1):
            self.add(f"{name} type {kind} remote {remote}", host)
            host.address(name, f"172.{net}.{number}.1/16")
        if "link/ether" in self.host.ip(f"link show {name}"):
            introduce((self.host, name), (self.far, name))
        return f"172.{net}.2.1"


Layout = Callable[[Site], list[Traffic]]


def shaped(*sides: str, ifbs: str = "01") -> Layout:
    def build(site: Site) -> list[Traffic]:
        site.route("eth0", NEAR, site.far)
        guest = site.neighbour("port0", GUEST)
        site.route("port0", GATEWAY, guest)
        out, back = "eth0>", "eth0<"
        for number in sorted(set(ifbs[: len(sides)])):
            site.add(f"ifb{number} type ifb")
        for side, number in zip(sides, ifbs):
            site.mirred("eth0", side, f"egress redirect dev ifb{number}")
            if side.endswith("ingress"):
                back += f" ifb{number}<"
            else:
                out += f" ifb{number}>"
        return [
            Traffic(site.host, FAR, out),
            Traffic(site.far, NEAR, back),
            Traffic(guest, FAR, f"port0< {out}"),
            Traffic(site.far, GUEST, f"{back} port0>"),
        ]

    return build


def shaped_bridge(site: Site) -> list[Traffic]:
    site.host.bridge("br0", "eth0")
    site.route("br0", NEAR, site.far)
    site.add("ifb0 type ifb")
    site.mirred("br0", "egress", "egress redirect dev ifb0")
    return [Traffic(site.host, FAR, "br0> ifb0> eth0>"), Traffic(site.far, NEAR, "eth0< br0<")]


def mirrored(side: str, action: str) -> Layout:
    def build(site: Site) -> list[Traffic]:
        site.route("eth0", NEAR, site.far)
        site.neighbour("mon0", GUEST)
        site.mirred("eth0", side, f"{action} dev mon0")
        copy = "mon0<" if action.startswith("ingress") else "mon0>"
        if side == "egress":
            return [Traffic(site.host, FAR, f"eth0> {copy}"), Traffic(site.far, NEAR, "eth0<")]
        return [Traffic(site.host, FAR, "eth0>"), Traffic(site.far, NEAR, f"eth0< {copy}")]

    return build


def hairpin(site: Site) -> list[Traffic]:
    site.host.bridge("br0", "eth0")
    site.route("br0", NEAR, site.far)
    with suppress(FileNotFoundError):  # or the bridge would send translated packets on by itself
        site.host.sysctl("net/bridge/bridge-nf-call-iptables=0")
    mac = site.far.ip("link show eth0").split("link/ether ")[1].split()[0]
    site.host.ip("route add 10.7.0.0/24 dev br0", f"neighbour add 10.7.0.1 lladdr {mac} dev br0")
    site.translate("prerouting", "ip daddr 10.8.0.1 dnat to 10.7.0.1")
    site.translate("postrouting", "ct status dnat masquerade")
    return [Traffic(site.far, to, "eth0< br0< br0> eth0>") for to in ("10.7.0.1", "10.8.0.1")]


def containers(site: Site) -> list[Traffic]:
    site.route("eth0", NEAR, site.far)
    guest, other = site.guests()
    site.translate("postrouting", "oifname eth0 masquerade")
    site.translate("prerouting", f"ip daddr 10.8.0.1 dnat to {GUEST}")
    return [
        Traffic(guest, GATEWAY, "port0< br0<"),
        Traffic(other, FAR, "port1< br0< eth0>"),
        Traffic(guest, FAR, "port0< br0< eth0>"),
        Traffic(guest, OTHER_GUEST, "port0< port1>"),
        Traffic(site.far, "10.8.0.1", "eth0< br0> port0>"),
    ]


def containers_on_an_overlay(site: Site) -> list[Traffic]:
    site.route("eth0", NEAR, site.far)
    guest, _ = site.guests()
    there = site.tunnel("tun0", "vxlan id 5 dstport 14789")
    site.far.ip("route add 10.8.0.0/24 via 172.16.1.1")
    site.translate("postrouting", "oifname tun0 masquerade")
    site.translate("prerouting", f"ip daddr 10.8.0.1 dnat to {GUEST}")
    return [
        Traffic(guest, there, "port0< br0< tun0> eth0>"),
        Traffic(site.far, "10.8.0.1", "eth0< tun0< br0> port0>"),
    ]


def stacked(*devices: str) -> Layout:
    """Each device, such as "{} link {} type macvlan", is made on top of the one before."""

    def build(site: Site) -> list[Traffic]:
        names = ["eth0", *(f"up{number}" for number in range(len(devices)))]
        for lower, name, device in zip(names, names[1:], devices):
            site.add(device.format(name, lower))
            if "link" not in device:
                site.host.ip(*(f"link set {lower} {step}" for step in ("down", f"master {name}", "up")))
            elif " vlan " in device:
                site.far.ip("address flush eth0", "link set eth0 down", "link set eth0 name trunk")
                site.far.ip("link set trunk up")
                site.add(device.format("eth0", "trunk"), site.far)
                site.far.address("eth0", f"{FAR}/24")
        site.route(names[-1], NEAR, site.far)
        return [
            Traffic(site.host, FAR, " ".join(f"{name}>" for name in names)),
            Traffic(site.far, NEAR, " ".join(f"{name}<" for name in names)),
        ]

    return build


def tunnelled(kind: str) -> Layout:
    def build(site: Site) -> list[Traffic]:
        site.route("eth0", NEAR, site.far)
        there = site.tunnel("tun0", kind)
        return [
            Traffic(site.host, there, "tun0> eth0>"),
            Traffic(site.far, "172.16.1.1", "eth0< tun0<"),
            Traffic(site.host, FAR, "eth0>"),
        ]

    return build


def tunnel_in_a_tunnel(site: Site) -> list[Traffic]:
    site.route("eth0", NEAR, site.far)
    middle = site.tunnel("tun0", "vxlan id 5 dstport 14789")
    there = site.tunnel("tun1", "vxlan id 6 dstport 4789", 17, ("172.16.1.1", middle))
    return [
        Traffic(site.host, there, "tun1> tun0> eth0>"),
        Traffic(site.far, "172.17.1.1", "eth0< tun0< tun1<"),
    ]


def tunnel_over_a_local_pair(site: Site) -> list[Traffic]:
    """The underlay is a veth pair whose other end is in a bridge on the same host."""
    site.host.ip("link add in0 up type veth peer name out0", "link set out0 up")
    site.host.bridge("br0", "eth0", "out0")
    site.route("in0", NEAR, site.far)
    there = site.tunnel("tun0", "vxlan id 5 dstport 14789")
    return [
        Traffic(site.host, there, "tun0> in0> out0< eth0>"),
        Traffic(site.far, "172.16.1.1", "eth0< out0> in0< tun0<"),
    ]


def bridged_tunnel(site: Site) -> list[Traffic]:
    site.route("eth0", NEAR, site.far)
    there = site.tunnel("tun0", "vxlan id 5 dstport 14789")
    site.host.ip("address flush tun0")
    site.host.bridge("br0", "tun0")
    site.host.address("br0", "172.16.1.1/16")
    introduce((site.host, "br0"), (site.far, "tun0"))
    return [
        Traffic(site.host, there, "br0> tun0> eth0>"),
        Traffic(site.far, "172.16.1.1", "eth0< tun0< br0<"),
    ]


LAYOUTS: dict[str, Layout] = {
    "ifb out": shaped("egress"),
    "ifb out from a root qdisc": shaped("old egress"),
    "ifb in": shaped("ingress"),
    "ifb in from an ingress qdisc": shaped("old ingress"),
    "an ifb each way": shaped("egress", "ingress"),
    "ifb on a bridge": shaped_bridge,
    "mirror of what goes out": mirrored("egress", "egress mirror"),
    "mirror of what comes in": mirrored("ingress", "egress mirror"),
    "redirect out": mirrored("egress", "egress redirect"),
    "redirect in": mirrored("ingress", "ingress redirect"),
    "hairpin": hairpin,
    "containers": containers,
    "containers on an overlay": containers_on_an_overlay,
    "macvlan on a bridge": stacked("{} type bridge mcast_snooping 0", "{} link {} type macvlan"),
    "vlan on a bond": stacked("{} type bond", "{} link {} type vlan id 5"),
    "vxlan": tunnelled("vxlan id 5 dstport 14789"),
    "geneve": tunnelled("geneve id 5 dstport 16081"),
    "gre": tunnelled("gre"),
    "gretap": tunnelled("gretap"),
    "ipip": tunnelled("ipip"),
    "tunnel in a tunnel": tunnel_in_a_tunnel,
    "tunnel over a local pair": tunnel_over_a_local_pair,
    "bridged tunnel": bridged_tunnel,
}
