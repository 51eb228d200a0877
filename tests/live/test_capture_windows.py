# SPDX-License-Identifier: MIT
"""Window boundaries, full maps, a full disk, reloads and metrics."""

import re
import signal
import socket
import subprocess
import time
import urllib.request
from pathlib import Path

import pytest

from tests.support.capturing import (
    A, A_TO_B, B, LOST, Capture, Counts, folder_rows, matrix_of, rows_of, wait_until,
)
from tests.support.devices import packet_socket
from tests.support.frames import ethernet, ip, udp
from tests.support.marks import needs_root
from tests.support.netns import sent_totals, traffic_command
from tests.support.product import RACKTREE, racktree

pytestmark = needs_root
HEADER = "start,end,src,dst,flows,packets,bytes\n"


def starts_in(folder):
    """In milliseconds."""
    suffix = f".{socket.gethostname()}.csv"
    return sorted(round(1000 * float(file.name.removesuffix(suffix))) for file in folder.glob("*.csv"))


def test_each_window_counts_its_own_flows(hosts):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0", "--window=200ms")
    for burst in range(1, 5):
        a.send_udp(B, flows=30)
        wait_until(lambda: sum(int(row["packets"]) for row in capture.rows) == 30 * burst, "a window")
    assert capture.stop() == {A_TO_B: Counts(120, 120, 120 * 92)}


def test_no_packet_is_lost_or_repeated_at_a_boundary_under_load(hosts, tmp_path):
    a, _ = hosts
    second = Capture(a, "-i", "eth0", "--window=1s", "-o", tmp_path)
    tenth = Capture(a, "-i", "eth0", "--window=100ms", "--max-pairs=8")
    senders = [
        a.start(*traffic_command("udp", B, flows=200, packets=10**6, seconds=3), stdout=subprocess.PIPE)
        for _ in range(2)
    ]
    sent = [sent_totals(sender.communicate()[0]) for sender in senders]
    total = sum(one["packets"] for one in sent), sum(one["bytes"] for one in sent)
    assert tenth.stop()[A_TO_B][1:] == total
    second.stop()
    rows = folder_rows(tmp_path)
    assert matrix_of(rows)[A_TO_B][1:] == total
    assert len(rows) >= 3 and max(int(row["flows"]) for row in rows) == 200
    assert all(int(row["end"]) - int(row["start"]) == 1 for row in rows)


def test_retention_removes_only_this_hosts_old_window_files(hosts, tmp_path):
    host, recent = socket.gethostname(), int(time.time()) - 600
    kept = {f"{recent}.{host}.csv", "60.other.csv", f"60.{host}2.csv", f"60.5.{host}.csv", f"60.{host}.csv.gz", f"notes.{host}.csv"}
    for name in *kept, f"60.{host}.csv", f"120.{host}+2.csv":
        (tmp_path / name).write_text(HEADER)
    (tmp_path / f"180.{host}.csv").symlink_to("60.other.csv")
    Capture(hosts[0], "-i", "eth0", "--window=1s", "-o", tmp_path).stop()
    before = {path.name for path in tmp_path.iterdir()}
    Capture(hosts[0], "-i", "eth0", "--window=1s", "-o", tmp_path, "--retain=1h").stop()
    assert before - {path.name for path in tmp_path.iterdir()} == {f"60.{host}.csv", f"120.{host}+2.csv"}


def test_retention_goes_on_while_it_runs(hosts, tmp_path):
    capture = Capture(hosts[0], "-i", "eth0", "--window=100ms", "-o", tmp_path, "--retain=300ms")
    seen = set()
    wait_until(lambda: seen.update(starts_in(tmp_path)) or len(seen) > 8, "several windows")
    capture.stop()
    assert starts_in(tmp_path) == [starts_in(tmp_path)[-1] - age for age in (300, 200, 100, 0)]


