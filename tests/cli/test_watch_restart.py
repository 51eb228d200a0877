# SPDX-License-Identifier: MIT
"""Crashes, restarts and the state folder."""

import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
import zlib
from pathlib import Path

import pytest

from tests.support.capturing import wait_until
from tests.support.product import RELEASE, ROOT, racktree, refusal
from tests.support.watching import (
    changes_at, contents, daemon, decisions, pattern, phases, replay, topology, watch,
    write_demand, write_folder, write_window,
)

RESULTS = ("decisions.jsonl", "topology.json", "report.html")


def results(state):
    return [(state / name).read_text() for name in RESULTS]


def log_size(state):
    log = state / "decisions.jsonl"
    return log.stat().st_size if log.exists() else 0


@pytest.mark.parametrize("source", ["folder", "file", "batches"])
def test_kill_9_at_random_moments_gives_the_decisions_of_an_unbroken_run(tmp_path, source):
    windows = phases(10, 5, racks=12)
    if source == "batches":
        racktree("generate", "shifting", "--nodes=12", "--requests=10000", "--phases=10", "-o", tmp_path / "t.csv")
        inputs = [tmp_path / "t.csv", "--batch=200"]
    else:
        inputs = [(write_folder if source == "folder" else write_demand)(tmp_path / "in", windows)]
    # With a hook, every change is saved at once, so the kills fall among many saves.
    inputs += ["-k2", "--on-change=true"]
    began = time.monotonic()
    assert len(changes_at(replay(tmp_path / "unbroken", *inputs))) >= 5
    span = (time.monotonic() - began) / 8

    state, chance, partial = tmp_path / "s", random.Random(1), 0
    whole = (tmp_path / "unbroken/decisions.jsonl").read_text()
    for _ in range(6):
        size = log_size(state)
        with daemon(state, "--once", *inputs) as running:
            while log_size(state) == size and running.process.poll() is None:
                time.sleep(0.004)
            time.sleep(chance.uniform(0, span))
        assert running.process.returncode in (0, -signal.SIGKILL), running.log
        assert whole.startswith((state / "decisions.jsonl").read_text())
        partial += log_size(state) < len(whole)
    assert partial > 0
    replay(state, *inputs)
    assert results(state) == results(tmp_path / "unbroken")
    assert sorted(contents(state)) == sorted(("state", *RESULTS))


@pytest.fixture
def half_done(tmp_path):
    """A state after 6 of 12 windows, and the folder with them all."""
    windows = phases(3, 4)
    replay(tmp_path / "s", write_folder(tmp_path / "w", windows[:6]), "-k2")
    return tmp_path / "s", write_folder(tmp_path / "w", windows[6:], first=6)


@pytest.mark.parametrize("kept", [0, 0.5, 0.999])
def test_a_crash_between_the_files_of_a_save_is_made_good(tmp_path, half_done, kept):
    state, folder = half_done
    before = contents(state)
    replay(state, folder)
    whole, size = results(state), len(before["decisions.jsonl"])
    state_text = (state / "state").read_bytes()
    offset = int(state_text.split(b'"log_offset":')[1].split(b",")[0])
    assert offset >= size
    os.truncate(state / "decisions.jsonl", offset + int(kept * (log_size(state) - offset)))
    (state / "topology.json").write_bytes(before["topology.json"])
    (state / ".racktree-1-2-3.tmp").write_text("half")
    assert watch(state, folder).stdout == ""
    assert results(state) == whole and len(contents(state)) == 4


def flip(data):
    return data[:-50] + bytes([data[-50] ^ 1]) + data[-49:]


def with_checksum(data):
    body = data.split(b"\n", 1)[1]
    return b"racktree-watch-state 1 %08x\n" % zlib.crc32(body) + body


