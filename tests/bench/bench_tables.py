# SPDX-License-Identifier: MIT
"""Ten million rows of a flow table, beside awk making the same sums."""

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


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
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
