# SPDX-License-Identifier: MIT
"""How files, folders and pipes become windows."""

import fcntl
import gzip
import os
import random
import shutil
import signal
import subprocess
import sys
import termios
import time
from collections import defaultdict

import pytest

from tests.support.capture_files import T0, Record, pcap, pcapng
from tests.support.demand_rows import convert, parse_demand, totals
from tests.support.frames import ethernet, ip, udp
from tests.support.product import RACKTREE, RELEASE, ROOT, TOOLS, racktree, refusal
from tests.support.saved import save
from tests.tools.make_sample import write_sample

HEADER = "start,end,src,dst,flows,packets,bytes\n"
SAMPLE = ROOT / "traces/sample.pcap"


@pytest.fixture(scope="module")
def traffic():
    """Records in time order, with more flows than stay in memory, and their demand."""
    chance, flows = random.Random(1), []
    for port in range(30000):
        form = "2001:db8:{}::" if port % 3 == 0 else "10.0.{}.0"
        ends = form.format(chance.randint(1, 9)), form.format(chance.randint(1, 9))
        flows.append((ends, ethernet(ip(udp(bytes(port % 7), port), *ends))))
    records, frames = [], defaultdict(list)
    for number in range(120000):
        (ends, frame), second = chance.choice(flows), number // 400
        records.append(Record(frame, T0 + second))
        frames[T0 + second // 60 * 60, *ends].append(frame)
    return records, {
        (start, start + 60, src, dst, len(set(seen)), len(seen), sum(len(f) - 14 for f in seen))
        for (start, src, dst), seen in frames.items()
    }


def check_demand(paths, expected):
    rows = convert(*paths, "--group", "32,128")
    assert len(rows) == len(expected) and set(rows) == expected
    assert [row.start for row in rows] == sorted(row.start for row in rows)


def test_rotated_files_in_any_order(traffic, tmp_path):
    records, expected = traffic
    paths = [tmp_path / f"dump.pcap{part}" for part in range(8)]
    for part, path in enumerate(paths):
        path.write_bytes((pcap if part % 2 else pcapng)(records[15000 * part :][:15000]))
    for order in [tmp_path], paths[::-1], random.Random(2).sample(paths, len(paths)):
        check_demand(order, expected)


def test_packets_in_any_order(traffic, save):
    records, expected = traffic
    check_demand([save(pcap(records[50:] + records[:50]))], expected)
    check_demand([save(pcap(random.Random(3).sample(records, len(records))))], expected)


def test_a_temporary_folder_that_cannot_be_written_is_named(traffic, save, tmp_path):
    environment = os.environ | {"TMPDIR": str(tmp_path / "missing")}
    line = refusal("convert", save(pcap(traffic[0])), env=environment)
    assert "missing: cannot keep finished windows" in line and "TMPDIR" in line


def test_table_rows_in_any_order():
    chance, expected = random.Random(4), defaultdict(int)
    rows = [
        (chance.randrange(180000), chance.randint(1, 3), chance.randint(1, 30))
        for _ in range(30000)
    ]
    for second, src, dst in rows:
        expected[T0 + second // 60 * 60, f"r{src}", f"r{dst}"] += 1
    table = "time,src,dst,bytes\n" + "".join(f"{T0 + t},r{a},r{b},100\n" for t, a, b in rows)
    assert set(convert("-", input=table)) == {
        (start, start + 60, src, dst, n, n, 100 * n) for (start, src, dst), n in expected.items()
    }


def peak_megabytes(feed, *arguments):
    with subprocess.Popen(list(map(str, feed)), stdout=subprocess.PIPE) as source:
        command = ["time", "-f", "%M", RELEASE, *arguments, "-", "-q", "-o", os.devnull]
        result = subprocess.run(command, stdin=source.stdout, capture_output=True, check=True)
    return int(result.stderr.split()[-1]) / 1000


def test_memory_follows_the_open_windows_of_a_capture():
    short, long = (
        peak_megabytes(
            [TOOLS / "large_capture", 100000 * windows, 50000, 64, 60 * windows], "convert"
        )
        for windows in (3, 30)
    )
    assert long < short + 5  # keeping every window's flows would take 40 MB more


@pytest.mark.parametrize("command", ["convert", "optimize"])
def test_memory_is_flat_over_ten_thousand_windows_of_a_table(command, tmp_path):
    peaks = []
    for windows in 1000, 10000:
        rows = (
            f"{60 * w},{60 * w + 60},r{r},r{r + 1},1,2,3\n"
            for w in range(windows)
            for r in range(30)
        )
        (tmp_path / "demand.csv").write_text(HEADER + "".join(rows))
        peaks.append(peak_megabytes(["cat", tmp_path / "demand.csv"], command))
    assert peaks[1] < peaks[0] + 3  # keeping every row would take 17 MB more


def test_a_version_1_demand_file_reads_whole():
    fixture = ROOT / "tests/fixtures/demand-v1.csv"
    written = racktree("convert", fixture).stdout
    assert sorted(written.splitlines()) == sorted(fixture.read_text().splitlines())


def test_a_demand_file_keeps_its_windows_unless_told_otherwise():
    table = HEADER + "100,110,a,b,1,2,3\n110,120,a,b,1,2,3\n120,130,a,b,1,2,3\n"
    assert racktree("convert", "-", input=table).stdout == table
    assert convert("-", "--window", "60", input=table) == [
        (60, 120, "a", "b", 2, 4, 6),
        (120, 180, "a", "b", 1, 2, 3),
    ]
    assert convert("-", "--window", "0", input=table) == [(100, 130, "a", "b", 3, 6, 9)]
    assert "cannot be split" in racktree("convert", "-", "--window", "5", input=table).stderr
    assert "overlaps" in racktree("convert", "-", input=table + "60,120,a,b,1,1,1\n").stderr


def test_each_table_without_times_is_a_window(tmp_path):
    (tmp_path / "day2.csv").write_text("src,dst\nc,d\n")
    (tmp_path / "day10.csv").write_text("src,dst\na,b\nc,d\n")
    assert [row[:5] for row in convert(tmp_path)] == [
        (0, 0, *pair, 1) for pair in ("cd", "ab", "cd")
    ]
    assert [row[:5] for row in convert(tmp_path, "--window", "0")] == [
        (0, 0, "a", "b", 1),
        (0, 0, "c", "d", 2),
    ]


def test_a_folder_counts_each_file_of_traffic_once(tmp_path):
    window = HEADER + "60,120,a,b,1,2,3\n"
    for name in (
        "60.web1.csv",
        "60.web1+2.csv",
        "web2/60.web2.csv",
        ".60.web3.csv",
        "60.web3.csv.tmp",
        "60.web1.csv~",
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(window)
    for name in "60.web1.csv.gz", "60.web4.csv.gz":
        (tmp_path / name).write_bytes(gzip.compress(window.encode()))
    for name in "README.md", "topology.json", "SHA256SUMS", "racks.csv":
        (tmp_path / name).write_text("no traffic")
    (tmp_path / "just-rotated.pcap").touch()
    (tmp_path / "latest.csv").symlink_to("60.web1.csv")
    (tmp_path / "web2/loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    for _ in range(2):
        racktree("convert", tmp_path, "-o", tmp_path / "sum.csv")
        assert parse_demand((tmp_path / "sum.csv").read_text()) == [(60, 120, "a", "b", 4, 8, 12)]

    (tmp_path / "broken.csv").write_text(HEADER + "60,120,a,b,-1,2,3\n")
    assert "broken.csv:2" in racktree("convert", tmp_path, status=1).stderr


def test_missing_input_is_refused(tmp_path):
    assert "absent.pcap: No such file" in refusal("convert", SAMPLE, tmp_path / "absent.pcap")
    assert "holds no captures" in refusal("convert", tmp_path)
    assert "needs a capture" in refusal("convert", status=2)


def test_a_folder_of_windows_reads_back_as_it_was_written(tmp_path):
    racktree("convert", SAMPLE, "-o", f"{tmp_path}/windows/")
    assert len(list((tmp_path / "windows").iterdir())) == 8
    assert convert(tmp_path / "windows") == convert(SAMPLE)


def test_the_sample_is_what_its_script_writes(tmp_path):
    write_sample(tmp_path)
    for name in "sample.pcap", "racks.csv":
        assert (tmp_path / name).read_bytes() == (ROOT / "traces" / name).read_bytes()


@pytest.mark.skipif(not shutil.which("tcpdump"), reason="tcpdump is not installed")
def test_tcpdump_can_pipe_into_it():
    with SAMPLE.open("rb") as sample:
        command = ["tcpdump", "-r", "-", "-w", "-", "port 5432"]
        with subprocess.Popen(command, stdin=sample, stdout=subprocess.PIPE) as tcpdump:
            piped = convert("-", stdin=tcpdump.stdout)
    assert piped and piped == convert(SAMPLE, "--filter", "port 5432")


@pytest.mark.parametrize("writer_ends", [True, False])
def test_ctrl_c_keeps_the_counts_only_if_it_ends_the_pipes_writer(tmp_path, writer_ends):
    output = tmp_path / "demand.csv"
    with subprocess.Popen(
        [RACKTREE, "convert", "-", "-o", output], stdin=subprocess.PIPE
    ) as process:
        process.stdin.write(SAMPLE.read_bytes())
        process.stdin.flush()
        while int.from_bytes(fcntl.ioctl(process.stdin, termios.FIONREAD, bytes(4)), sys.byteorder):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        if writer_ends:
            process.stdin.close()
        assert process.wait(60) == (0 if writer_ends else -signal.SIGINT)
    if writer_ends:
        assert totals(parse_demand(output.read_text())) == totals(convert(SAMPLE))
    else:
        assert list(tmp_path.iterdir()) == []