@pytest.mark.parametrize(
    "name, damage, cause",
    [
        ("state", lambda data: b"", "damaged"),
        ("state", lambda data: data[: len(data) // 2], "damaged"),
        ("state", lambda data: b"{}\n", "damaged"),
        ("state", flip, "checksum"),
        ("state", lambda data: with_checksum(data[:-8]), "damaged"),
        ("state", lambda data: with_checksum(data.replace(b'"r1",', b"", 1)), "damaged"),
        ("state", lambda data: data.replace(b"state 2", b"state 3", 1), "upgrade racktree"),
        ("state", None, "missing"),
        ("decisions.jsonl", flip, "damaged"),
        ("decisions.jsonl", lambda data: data + b"a note\n", "damaged"),
        ("topology.json", lambda data: data[:100], "damaged"),
    ],
)
def test_damage_is_reported_and_left_untouched(half_done, name, damage, cause):
    state, folder = half_done
    if damage:
        (state / name).write_bytes(damage((state / name).read_bytes()))
    else:
        (state / name).unlink()
    before = contents(state)
    message = refusal("watch", folder, "--once", "--state", state)
    assert f"{state / name}:" in message and cause in message
    assert contents(state) == before


def test_the_log_can_be_rotated(tmp_path, half_done):
    state, folder = half_done
    (state / "decisions.jsonl").rename(tmp_path / "old.jsonl")
    assert len(replay(state, folder)) == 6
    assert len(replay(state, write_folder(folder, [pattern(0)], first=12))) == 7
    (state / "decisions.jsonl").write_text("")
    assert len(replay(state, write_folder(folder, [pattern(0)], first=13))) == 1


@pytest.mark.parametrize("option, cause", [("-k3", "k = 2, not 3"), ("--weight=bytes", "flows, not bytes")])
def test_another_k_or_weight_is_refused(half_done, option, cause):
    state, folder = half_done
    before = contents(state)
    assert cause in refusal("watch", folder, "--once", "--state", state, option)
    assert contents(state) == before


def test_k_and_weight_are_kept_when_left_out(tmp_path):
    replay(tmp_path / "s", write_folder(tmp_path / "w", [pattern(0)]), "-k3", "--weight=bytes")
    again = watch(tmp_path / "s", write_folder(tmp_path / "w", [pattern(0)], first=1))
    assert "k = 3" in again.stderr and "bytes" in again.stderr
    assert len({d["weight"] for d in decisions(tmp_path / "s")}) == 1
    assert topology(tmp_path / "s")["k"] == 3


def test_another_policy_starts_without_credit(half_done):
    state, folder = half_done
    log = replay(state, folder, "--policy=threshold")
    assert log[6]["credit"] == log[6]["cost"] and log[6]["policy"] == "threshold"


def test_a_state_of_version_1_is_resumed(tmp_path):
    """The fixture has decided the first nine windows, two of them after the shift."""
    fixture = ROOT / "tests/fixtures/watch-v1"
    state = Path(shutil.copytree(fixture / "state", tmp_path / "s"))
    before = decisions(state)
    log = replay(state, fixture / "windows")
    assert log[:9] == before and len(log) == 11 and before[-1]["credit"] > 0
    assert changes_at(log) == [0, 9] and log[9]["credit"] > before[-1]["credit"]
    assert {d["hosts"] for d in log} == {2} and not any(d["late_weight"] for d in log)
    assert before[0]["reason"] in (state / "report.html").read_text()


def test_a_state_of_version_2_goes_on(tmp_path):
    """It has shortcuts, a retired rack, and a change that the hook has refused."""
    fixture = ROOT / "tests/fixtures/watch-v2"
    state = Path(shutil.copytree(fixture / "state", tmp_path / "s"))
    before, old = decisions(state), topology(state)
    (tmp_path / "racks.csv").write_text("10.0.9.0/24,r9\n")
    log = replay(state, fixture / "next.csv", "--shortcuts", "--racks", tmp_path / "racks.csv")
    assert log[:-1] == before and before[-1]["hook"] == "failed"
    assert (log[-1]["verdict"], log[-1]["racks"]) == ("again", 8)
    ports = lambda tree: {frozenset(zip(link, ends)) for link, ends in zip(tree["links"], tree["link_ports"])}
    assert len(ports(old) - ports(topology(state))) == len(log[-1]["remove"]) < len(old["links"])


def test_a_full_disk_is_reported_and_loses_nothing(tmp_path, half_done):
    state, folder = half_done
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
    before = contents(state)
    assert "cannot write" in watch(state, folder, status=1, preexec_fn=limit).stderr
    assert contents(state) == before
    assert replay(state, folder) == replay(tmp_path / "unbroken", folder, "-k2")


def ring(racks):
    return {(f"r{i}", f"r{i * 7919 % racks + 1}"): 1 + i % 5 for i in range(1, racks + 1)}


def test_a_dp_too_large_for_memory_is_refused_and_another_algorithm_goes_on(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0), ring(30000)])
    limit = lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    refused = watch(tmp_path / "s", folder, status=1, executable=RELEASE, preexec_fn=limit)
    assert "dp on 30000 racks needs" in refused.stderr and "--algo renumber" in refused.stderr
    assert len(decisions(tmp_path / "s")) == 1
    watch(tmp_path / "s", folder, "--algo=renumber", "--time-limit=50ms", executable=RELEASE)
    assert [d["racks"] for d in decisions(tmp_path / "s")] == [16, 30000]


def test_ctrl_c_ends_a_long_build_and_leaves_its_window_for_the_next_run(tmp_path):
    state, folder = tmp_path / "s", write_folder(tmp_path / "w", [pattern(0)])
    replay(state, folder)
    write_window(folder, 1, ring(2000))
    with daemon(state, folder, "--algo=renumber", "--time-limit=1h") as running:
        def cpu_ticks():
            return int(Path(f"/proc/{running.process.pid}/stat").read_text().rsplit(")")[1].split()[11])

        wait_until(lambda: running.process.poll() is not None or cpu_ticks() > 50, "the build")
        running.stop(signal.SIGINT)
    assert len(decisions(state)) == 1 and len(topology(state)["nodes"]) == 16
    assert [d["racks"] for d in replay(state, folder, "--algo=centroid")] == [16, 2000]


def peak_kilobytes(state, *arguments):
    """Of the process's own memory: its share of the libraries depends on the page cache."""
    command = [RELEASE, "watch", "-q", "--state", state, "--threads=1", *arguments]
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max([peak, *map(int, re.findall(r"RssAnon:\s*(\d+)", status))])
            time.sleep(0.005)
    assert process.returncode == 0 and peak > 0
    return peak


@pytest.mark.parametrize("source", ["batches", "file"])
def test_memory_and_state_stay_flat_over_many_windows(tmp_path, source):
    peaks, sizes = [], []
    for count in 2000, 40000:
        path, state = tmp_path / f"{count}.csv", tmp_path / str(count)
        if source == "file":
            write_demand(path, phases(count // 50, 50, racks=8))
        else:
            racktree("generate", "shifting", "--nodes=8", f"--requests={50 * count}", "--phases=40", "-o", path)
        peaks.append(peak_kilobytes(state, path, *(["--batch=50"] if source == "batches" else [])))
        sizes.append((state / "state").stat().st_size)
        assert (state / "decisions.jsonl").read_text().count("\n") == count
    # The peak moves by some megabytes with the timing of saves, so the run must be long enough for
    # 250 bytes a window to stand out.
    assert peaks[1] < peaks[0] + 38000 * 250 / 1000 and sizes[1] < 500_000
