# SPDX-License-Identifier: MIT
"""What a collector costs a sender over veth, and a million live flows among 10,000 racks."""

import os
import random
import statistics
import struct
import sys
import tempfile
import time
from ipaddress import IPv4Address
from pathlib import Path

from tests.support.bench import report, status
from tests.support.capturing import B, LOST, Capture, Counts, two_hosts
from tests.support.devices import packet_socket
from tests.support.frames import ethernet, ip, udp
from tests.support.netns import Host, Network
from tests.support.product import RELEASE

BURSTS, BURST = 200, 10_000
FAR = IPv4Address("10.128.0.0")
RACKS, FLOWS = 10_000, 1_000_000


def capture_on(host: Host, *arguments: object) -> Capture:
    return Capture(host, "-i", "eth0", *arguments, program=[RELEASE], defaults=[])


def sender(network: Network) -> Host:
    """A host whose neighbour takes every address from FAR on."""
    host, receiver = two_hosts(network)
    host.ip(f"route add {FAR}/9 via {B}")
    receiver.ip(f"route add local {FAR}/9 dev lo")
    return host


def burst_rate(host: Host, flows: int, burst: int) -> float:
    """Each flow has a destination of its own, and each burst goes on where the last one ended."""
    targets = min(flows, BURST)
    first = str(FAR + burst * BURST % flows)
    sent = host.send_udp(first, targets=targets, packets=BURST // targets, size=18)
    return 1e9 * sent["packets"] / sent["nanoseconds"]


def flat_out(bare: Host, watched: Host, flows: int, least: float) -> None:
    """The two hosts take turns in short bursts, so that a busy machine slows both alike."""
    capture = capture_on(watched, "--window=0")
    pairs = [(burst_rate(watched, flows, n), burst_rate(bare, flows, n)) for n in range(BURSTS)]
    counted = Counts(*map(sum, zip(*capture.stop().values())))
    share = statistics.median(one / other for one, other in pairs)
    ours, baseline = map(statistics.median, zip(*pairs))
    report(
        share >= least and counted[:2] == (flows, BURSTS * BURST),
        f"small UDP packets over veth, sent flat out in {flows:,} flow{'s' * (flows > 1)}",
        f"at least {least:.0%} of the rate without racktree, and exact counts",
        f"{ours:,.0f} a second against {baseline:,.0f}: {share:.1%}; counted "
        f"{counted.packets:,} of {BURSTS * BURST:,} packets, and {counted.flows:,} of the flows",
    )


def kernel_megabytes(capture: Capture) -> float:
    """What the kernel charges for the maps and programs. Exact from Linux 6.4."""
    files = Path(f"/proc/{capture.process.pid}/fdinfo").iterdir()
    lines = (line.split() for file in files for line in file.read_text().splitlines())
    return sum(int(words[1]) for words in lines if words[0] == "memlock:") / 1e6


def send_flows(host: Host) -> None:
    """Each flow is one packet between two random racks, so nearly each has a pair of its own."""
    chance = random.Random(1)
    frame = bytearray(ethernet(ip(udp())))
    with packet_socket(host, "eth0") as sender:
        for flow in range(FLOWS):
            src, dst = (10 << 24 | chance.randrange(RACKS) << 8 | 1 for _ in range(2))
            struct.pack_into("!III", frame, 26, src, dst, flow)
            sender.send(frame)


def million_flows(host: Host) -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as racks:
        racks.writelines(f"10.{rack >> 8}.{rack & 255}.0/24,r{rack}\n" for rack in range(RACKS))
        racks.flush()
        capture = capture_on(host, "--window=0", "--racks", racks.name)
    idle = kernel_megabytes(capture)
    send_flows(host)
    full = kernel_megabytes(capture)
    began = time.monotonic()
    capture.process.terminate()
    capture.process.wait()
    closing = time.monotonic() - began
    matrix = capture.finish()
    flows, packets, _ = map(sum, zip(*matrix.values()))
    report(
        flows == packets == FLOWS and LOST not in matrix and "warning" not in capture.log,
        "1,000,000 live flows among 10,000 racks, with the default maps",
        "nothing lost",
        f"{flows:,} flows in {len(matrix):,} pairs, closed and written in {closing:.1f} s; "
        f"kernel memory {idle:.0f} MB idle, {full:.0f} MB full",
    )


def main() -> int:
    if os.geteuid() != 0:
        print("skip  live capture: network namespaces and eBPF need root")
        return 0
    with Network() as network:
        bare, watched = sender(network), sender(network)
        flat_out(bare, watched, 1, 0.9)
        flat_out(bare, watched, 200_000, 0.92)
        million_flows(watched)
    return status()


if __name__ == "__main__":
    sys.exit(main())
