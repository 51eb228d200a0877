# SPDX-License-Identifier: MIT
"""convert beside a bare libpcap loop, nfpcapd with nfdump, and pmacctd, all on the same files.

Times are elapsed seconds with the file in the page cache, the best of several runs taken in turn.
The peers run once, and every program's totals are checked.
"""

import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from tests.support.bench import report, status
from tests.support.product import RELEASE, TOOLS

PACKETS, FLOWS, RACKS = 5_000_000, 200_000, 256
PMACCTD_SETTINGS = """
plugins: print
aggregate: src_net, dst_net, src_mask, dst_mask, flows
pmacctd_net: mask
networks_mask: 24
pmacctd_flow_buffer_size: 134217728
pmacctd_flow_buffer_buckets: 262144
plugin_buffer_size: 4194304
plugin_pipe_size: 67108864
print_cache_entries: 16411
print_refresh_time: 3600
print_output: csv
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float


class Totals(NamedTuple):
    pairs: int
    packets: int


def run(command: Sequence[object], output: Path) -> Run:
    # A child of this process would report this process's memory as its own peak.
    peak = output.with_suffix(".peak")
    with output.open("w") as out:
        began = time.perf_counter()
        words = ["time", "-f", "%M", "-o", peak, *command]
        subprocess.run(list(map(str, words)), stdout=out, stderr=subprocess.DEVNULL, check=True)
        return Run(time.perf_counter() - began, int(peak.read_text()) / 1000)


def totals(rows: Iterable[Sequence[str]], packets_column: int) -> Totals:
    packets = [int(row[packets_column]) for row in rows]
    return Totals(len(packets), sum(packets))


def rows_of(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text().splitlines()))


def make_capture(folder: Path, packets: int, windows: int, copies: int = 1) -> Path:
    capture = folder / f"{packets}-{windows}-{copies}.pcap"
    run([TOOLS / "large_capture", packets, FLOWS, RACKS, 60 * windows, copies], capture)
    subprocess.run(["sync", capture], check=True)
    return capture


def convert(capture: Path, *flags: str) -> Run:
    return run([RELEASE, "convert", capture, *flags], capture.with_suffix(".csv"))


def converted(capture: Path, packets: int) -> Totals:
    found = totals(rows_of(capture.with_suffix(".csv"))[1:], 5)
    assert found.packets == packets, found
    return found


def best_of(rounds: Iterable[tuple[Run, Run]]) -> tuple[Run, Run]:
    pairs = list(rounds)
    return min(first for first, _ in pairs), min(second for _, second in pairs)


def beside_bare_loop(capture: Path, work: str, *flags: str, distinct: int = PACKETS) -> Run:
    loop = [TOOLS / "pcap_loop", capture]
    ours, bare = best_of(
        (convert(capture, *flags), run(loop, capture.with_suffix(".out"))) for _ in range(5)
    )
    ratio = ours.seconds / bare.seconds
    report(
        ratio <= 2 if flags else ratio < 1,
        f"{' '.join(['convert', *flags])}, 5 million packets, 200,000 flows, 256 racks, {work}",
        f"{'at most twice' if flags else 'less than'} the time of a bare pcap_next_ex loop",
        f"{ratio:.2f} times: {ours.seconds:.3f} s beside {bare.seconds:.3f} s; "
        f"{converted(capture, distinct).pairs:,} rows",
    )
    return ours


def nfdump(capture: Path) -> tuple[float, Totals]:
    flows, output = capture.with_name("nfdump"), capture.with_name("nfdump.csv")
    flows.mkdir()
    collect = run(["nfpcapd", "-r", capture, "-w", flows], output)
    by_rack = ["-A", "srcip4/24,dstip4/24", "-q", "-N", "-o", "fmt:%sa,%da,%fl,%pkt,%byt"]
    add_up = run(["nfdump", "-R", flows, *by_rack], output)
    return collect.seconds + add_up.seconds, totals(rows_of(output), 3)


def pmacctd(capture: Path) -> tuple[float, Totals]:
    settings, output = capture.with_name("pmacctd.conf"), capture.with_name("pmacctd.csv")
    settings.write_text(f"{PMACCTD_SETTINGS}print_output_file: {output}\n")
    command, log = ["/usr/sbin/pmacctd", "-f", settings, "-I"], capture.with_name("pmacctd.log")
    # It sleeps for seconds whatever it reads, which is no part of its work.
    idle = run([*command, make_capture(capture.parent, 1, 1)], log).seconds
    seconds = run([*command, capture], log).seconds - idle
    header, *rows = rows_of(output)
    return seconds, totals(rows, header.index("PACKETS"))


def beside_peers(capture: Path, ours: Run) -> None:
    expected = converted(capture, PACKETS)
    for name, peer in ("nfpcapd + nfdump", nfdump), ("pmacctd", pmacctd):
        seconds, found = peer(capture)
        agreement = "the same totals" if found == expected else f"it gave {found}, not {expected}"
        report(
            seconds >= 10 * ours.seconds and found == expected,
            f"convert beside {name}",
            "at least 10 times faster",
            f"{seconds / ours.seconds:.0f} times: {ours.seconds:.3f} s beside {seconds:.2f} s; {agreement}",
        )


def ten_times(small: Path) -> None:
    large = make_capture(small.parent, 10 * PACKETS, 50)
    once, tenfold = best_of((convert(small), convert(large)) for _ in range(3))
    converted(large, 10 * PACKETS)
    work = "convert, ten times the packets and windows, the same flows"
    report(
        tenfold.seconds <= 11 * once.seconds,
        work,
        "at most 11 times the time",
        f"{tenfold.seconds / once.seconds:.1f} times: {tenfold.seconds:.2f} s beside {once.seconds:.3f} s",
    )
    report(
        tenfold.megabytes <= 1.1 * once.megabytes,
        work,
        "peak memory within 10%",
        f"{tenfold.megabytes:.1f} MB beside {once.megabytes:.1f} MB",
    )


def main() -> int:
    with tempfile.TemporaryDirectory(dir=RELEASE.parent) as name:
        one_window, five_windows = (make_capture(Path(name), PACKETS, count) for count in (1, 5))
        ours = beside_bare_loop(one_window, "in one window")
        beside_bare_loop(five_windows, "in five windows")
        beside_peers(one_window, ours)
        beside_bare_loop(one_window, "none a copy", "--dedup")
        one_window.unlink()
        mirrored = make_capture(Path(name), PACKETS // 2, 1, copies=2)
        beside_bare_loop(mirrored, "half of them copies", "--dedup", distinct=PACKETS // 2)
        mirrored.unlink()
        ten_times(five_windows)
    return status()


if __name__ == "__main__":
    sys.exit(main())
