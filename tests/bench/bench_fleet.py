# SPDX-License-Identifier: MIT
"""One window of 1,000 simulated collectors, through the real Prometheus to a decision."""

import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.support.bench import report, status
from tests.support.product import RELEASE, TOOLS
from tests.support.prometheus import Matrix, Prometheus, read_decisions, read_windows, wait_for

HOSTS, PEERS, WINDOW, SCRAPE_INTERVAL = 1000, 100, 60, 15


def sent_in(start: int) -> Matrix:
    """As tests/tools/simulated_collectors.c has it."""
    matrix: Matrix = Counter()
    for host in range(HOSTS):
        for peer in range(1, PEERS + 1):
            flows = (host + peer + start) % 97 + 1
            for weight, count in ("flows", flows), ("packets", flows * 10), ("bytes", flows * 10000):
                matrix[f"r{host}", f"r{(host + 7 * peer) % HOSTS}", weight] += count
    return matrix


def settled_window(server: Prometheus) -> int | None:
    """The start of a window that every host shows, once there have been three rounds of scrapes."""
    time.sleep(1)
    shown = server.query(
        'count_values("end", racktree_window_end_timestamp_seconds) and on () '
        "(max(count_over_time(up[2m])) >= 3)"
    )
    ends = [int(series["metric"]["end"]) for series in shown if series["value"][1] == str(HOSTS)]
    return ends[0] - WINDOW if ends else None


def time_watch(server: Prometheus, start: int, state: Path, *options: str) -> float:
    since = f"{time.time() - start - WINDOW / 2:.0f}"
    command = [str(RELEASE), "watch", "--prometheus", server.url, "--since", since, "--once", "-q"]
    began = time.perf_counter()
    subprocess.run([*command, "--state", str(state), *options], check=True, stdout=subprocess.DEVNULL)
    seconds = time.perf_counter() - began
    first = read_decisions(state)[0]
    if (first["start"], first["hosts"], first["incomplete"]) != (start, HOSTS, False):
        sys.exit(f"the window at {start} was not gathered whole: {first['hosts']} hosts")
    return seconds


def measure(server: Prometheus, folder: Path) -> None:
    start = wait_for("every host to be scraped", lambda: settled_window(server), seconds=300)
    seconds = time_watch(server, start, folder / "state")
    began = time.perf_counter()
    server.query("sum by (src, dst) (racktree_window_pair_flows)")
    bare = time.perf_counter() - began
    all_weights = time_watch(server, start, folder / "again", "--save-windows", str(folder))
    exact = read_windows(folder.glob("exact/*.csv"))[start] == sent_in(start)

    assert server.process
    peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[0]
    series = int(server.query("sum(scrape_samples_scraped)")[0]["value"][1])
    report(
        exact and seconds < WINDOW / 10,
        f"watch --prometheus: {HOSTS:,} hosts, each its own rack, with {PEERS} peers",
        f"an exact {WINDOW} s window gathered and decided in under {WINDOW // 10} s",
        f"{seconds:.2f} s, {seconds / bare:.1f} times a bare `sum by (src, dst)` read by Python at "
        f"{bare:.2f} s; {all_weights:.2f} s with --save-windows; {'exact' if exact else 'WRONG'}; "
        f"Prometheus held {series:,} series in {int(peak) / 1e6:.1f} GB",
    )


def main() -> None:
    command = [str(word) for word in (TOOLS / "simulated_collectors", HOSTS, PEERS, WINDOW)]
    pipe = subprocess.PIPE
    with (
        tempfile.TemporaryDirectory(prefix="racktree-bench-") as scratch,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as fleet,
        Prometheus(Path(scratch, "prometheus")) as server,
    ):
        assert fleet.stdout
        targets = [f"127.0.0.1:{int(fleet.stdout.readline())}" for _ in range(HOSTS)]
        server.scrape(targets, f"{SCRAPE_INTERVAL}s", rules=False)
        server.start()
        measure(server, Path(scratch))


if __name__ == "__main__":
    main()
    sys.exit(status())
