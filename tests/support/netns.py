# SPDX-License-Identifier: MIT
"""Networks of namespaces for tests, benchmarks and demos.

A namespace here has no name and no route out. It lives as long as this process holds its
descriptor, and what was started in it is killed when this process ends, so nothing stays behind
even after `kill -9`.

    with Network() as network:
        a, b = network.host(), network.host()
        network.cable(a, "eth0", b, "eth0")
        a.address("eth0", "10.0.1.1/16")
        b.address("eth0", "10.0.2.1/16")
        a.send_udp("10.0.2.1", flows=10, packets=5)
"""

import ctypes
import itertools
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tests.support.product import TOOLS

TRAFFIC = TOOLS / "traffic"
_CLONE_NEWNET = 0x40000000
_OWN_NAMESPACE = "/proc/thread-self/ns/net"
_libc = ctypes.CDLL(None, use_errno=True)
_ENVIRONMENT = {"PATH": os.environ.get("PATH", "") + ":/usr/sbin:/sbin"}


def _check(result: int, call: str) -> None:
    if result != 0:
        raise OSError(ctypes.get_errno(), f"{call}: {os.strerror(ctypes.get_errno())}")


@contextmanager
def _coming_back() -> Iterator[None]:
    home = os.open(_OWN_NAMESPACE, os.O_RDONLY)
    try:
        yield
    finally:
        _libc.setns(home, _CLONE_NEWNET)
        os.close(home)


class Host:
    """One network namespace, with loopback up. IPv6 is off until an interface gets an address."""

    def __init__(self) -> None:
        with _coming_back():
            _check(_libc.unshare(_CLONE_NEWNET), "unshare")
            self._descriptor = os.open(_OWN_NAMESPACE, os.O_RDONLY)
        self._processes: list["subprocess.Popen[str]"] = []
        # What `ip link ... netns` and `nsenter --net=` take.
        self.path = f"/proc/{os.getpid()}/fd/{self._descriptor}"
        for setting in ("disable_ipv6=1", "accept_dad=0", "router_solicitations=0", "addr_gen_mode=1"):
            self.sysctl(f"net/ipv6/conf/default/{setting}")
        self.sysctl("net/ipv4/conf/all/rp_filter=0")
        self.sysctl("net/ipv4/conf/default/rp_filter=0")
        self.ip("link set lo up")

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Moves this thread here. Sockets and processes made meanwhile stay here."""
        with _coming_back():
            _check(_libc.setns(self._descriptor, _CLONE_NEWNET), "setns")
            yield

    def sysctl(self, setting: str) -> None:
        """Takes `net/ipv4/ip_forward=1`."""
        name, value = setting.split("=")
        with self.entered():
            Path("/proc/sys", name).write_text(value)

    def start(self, *command: object, **options: Any) -> "subprocess.Popen[str]":
        """Starts a program, which ends with the network or this thread. `options` go to Popen."""
        options.setdefault("stdin", subprocess.DEVNULL)
        options.setdefault("env", os.environ | _ENVIRONMENT)
        with self.entered():
            process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", *map(str, command)], encoding="utf-8", **options
            )
        self._processes.append(process)
        return process

    def run(self, *command: object, input: str = "", timeout: float = 60) -> str:
        """Runs a program to its end and returns its output. Raises if it fails."""
        pipe = subprocess.PIPE
        process = self.start(*command, stdin=pipe, stdout=pipe, stderr=pipe)
        output, errors = process.communicate(input, timeout)
        self._processes.remove(process)
        if process.returncode != 0:
            raise RuntimeError(f"{' '.join(map(str, command))} failed: {errors.strip()} {input}")
        return output

    def ip(self, *lines: str) -> str:
        """Runs each line as an `ip` command."""
        return self.run("ip", "-batch", "-", input="\n".join(lines) + "\n")

    def address(self, interface: str, *addresses: str) -> None:
        """Adds addresses such as 10.0.1.1/16 or fd00:1::1/16, usable at once."""
        if any(":" in address for address in addresses):
            self.sysctl(f"net/ipv6/conf/{interface}/disable_ipv6=0")
        self.ip(*(f"address add {address} dev {interface}" for address in addresses))

    def bridge(self, name: str, *ports: str) -> None:
        """Without snooping, a bridge sends no IGMP of its own."""
        self.ip(
            f"link add {name} up type bridge mcast_snooping 0",
            *(f"link set {port} master {name}" for port in ports),
        )

    def sink(self, protocol: str, port: int = 9000, seconds: int = 300) -> "subprocess.Popen[str]":
        """Starts a `udp` or `tcp` sink on every address, and waits until it listens.

        Without one, datagrams draw ICMP errors, which are traffic too.
        """
        process = self.start(
            TRAFFIC, f"{protocol}-sink", "--port", port, "--seconds", seconds, stdout=subprocess.PIPE
        )
        if process.stdout is None or process.stdout.readline() != "listening\n":
            raise RuntimeError(f"the {protocol} sink did not start")
        return process

    def send_udp(self, to: str, **options: object) -> dict[str, int]:
        """Runs `traffic udp`, whose options these are, and returns what it says it sent."""
        return sent_totals(self.run(*traffic_command("udp", to, **options)))

    def send_tcp(self, to: str, **options: object) -> dict[str, int]:
        """Runs `traffic tcp`, whose options these are, and returns what it says it sent."""
        return sent_totals(self.run(*traffic_command("tcp", to, **options)))

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.wait()
            for stream in (process.stdin, process.stdout, process.stderr):
                if stream is not None:
                    stream.close()
        os.close(self._descriptor)


def traffic_command(mode: str, to: str, **options: object) -> list[object]:
    """A command line for tests/tools/traffic.c, to start in the background."""
    flags = (f"--{name.replace('_', '-')}={value}" for name, value in options.items())
    return [TRAFFIC, mode, "--to", to, *flags]


def sent_totals(output: str) -> dict[str, int]:
    """Reads the sender's `packets=50 bytes=4600 nanoseconds=1200`."""
    return {name: int(value) for name, value in (word.split("=") for word in output.split())}


