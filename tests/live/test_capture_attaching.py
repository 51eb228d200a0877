# SPDX-License-Identifier: MIT
"""Living beside other programs, leaving nothing behind, and privileges."""

import os
import re
import select
import signal
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.support.capturing import A_TO_B, B, PATIENCE, Capture, wait_until
from tests.support.devices import (
    TC_ACT_OK, TC_ACT_SHOT, add_clsact_filter, clsact_filters, kernel_has_tcx, packets_received,
    tcx_program, tcx_programs,
)
from tests.support.marks import needs_root
from tests.support.product import RACKTREE, refusal
from tests.support.prometheus import fetch

pytestmark = needs_root
needs_tcx = pytest.mark.skipif(not kernel_has_tcx(), reason="tcx came with Linux 6.6")
METHODS = [pytest.param("tcx", marks=needs_tcx), "clsact"]
NEEDED = ["bpf", "perfmon", "net_admin"]
CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH, CAP_NET_ADMIN = 1 << 1, 1 << 2, 1 << 12


def assert_both_work(capture, hosts):
    """The other program drops everything, and racktree sees it first."""
    a, b = hosts
    a.send_udp(B, packets=10)
    assert capture.stop()[A_TO_B].packets == 10
    assert packets_received(b, "eth0") == 0


@needs_tcx
@pytest.mark.parametrize("ours_first", [True, False])
def test_beside_a_tcx_program(hosts, ours_first):
    a, _ = hosts
    early = Capture(a, "-i", "eth0") if ours_first else None
    with tcx_program(a, TC_ACT_SHOT):
        assert_both_work(early or Capture(a, "-i", "eth0"), hosts)
        assert tcx_programs(a) == 1


def windows_of(host):
    """How many have closed, and how many of them were incomplete."""
    page = fetch("http://127.0.0.1:9478/metrics", host)
    return [int(re.search(rf"^racktree_{kind}windows_total (\d+)", page, re.M)[1]) for kind in ("", "incomplete_")]


def share_incomplete(host):
    """Of some windows that have yet to begin."""
    def after(windows):
        wait_until(lambda: windows_of(host)[0] >= windows, "more windows")
        return windows_of(host)

    before = after(windows_of(host)[0] + 2)
    later = after(before[0] + 2)
    return (later[1] - before[1]) / (later[0] - before[0])


@needs_tcx
def test_a_tcx_program_that_goes_first_is_overtaken_but_not_fought(hosts):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0", "--window=200ms", "--listen=9478", "-o-", program=as_nobody(NEEDED))
    with ExitStack() as others:
        for move in 1, 2, 3:
            others.enter_context(tcx_program(a, TC_ACT_OK, first=True))
            capture.wait_for("attached to eth0", move)
            a.send_udp(B, packets=10)
        others.enter_context(tcx_program(a, TC_ACT_OK, first=True))
        capture.wait_for("keeps moving ahead")
        assert share_incomplete(a) == 1
    capture.wait_for("runs first again")
    wait_until(lambda: share_incomplete(a) == 0, "whole windows")
    a.send_udp(B)
    assert capture.stop()[A_TO_B].packets == 31
    assert capture.log.count("this window may lack packets") == 3


@needs_tcx
def test_clsact_behind_a_tcx_program_is_incomplete(hosts):
    a, _ = hosts
    with tcx_program(a, TC_ACT_OK):
        capture = Capture(a, "-i", "eth0", "--attach=clsact", "--window=100ms", "--listen=9478")
        assert share_incomplete(a) == 1
    capture.stop()
    assert capture.log.count("a tcx program runs before every clsact filter") == 1


def reader_of(capture):
    process = capture.process.pid
    (child,) = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    return Path("/proc", child)


@needs_tcx
def test_the_reader_of_chains_holds_one_capability_and_ends_with_the_collector(hosts):
    capture = Capture(hosts[0], "-i", "eth0")
    reader = reader_of(capture)
    assert f"CapPrm:\t{CAP_NET_ADMIN:016x}" in (reader / "status").read_text()
    assert len(list((reader / "fd").iterdir())) == 1
    ended = os.pidfd_open(int(reader.name))
    capture.stop(signal.SIGKILL, -signal.SIGKILL)
    assert select.select([ended], [], [], PATIENCE)[0]
    os.close(ended)