def test_many_flows_from_two_senders_at_once_count_exactly(hosts):
    """Both send the same flows in the same order. The array holds only some, and hash maps the rest."""
    a, b = hosts
    a.ip(f"route add 10.128.0.0/9 via {B}")
    b.ip("route add local 10.128.0.0/9 dev lo")
    capture = Capture(a, "-i", "eth0", "--max-flows=30000")
    command = traffic_command("udp", "10.128.0.0", targets=25600, packets=2)
    for sender in [a.start(*command, stdout=subprocess.PIPE) for _ in range(2)]:
        sender.communicate()
    a.send_udp("10.128.0.0", targets=256, packets=300)  # enough to move into the cache
    counted = {dst: counts for (_, dst), counts in capture.stop().items()}
    assert counted.pop("10.128.0.0/24") == Counts(256, 256 * 304, 256 * 304 * 92)
    assert counted == {f"10.128.{rack}.0/24": Counts(256, 1024, 1024 * 92) for rack in range(1, 100)}


def test_empty_and_missed_windows_are_written_too(hosts, tmp_path):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0", "--window=200ms", "-o", tmp_path)
    capture.process.send_signal(signal.SIGSTOP)
    a.send_udp(B, packets=9)
    time.sleep(0.7)
    capture.process.send_signal(signal.SIGCONT)
    capture.wait_for("racktree was held up")
    capture.stop()
    starts = starts_in(tmp_path)
    assert len(starts) >= 4 and starts[0] % 200 == 0
    assert starts == list(range(starts[0], starts[-1] + 1, 200))
    assert matrix_of(folder_rows(tmp_path)) == {A_TO_B: Counts(1, 9, 9 * 92)}


def test_no_traffic_gives_a_header_after_the_duration(network):
    with network.host().entered():
        assert racktree("capture", "-i", "lo", "--duration=100ms").stdout == HEADER


def test_a_restart_within_a_window_overwrites_nothing(hosts, tmp_path):
    a, _ = hosts
    for packets in 3, 4:
        capture = Capture(a, "-i", "eth0", "--window=1000d", "-o", tmp_path)
        a.send_udp(B, packets=packets)
        capture.stop()
    assert len(list(tmp_path.iterdir())) == 2
    assert matrix_of(rows_of(racktree("convert", tmp_path).stdout))[A_TO_B].packets == 7
    assert "each of 2 files" in racktree("optimize", tmp_path).stderr, "both are marked as partial"


def send_to_racks(host, racks, rounds):
    with packet_socket(host, "eth0") as sender:
        for _ in range(rounds):
            for rack in range(racks):
                sender.send(ethernet(ip(udp(), A, f"10.1.{rack}.1")))


def test_a_full_pair_table_adds_up_through_lost(hosts):
    capture = Capture(hosts[0], "-i", "eth0", "--max-pairs=4")
    send_to_racks(hosts[0], 100, 3)
    matrix = capture.stop()
    assert Counts(*map(sum, zip(*matrix.values()))) == Counts(100, 300, 300 * 28)
    assert f"{matrix[LOST].packets} packets went to (lost)" in capture.log
    assert "raise --max-pairs" in capture.log and "inflated" not in capture.log


def test_a_full_flow_table_is_flagged_and_loses_no_packet(hosts):
    capture = Capture(hosts[0], "-i", "eth0", "--max-flows=8")
    hosts[0].send_udp(B, flows=100, packets=3)
    counts = capture.stop()[A_TO_B]
    excess = int(re.search(r"inflated by up to (\d+).*raise --max-flows", capture.log)[1])
    assert counts[1:] == (300, 300 * 92)
    assert 100 < counts.flows <= 100 + excess