class Network:
    """Hosts that end together."""

    def __init__(self) -> None:
        self._hosts: list[Host] = []
        self._ports = itertools.count()

    def host(self) -> Host:
        self._hosts.append(Host())
        return self._hosts[-1]

    def switch(self) -> Host:
        """A host that is only a bridge, for `plug`."""
        switch = self.host()
        switch.bridge("br0")
        return switch

    def cable(self, one: Host, name: str, other: Host, other_name: str) -> None:
        """Joins two hosts with a veth pair, and brings both ends up."""
        one.ip(f"link add {name} type veth peer name {other_name} netns {other.path}")
        other.ip(f"link set {other_name} up")
        one.ip(f"link set {name} up")

    def plug(self, host: Host, switch: Host, *addresses: str, name: str = "eth0") -> None:
        """Cables a host to a switch, and gives it addresses."""
        port = f"port{next(self._ports)}"
        self.cable(host, name, switch, port)
        switch.ip(f"link set {port} master br0")
        host.address(name, *addresses)

    def close(self) -> None:
        while self._hosts:
            self._hosts.pop().close()

    def __enter__(self) -> "Network":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def introduce(*ends: tuple[Host, str]) -> None:
    """Tells each (host, interface) the others' link addresses for good.

    No packet then waits for ARP or is dropped while waiting, and IPv6 sends no solicitations.
    """
    known = []
    for host, interface in ends:
        link = host.run("ip", "-brief", "link", "show", "dev", interface).split()[2]
        addresses = host.run("ip", "-brief", "address", "show", "dev", interface).split()[2:]
        known += [(host, address.split("/")[0], link) for address in addresses]
    for host, interface in ends:
        host.ip(
            *(
                f"neighbour replace {address} lladdr {link} dev {interface} nud permanent"
                for owner, address, link in known
                if owner is not host
            )
        )
