# SPDX-License-Identifier: MIT
"""The live half of scripts/demo: `watch` on a switch whose traffic shifts part-way."""

import json
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

from tests.support.netns import Host, Network, introduce, traffic_command
from tests.support.product import RACKTREE, privileged

RACKS, HOSTS_A_RACK = 8, 2
# Pairs of racks that talk: first around two storage racks, then across them.
BEFORE = [(1, 2), (1, 3), (1, 4), (5, 8), (6, 8), (7, 8)]
AFTER = [(2, 7), (2, 6), (3, 4), (4, 5)]
STEADY_WINDOWS, PATIENCE_SECONDS = 4, 20

Hosts = dict[tuple[int, int], Host]


def address(rack: int, host: int) -> str:
    return f"10.0.{rack}.{host}"


def wire(network: Network) -> tuple[Host, Hosts]:
    switch = network.switch()
    hosts = {
        (rack, number): network.host()
        for rack in range(1, RACKS + 1)
        for number in range(1, HOSTS_A_RACK + 1)
    }
    for place, host in hosts.items():
        network.plug(host, switch, f"{address(*place)}/16")
        host.sink("udp" if place[1] == 1 else "tcp", seconds=3 * PATIENCE_SECONDS)
    introduce(*((host, "eth0") for host in hosts.values()))
    return switch, hosts


def start_traffic(hosts: Hosts, pairs: list[tuple[int, int]]) -> list["subprocess.Popen[str]"]:
    """In each rack one host speaks UDP and the other TCP."""
    print("\nTraffic now runs between " + ", ".join(f"r{a}-r{b}" for a, b in pairs), flush=True)
    senders = []
    for index, (src, dst) in enumerate(pairs):
        for number, protocol, flows in ((1, "udp", 20), (2, "tcp", 1)):
            command = traffic_command(
                protocol, address(dst, number), flows=flows, packets=10_000, size=512, rate=200,
                seconds=PATIENCE_SECONDS, source_port=20_000 + 100 * index,
            )
            senders.append(hosts[src, number].start(*command, stdout=subprocess.DEVNULL))
    return senders


def stop(processes: list["subprocess.Popen[str]"]) -> None:
    for process in processes:
        process.terminate()
        process.wait()


def actions(state: Path) -> list[str]:
    log = state / "decisions.jsonl"
    whole_lines = log.read_text().split("\n")[:-1] if log.exists() else []
    return [json.loads(line)["action"] for line in whole_lines]


def wait_for(watch: "subprocess.Popen[str]", state: Path, wanted: list[str]) -> None:
    """Until the next decisions hold `wanted` in a row."""
    seen, deadline = len(actions(state)), time.monotonic() + PATIENCE_SECONDS
    while " ".join(wanted) not in " ".join(actions(state)[seen:]):
        if watch.poll() is not None or time.monotonic() > deadline:
            sys.exit(f"demo: watch did not decide to {', '.join(wanted)}")
        time.sleep(0.05)


def run_lab(folder: Path) -> None:
    racks, state = folder / "lab-racks.csv", folder / "lab"
    racks.write_text("".join(f"{address(rack, 0)}/24,r{rack}\n" for rack in range(1, RACKS + 1)))
    shutil.rmtree(state, ignore_errors=True)
    with Network() as network:
        switch, hosts = wire(network)
        print(f"{len(hosts)} hosts in {RACKS} racks, in network namespaces around one switch.")
        senders = start_traffic(hosts, BEFORE)
        arguments = ["watch", "-i", "port*", "--direction", "ingress", "--racks", str(racks),
                     "--window", "1s", "-k", "2", "--state", str(state)]
        print(f"$ racktree {shlex.join(arguments)}", flush=True)
        watch = switch.start(RACKTREE, *arguments)
        wait_for(watch, state, ["keep"] * STEADY_WINDOWS)

        stop(senders)
        senders = start_traffic(hosts, AFTER)
        wait_for(watch, state, ["change", "keep"])
        watch.send_signal(signal.SIGINT)
        if watch.wait(PATIENCE_SECONDS) != 0:
            sys.exit("demo: watch failed")
        # A sender that outlived its sink would print an error.
        stop(senders)
    print("\nwatch kept its tree under steady traffic, and changed it once the shift paid for that.")
    print(f"Its topology, decisions and timeline page are in {state}")


if __name__ == "__main__":
    if privileged():
        run_lab(Path(sys.argv[1]))
    else:
        print("Skipped: the lab's network namespaces and eBPF need root. Try: sudo scripts/demo")