def test_sighup_reloads_the_racks_and_a_bad_file_changes_nothing(hosts, tmp_path):
    a, _ = hosts
    racks = tmp_path / "racks.csv"
    racks.write_text("10.0.1.0/24,here\n10.0.2.0/24,old\n")
    capture = Capture(a, "-i", "eth0", "--racks", racks)
    a.send_udp(B, packets=1)
    steps = [
        ("10.0.2.0/24,new\n10.0.1.0/24,here\n", "reloaded", 10),
        ("10.0.1.0/24,here\n10.0.2.0/33,bad\n", "the old racks stay in force", 100),
        ("10.0.1.0/24,here\n", ": 1 rack\n", 1000),
    ]
    for text, said, packets in steps:
        racks.write_text(text)
        capture.process.send_signal(signal.SIGHUP)
        capture.wait_for(said)
        a.send_udp(B, packets=packets)
    counted = {dst: counts[:2] for (_, dst), counts in capture.stop().items() if counts.packets}
    assert counted == {"old": (1, 1), "new": (0, 110), "(other)": (0, 1000)}
    assert "racks.csv:2" in capture.log


def test_sighup_without_a_racks_file_ends_nothing(network):
    capture = Capture(network.host(), "-i", "lo")
    capture.process.send_signal(signal.SIGHUP)
    capture.wait_for("there is none")
    assert capture.stop() == {}


@pytest.fixture
def small_disk(network, tmp_path):
    """A file system of 64 kB, in a mount namespace that ends with the test.

    Gives its path from here, its path in there, and the command that runs racktree in there.
    """
    script = 'mount -t tmpfs -o size=64k none "$0" && echo && exec sleep 300'
    mount = tmp_path / "mount"
    mount.mkdir()
    holder = network.host().start("unshare", "-m", "sh", "-c", script, mount, stdout=subprocess.PIPE)
    assert holder.stdout.readline() == "\n"
    program = ["nsenter", "--mount", "--root", "--wd", "--target", holder.pid, RACKTREE]
    return Path(f"/proc/{holder.pid}/root{mount}"), mount, program


def test_a_full_disk_is_reported_and_leaves_no_half_window(hosts, small_disk):
    seen, mount, program = small_disk
    (seen / "ballast").write_bytes(bytes(60 << 10))
    capture = Capture(hosts[0], "-i", "eth0", "-o", mount, program=program)
    send_to_racks(hosts[0], 200, 1)
    capture.stop(status=1)
    assert "No space left on device" in capture.log and "1 window from" in capture.log
    assert [file.name for file in seen.iterdir()] == ["ballast"]


def test_windows_are_held_until_the_disk_has_room(hosts, small_disk):
    seen, mount, program = small_disk
    (seen / "ballast").write_bytes(bytes(64 << 10))
    capture = Capture(hosts[0], "-i", "eth0", "--window=1s", "-o", mount, program=program)
    hosts[0].send_udp(B, packets=5)
    capture.wait_for("held in memory")
    (seen / "ballast").unlink()
    capture.stop()
    assert matrix_of(folder_rows(seen))[A_TO_B].packets == 5


def test_standard_output_on_a_full_disk_ends_in_no_half_window(hosts, small_disk):
    seen, *_ = small_disk
    (seen / "ballast").write_bytes(bytes(60 << 10))
    program = ["sh", "-c", 'exec "$@" > "$0"', seen / "out.csv", RACKTREE]
    capture = Capture(hosts[0], "-i", "eth0", program=program)
    send_to_racks(hosts[0], 200, 1)
    capture.stop(status=1)
    assert "No space left on device" in capture.log
    assert (seen / "out.csv").read_text() == ""


def test_metrics_show_traffic_and_losses(hosts):
    a, _ = hosts
    capture = Capture(a, "-i", "eth0", "--window=200ms", "--listen=127.0.0.1:80", "--max-pairs=1")
    send_to_racks(a, 200, 1)

    def lost_on_page():
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with a.entered(), opener.open("http://127.0.0.1/metrics") as reply:
            return re.search(r'packets_total\{cause="pairs_full"\} [1-9]', reply.read().decode())

    wait_until(lost_on_page, "losses in the metrics")
    assert capture.stop() == {}
