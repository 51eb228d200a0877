# SPDX-License-Identifier: MIT
"""`watch -i`, on a veth pair between two namespaces."""

import re
import signal
import subprocess

import pytest

from tests.support.capturing import PATIENCE, two_hosts, wait_until
from tests.support.marks import needs_root
from tests.support.netns import Network, introduce
from tests.support.product import RACKTREE
from tests.support.watching import daemon, decisions, topology

pytestmark = needs_root
PEERS = [f"10.0.{rack}.1" for rack in range(2, 9)]


@pytest.fixture
def sender():
    with Network() as network:
        a, b = two_hosts(network)
        b.address("eth0", *(f"{peer}/16" for peer in PEERS[1:]))
        introduce((a, "eth0"), (b, "eth0"))
        yield a


def start(host, folder, *arguments):
    """With eight listed racks, so that the first traffic brings a change."""
    (folder / "racks.csv").write_text("".join(f"10.0.{i}.0/24,r{i}\n" for i in range(1, 9)))
    log = folder / "stderr"
    with log.open("w") as errors:
        process = host.start(
            RACKTREE, "watch", "-i", "eth0", "--state=s", "--racks=racks.csv", "-k2", "--weight=packets",
            "--max-flows=4096", "--max-pairs=4096", *arguments,
            cwd=folder, stdout=subprocess.DEVNULL, stderr=errors,
        )
    wait_until(lambda: "capturing on" in log.read_text() or process.poll() is not None, "the start")
    assert process.poll() is None, log.read_text()
    return process


def stop(process, folder):
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == 0, (folder / "stderr").read_text()


def counted(folder):
    return sum(d["weight"] + d["late_weight"] for d in decisions(folder / "s"))


def test_a_stop_decides_the_last_partial_window(sender, tmp_path):
    process = start(sender, tmp_path, "--window=0")
    sender.send_udp(PEERS[-1], flows=5, packets=20)
    stop(process, tmp_path)
    [decision] = decisions(tmp_path / "s")
    assert (decision["weight"], decision["action"], decision["hosts"]) == (100, "change", 1)
    assert ["r1", "r8"] in topology(tmp_path / "s")["links"]
    assert not (tmp_path / "s/spool").exists()


def test_capture_goes_on_while_a_decision_is_stuck_and_a_crash_loses_no_closed_window(sender, tmp_path):
    hook = "touch stuck; for i in $(seq 1200); do [ -e go ] && break; sleep 0.05; done"
    process = start(sender, tmp_path, "--window=200ms", "--on-change", hook, "--hook-timeout=0")
    sender.send_udp(PEERS[-1], packets=10)
    wait_until((tmp_path / "stuck").exists, "the hook")
    sender.send_udp(PEERS[0], flows=3, packets=100, rate=500)

    def spooled():
        rows = (row for file in (tmp_path / "s/spool").glob("*.csv") for row in file.read_text().split()[1:])
        return sum(int(row.split(",")[5]) for row in rows)

    wait_until(lambda: spooled() == 310, "the spool to hold every packet")
    process.kill()
    process.wait()
    (tmp_path / "go").touch()
    assert counted(tmp_path) == 0

    process = start(sender, tmp_path, "--window=200ms")
    sender.send_udp(PEERS[1], packets=7)
    wait_until(lambda: counted(tmp_path) >= 317, "the decisions")
    stop(process, tmp_path)
    starts = [d["start"] for d in decisions(tmp_path / "s")]
    assert counted(tmp_path) == 317 and starts == sorted(set(starts))


def test_tcpdump_through_a_pipe_is_decided_as_it_comes(sender, tmp_path):
    log = tmp_path / "tcpdump.log"
    with log.open("w") as errors:
        tcpdump = sender.start(
            "tcpdump", "-Z", "root", "-i", "eth0", "-U", "--immediate-mode", "-w", "-", "udp",
            stdout=subprocess.PIPE, stderr=errors,
        )
    options = "--stream", "--window=200ms", "--grace=200ms", "--weight=packets"
    with daemon(tmp_path / "s", "-", *options, stdin=tcpdump.stdout) as running:
        wait_until(lambda: "listening on" in log.read_text(), "tcpdump")
        sender.send_udp(PEERS[0], packets=10)
        running.wait_for_decisions(1)
        sender.send_udp(PEERS[1], packets=5)

        def taken():
            late = re.findall(r"(\d+) packets came late", running.log)
            return sum(d["weight"] for d in decisions(tmp_path / "s")) + sum(map(int, late))

        wait_until(lambda: taken() == 15, "every packet")
        running.stop()