@needs_tcx
def test_counting_goes_on_without_the_reader_of_chains(hosts):
    capture = Capture(hosts[0], "-i", "eth0")
    os.kill(int(reader_of(capture).name), signal.SIGKILL)
    capture.wait_for("racktree-tcx has ended")
    hosts[0].send_udp(B)
    assert capture.stop()[A_TO_B].packets == 1 and capture.log.count("warning") == 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("priority", [1, 100])
@pytest.mark.parametrize("ours_first", [True, False])
def test_beside_a_clsact_filter(hosts, method, priority, ours_first):
    a, _ = hosts
    arguments = "-i", "eth0", "--attach", method
    early = Capture(a, *arguments) if ours_first else None
    add_clsact_filter(a, TC_ACT_SHOT, priority)
    if early and (method, priority) == ("clsact", 1):
        early.wait_for("attached to eth0")
    assert_both_work(early or Capture(a, *arguments), hosts)
    assert "bytecode" in clsact_filters(a) and "racktree" not in clsact_filters(a)


def test_a_filter_that_cannot_be_overtaken_draws_a_warning(hosts):
    a, _ = hosts
    a.run(*"tc qdisc add dev eth0 clsact".split())
    a.run(*"tc filter add dev eth0 egress prio 1 protocol ip u32 match ip dport 1 0xffff".split())
    capture = Capture(a, "-i", "eth0", "--attach=clsact")
    a.send_udp(B)
    assert capture.stop()[A_TO_B].packets == 1
    assert "another filter holds priority 1" in capture.log


def test_a_removed_qdisc_is_put_back(hosts):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0", "--attach=clsact")
    a.run(*"tc qdisc delete dev eth0 clsact".split())
    capture.wait_for("attached to eth0")
    a.send_udp(B)
    assert capture.stop()[A_TO_B].packets == 1


def test_an_ingress_qdisc_is_not_mistaken_for_clsact(hosts):
    a, _ = hosts
    a.run(*"tc qdisc add dev eth0 ingress".split())
    with a.entered():
        assert "has no egress hook" in refusal("capture", "-i", "eth0", "--attach=clsact")


def test_a_later_interface_that_refuses_is_tried_again(network):
    host = network.host()
    capture = Capture(host, "-i", "eth*", "--attach=clsact", "--direction=both", "--window=100ms")
    host.ip("link add new type veth peer name peer")
    host.run(*"tc qdisc add dev new ingress".split())
    host.ip("link set new name eth0")
    capture.wait_for("cannot attach to eth0")
    host.run(*"tc qdisc delete dev eth0 ingress".split())
    capture.wait_for("attached to eth0")
    capture.stop()
    assert capture.log.count("cannot attach") == 1


@needs_tcx
def test_nothing_stays_under_tcx_after_a_kill(hosts):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0")
    assert tcx_programs(a) == 1
    capture.stop(signal.SIGKILL, -signal.SIGKILL)
    wait_until(lambda: tcx_programs(a) == 0, "the link to go")
    assert "clsact" not in a.run("tc", "qdisc", "show")


@pytest.mark.parametrize("method", METHODS)
def test_the_next_start_removes_only_stale_filters(hosts, method):
    a, _ = hosts
    add_clsact_filter(a, TC_ACT_OK, 1)
    running = Capture(a, "-i", "eth0", "--attach=clsact")
    killed = Capture(a, "-i", "eth0", "--attach=clsact", "--direction=both")
    killed.stop(signal.SIGKILL, -signal.SIGKILL)
    assert clsact_filters(a).count("racktree_") >= 3
    Capture(a, "-i", "eth0", "--attach", method).stop()
    a.send_udp(B)
    assert running.stop()[A_TO_B].packets == 1
    assert "racktree" not in clsact_filters(a) and "bytecode" in clsact_filters(a)


