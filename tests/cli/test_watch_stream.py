# SPDX-License-Identifier: MIT
"""`watch -` on a pipe that stays open."""

import signal
import subprocess
import zlib

import pytest

from tests.support.capturing import PATIENCE
from tests.support.product import ROOT, refusal
from tests.support.watching import (
    HEADER, daemon, decisions, pattern, phases, replay, rows_of, start_of, watch, write_demand,
)

TOTAL = sum(pattern(0).values())


def piped(tmp_path, *arguments):
    return daemon(tmp_path / "s", "-", *arguments, stdin=subprocess.PIPE)


def send(running, data):
    running.process.stdin.write(data.encode() if isinstance(data, str) else data)
    running.process.stdin.flush()


def close(running):
    running.process.stdin.close()
    assert running.process.wait(PATIENCE) == 0, running.log


def test_a_window_is_decided_when_the_next_begins_and_as_a_replay_would(tmp_path):
    windows = phases(2, 3)
    with piped(tmp_path, "--stream", "--grace=59s") as running:
        send(running, HEADER)
        for index, flows in enumerate(windows):
            send(running, rows_of(index, flows))
            assert len(running.wait_for_decisions(index)) == index
        close(running)
    assert decisions(tmp_path / "s") == replay(tmp_path / "whole", write_demand(tmp_path / "d.csv", windows))


def test_a_quiet_pipe_closes_its_window_and_late_rows_still_count(tmp_path):
    with piped(tmp_path, "--stream", "--grace=300ms") as running:
        row = rows_of(0, {("r1", "ré"): 7})
        send(running, HEADER + row)
        running.wait_for_decisions(1)
        for times in 1, 2:
            send(running, row)
            running.wait_for("7 flows came late", times)
        send(running, rows_of(1, {("r1", "r2"): 1}))
        assert [(d["weight"], d["late_weight"]) for d in running.wait_for_decisions(2)] == [(7, 0), (1, 14)]
        running.stop()


def test_rows_may_be_out_of_order_within_the_grace_and_a_stop_keeps_the_open_window(tmp_path):
    times = [start_of(0), start_of(1) + 5, start_of(0) + 59, start_of(2) + 45]
    with piped(tmp_path, "--stream", "--grace=100s") as running:
        send(running, "time,src,dst\n" + "".join(f"{time},a,b\n" for time in times))
        assert running.wait_for_decisions(1)[0]["weight"] == 2
        running.stop(signal.SIGINT)
    log = decisions(tmp_path / "s")
    assert [(d["weight"], d["incomplete"]) for d in log] == [(2, False), (1, True), (1, True)]


@pytest.mark.parametrize("compressed", [False, True])
def test_a_capture_is_decided_while_it_comes(tmp_path, compressed):
    sample = ROOT / "traces/sample.pcap"
    whole = replay(tmp_path / "whole", sample, "--window=20")
    packer = zlib.compressobj(wbits=31)
    data = packer.compress(sample.read_bytes()) + packer.flush(zlib.Z_SYNC_FLUSH) if compressed else sample.read_bytes()
    with piped(tmp_path, "--stream", "--window=20") as running:
        send(running, data)
        running.wait_for_decisions(len(whole) - 2)
        send(running, packer.flush() if compressed else b"")
        close(running)
    assert len(whole) > 5 and decisions(tmp_path / "s") == whole


def test_batches_are_decided_as_they_fill(tmp_path):
    with piped(tmp_path, "--stream", "--batch=2") as running:
        send(running, "src,dst\na,b\nb,c\nc,a\n")
        running.wait_for_decisions(1)
        running.stop()
    assert [d["weight"] for d in decisions(tmp_path / "s")] == [2, 1]


def test_a_table_without_times_is_told_of_batches(tmp_path):
    assert "give --batch" in watch(tmp_path / "s", "-", "--stream", input="src,dst\na,b\n").stderr


def test_a_restart_that_is_sent_the_same_rows_again_counts_none_twice(tmp_path):
    for count in 2, 4:
        text = write_demand(tmp_path / "d.csv", [pattern(0)] * count).read_text()
        watch(tmp_path / "s", "-", "--stream", input=text)
    assert [(d["weight"], d["late_weight"]) for d in decisions(tmp_path / "s")] == [(TOTAL, 0)] * 4


def test_without_the_option_it_is_named_and_any_order_is_right(tmp_path):
    with piped(tmp_path) as running:
        send(running, HEADER + rows_of(5, pattern(0)) + rows_of(0, pattern(0)))
        running.wait_for("give --stream")
        assert decisions(tmp_path / "s") == []
        send(running, rows_of(5, pattern(0)))
        close(running)
    assert [d["weight"] for d in decisions(tmp_path / "s")] == [TOTAL, 2 * TOTAL]


def test_a_bad_row_ends_the_run_after_the_windows_before_it(tmp_path):
    with piped(tmp_path, "--stream") as running:
        send(running, HEADER + rows_of(0, pattern(0)) + rows_of(1, pattern(0)))
        running.wait_for_decisions(1)
        send(running, rows_of(1, {("a", "b"): -1}))
        assert running.process.wait(PATIENCE) == 1 and "standard input:" in running.log


@pytest.mark.parametrize("arguments", [["-", "-"], ["-", "--dedup"], ["-", "--window=0"]])
def test_what_cannot_be_streamed_is_refused(tmp_path, arguments):
    assert "--stream" in refusal("watch", "--stream", "--state", tmp_path / "s", *arguments, status=2)
