# SPDX-License-Identifier: MIT
"""A flow table beside awk making the same sums, JSON lines beside jq, and a very wide table."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from tests.support.bench import report, status
from tests.support.product import RELEASE

RACKS = 100
BLOCK_ROWS = 100_000
SUM_BY_PAIR = 'NR > 1 { s[$2 "," $3] += $4 } END { for (p in s) printf "%s,%.0f\\n", p, s[p] }'


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def write_table(path: Path, rows: int) -> None:
    draw = random.Random(1).randrange
    block = "".join(
        f"{1700000000 + i // 1000},r{draw(RACKS)},r{draw(RACKS)},{draw(40, 1501)}\n"
        for i in range(BLOCK_ROWS)
    )
    with path.open("w") as out:
        out.write("time,src,dst,bytes\n")
        for _ in range(rows // BLOCK_ROWS):
            out.write(block)


def write_json_lines(path: Path, rows: int) -> None:
    """As goflow2 writes them: each a flow of its own, between two of 25,000 hosts."""
    draw = random.Random(1).randrange
    with path.open("w") as out:
        for i in range(rows):
            start = 1700000000 * 10**9 + i * 10**5
            flow = {
                "type": "IPFIX", "time_received_ns": start + 10**9, "sequence_num": i, "sampling_rate": 1,
                "sampler_address": "192.0.2.1", "time_flow_start_ns": start, "time_flow_end_ns": start + 10**8,
                "bytes": draw(40, 10**6), "packets": draw(1, 999), "src_addr": f"10.1.{draw(RACKS)}.{draw(250)}",
                "dst_addr": f"10.1.{draw(RACKS)}.{draw(250)}", "etype": "IPv4", "proto": "TCP",
                "src_port": draw(65536), "dst_port": 443, "in_if": 3, "out_if": 4, "next_hop": "", "as_path": [],
            }  # fmt: skip
            out.write(json.dumps(flow, separators=(",", ":")) + "\n")


def run(command: list[str | Path]) -> Run:
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        # The high-water mark of getrusage would include this interpreter's, from before the exec.
        first = process.stdout.readline()
        fields = Path(f"/proc/{process.pid}/status").read_text().split()
        output = first + process.stdout.read()
    assert process.returncode == os.EX_OK
    return Run(time.perf_counter() - began, int(fields[fields.index("VmHWM:") + 1]) / 1000, output)


def best_of_three(*command: str | Path) -> Run:
    return min(run(list(command)) for _ in range(3))


def bench_json_lines(folder: Path) -> None:
    small_file, file = folder / "small.json", folder / "large.json"
    write_json_lines(small_file, 100_000)
    write_json_lines(file, 400_000)
    small, large = (best_of_three(RELEASE, "convert", path, "--group", "24,64") for path in (small_file, file))
    jq = run(["jq", "-r", "[.time_flow_start_ns, .src_addr, .dst_addr, .packets, .bytes] | @csv", file])
    total, picked = (sum(int(line.rsplit(",")[-1]) for line in lines) for lines in (large.output.split()[1:], jq.output.split()))
    assert total == picked
    report(
        jq.seconds >= 3 * large.seconds and large.megabytes <= 1.2 * small.megabytes,
        "convert of 400,000 JSON lines from goflow2",
        "at least 3 times as fast as jq picking the same members, memory flat",
        f"{large.seconds:.2f} s beside {jq.seconds:.2f} s: {jq.seconds / large.seconds:.1f} times; "
        f"{large.megabytes:.1f} MB beside {small.megabytes:.1f} MB for 100,000",
    )


def bench_wide_table(folder: Path) -> None:
    table = folder / "wide.csv"
    table.write_text(("1," * 99_998 + "1\n") * 220)
    command: list[str | Path] = ["/usr/bin/time", "-f", "%M", RELEASE, "convert", table]
    printed = subprocess.run(command, capture_output=True, text=True).stderr
    assert "fewer rows" in printed
    megabytes = int(printed.split()[-1]) / 1000
    report(megabytes < 100, "a 44 MB table of 99,999 columns that is no square", "under 100 MB", f"{megabytes:.0f} MB")


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        bench_json_lines(Path(folder))
        bench_wide_table(Path(folder))
        small_table, table = Path(folder, "small.csv"), Path(folder, "large.csv")
        write_table(small_table, 1_000_000)
        write_table(table, 10_000_000)
        small = best_of_three(RELEASE, "convert", small_table, "--window", "0")
        large = best_of_three(RELEASE, "convert", table, "--window", "0")
        awk = best_of_three("mawk", "-F,", SUM_BY_PAIR, table)

    rows = (line.split(",") for line in large.output.split()[1:])
    assert {f"{row[2]},{row[3]},{row[6]}" for row in rows} == set(awk.output.split())
    report(
        awk.seconds > large.seconds,
        f"convert of a table of 10 million rows among {RACKS} racks",
        "faster than mawk summing one column by pair",
        f"{large.seconds:.2f} s beside {awk.seconds:.2f} s: {awk.seconds / large.seconds:.1f} times",
    )
    report(
        large.seconds <= 11 * small.seconds and large.megabytes <= 1.1 * small.megabytes,
        "10 million rows beside 1 million, of the same pairs",
        "time at most 11 times, memory flat",
        f"{large.seconds / small.seconds:.1f} times the time; {large.megabytes:.1f} MB beside "
        f"{small.megabytes:.1f} MB",
    )
    return status()


if __name__ == "__main__":
    sys.exit(main())
