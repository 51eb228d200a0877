# SPDX-License-Identifier: MIT
"""What a collector costs a sender over veth, and a million live flows among 10,000 racks."""

import os
import random
import statistics
import struct
import sys
import tempfile
import time
from pathlib import Path

from tests.support.bench import report, status
from tests.support.capturing import B, LOST, Capture, two_hosts
from tests.support.devices import packet_socket
from tests.support.frames import ethernet, ip, udp
from tests.support.netns import Host, Network
from tests.support.product import RELEASE

ROUNDS, PACKETS = 11, 200_000
FAR = "10.128.0.0"
RACKS, FLOWS = 10_000, 1_000_000


def capture_on(host: Host, *arguments: object) -> Capture:
    return Capture(host, "-i", "eth0", *arguments, program=[RELEASE], defaults=[])


def rate(host: Host, flows: int, packets: int = PACKETS) -> float:
    """Each flow has a destination of its own, so one socket sends them all."""
    sent = host.send_udp(FAR, targets=flows, packets=packets // flows, size=18)
    return 1e9 * sent["packets"] / sent["nanoseconds"]


def flat_out(host: Host, flows: int, least: float) -> None:
    """Each collector first sees every flow once, untimed."""
    bare, watched, counted = [], [], []
    for _ in range(ROUNDS):
        before = rate(host, flows)
        capture = capture_on(host, "--window=0")
        rate(host, flows, flows)
        watched.append(rate(host, flows))
        counted.append(tuple(map(sum, zip(*capture.stop().values())))[:2])
        bare.append((before + rate(host, flows)) / 2)
    share = statistics.median(one / other for one, other in zip(watched, bare))
    exact = counted.count((flows, flows + PACKETS))
    report(
        share >= least and exact == ROUNDS,
        f"small UDP packets over veth, sent flat out in {flows:,} flow{'s' * (flows > 1)}",
        f"at least {least:.0%} of the rate without racktree, and exact counts",
        f"{statistics.median(watched):,.0f} a second against {statistics.median(bare):,.0f}: "
        f"{share:.1%}; flows and packets exact in {exact} of {ROUNDS} runs",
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
        host, receiver = two_hosts(network)
        host.ip(f"route add {FAR}/9 via {B}")
        receiver.ip(f"route add local {FAR}/9 dev lo")
        flat_out(host, 1, 0.9)
        flat_out(host, 200_000, 0.92)
        million_flows(host)
    return status()


if __name__ == "__main__":
    sys.exit(main())