@pytest.mark.parametrize("earlier", METHODS)
@pytest.mark.parametrize("later", METHODS)
def test_two_collectors_at_once(hosts, earlier, later):
    a, _ = hosts
    first, second = (Capture(a, "-i", "eth0", "--attach", method) for method in (earlier, later))
    a.send_udp(B, packets=10)
    assert first.stop()[A_TO_B].packets == 10
    a.send_udp(B, packets=5)
    assert second.stop()[A_TO_B].packets == 15
    assert "warning" not in first.log + second.log


def as_nobody(capabilities):
    granted = ",".join(["-all", *(f"+{name}" for name in capabilities)])
    return [
        "setpriv", "--reuid=65534", "--regid=65534", "--clear-groups",
        f"--inh-caps={granted}", f"--ambient-caps={granted}", "--pdeathsig=KILL", RACKTREE,
    ]


def capabilities_of_threads(process):
    return {
        int(line.split()[1], 16)
        for status in Path(f"/proc/{process.pid}/task").glob("*/status")
        for line in status.read_text().splitlines()
        if line.startswith(("CapEff", "CapPrm"))
    }


@pytest.mark.parametrize("method", METHODS)
def test_three_capabilities_suffice_and_are_given_up(hosts, method):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0,new*", "--attach", method, program=as_nobody(NEEDED))
    assert capabilities_of_threads(capture.process) == {CAP_NET_ADMIN if method == "clsact" else 0}
    a.ip("link add new0 type veth peer name peer0")
    capture.wait_for("attached to new0")
    a.send_udp(B)
    assert capture.stop()[A_TO_B].packets == 1
    assert "racktree" not in clsact_filters(a)


def test_root_keeps_only_its_access_to_files(hosts, tmp_path):
    a, _ = hosts
    folder = tmp_path / "theirs"
    folder.mkdir(0o700)
    subprocess.run(["chown", "65534", folder], check=True)
    capture = Capture(a, "-i", "eth0", "-o", folder, "--listen=127.0.0.1:0", "--window=1d")
    kept = CAP_DAC_OVERRIDE | CAP_DAC_READ_SEARCH | (0 if kernel_has_tcx() else CAP_NET_ADMIN)
    assert capabilities_of_threads(capture.process) == {kept}
    capture.stop()
    assert list(folder.glob("*.csv"))


@pytest.mark.parametrize("missing", [[name] for name in NEEDED] + [NEEDED])
def test_a_missing_capability_is_named(network, missing):
    command = as_nobody(set(NEEDED) - set(missing))
    with network.host().entered():
        result = subprocess.run([*command, "capture", "-i", "lo"], capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert [name for name in NEEDED if f"CAP_{name.upper()}" in result.stderr] == missing


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        (["-i", "nope0"], 1, "there is no interface nope0: this host has lo"),
        (["-i", "lo,nope0"], 1, "there is no interface nope0"),
        (["-i", "any"], 1, "-i '*'"),
        (["-i", "lo", "--racks", "absent.csv"], 1, "absent.csv"),
        (["-i", "lo", "--racks", "bad.csv"], 1, "10.1.2.0/33"),
        (["-i", "lo", "--listen", "192.0.2.1:9478"], 1, "192.0.2.1"),
        ([], 2, "name one with -i"),
        (["lo"], 2, "use -i lo"),
        (["-i", ","], 2, "names no interface"),
        (["-i", "lo", "--direction", "up"], 2, "ingress"),
        (["-i", "lo", "--window", "1ms"], 2, "100ms"),
        (["-i", "lo", "--max-flows", "0"], 2, "--max-flows"),
        (["-i", "lo", "--listen", "0", "--window", "0"], 2, "--window 0"),
    ],
)
def test_refusals_leave_nothing_behind(network, tmp_path, arguments, status, cause):
    (tmp_path / "bad.csv").write_text("10.1.1.0/24,r1\n10.1.2.0/33,r2\n")
    with network.host().entered():
        assert cause in refusal("capture", *arguments, "-o", "out", status=status, cwd=tmp_path)
    assert not (tmp_path / "out").exists()
