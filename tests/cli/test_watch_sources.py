# SPDX-License-Identifier: MIT
"""Files and folders: every count is taken once, whenever and however it comes."""

import gzip
import os
import re
import shutil
import urllib.request

import pytest

from tests.support.capturing import wait_until
from tests.support.product import ROOT, racktree, refusal
from tests.support.watching import (
    HEADER, changes_at, check_history, contents, daemon, decisions, pattern, phases, replay, rows_of,
    start_of, topology, watch, write_demand, write_folder, write_window,
)

TOTAL = sum(pattern(0).values())


def halves(flows):
    one = {pair: count // 2 for pair, count in flows.items()}
    return one, {pair: count - one[pair] for pair, count in flows.items()}


def without_hosts(log):
    return [decision | {"hosts": None} for decision in log]


def test_hosts_sum_to_the_same_decisions_however_their_files_are_given(tmp_path):
    windows = phases(2, 5)
    whole = replay(tmp_path / "whole", write_demand(tmp_path / "d.csv", windows))
    for host, share in zip(["a.example.org", "10.0.0.2"], zip(*map(halves, windows))):
        write_folder(tmp_path / "flat", share, host)
        write_folder(tmp_path / "nested" / host, share, "localhost")
        write_demand(tmp_path / f"host-{host}.csv", share)
    (tmp_path / "flat/README.md").write_text("notes\n")
    (tmp_path / f"flat/{start_of(0)}.c.csv.tmp").write_text("half a fi")
    ways = {
        "folder": [tmp_path / "flat"],
        "files": sorted((tmp_path / "flat").glob("*.csv"), reverse=True),
        "subfolders": [tmp_path / "nested"],
        "folders": sorted((tmp_path / "nested").iterdir()),
        "long-files": sorted(tmp_path.glob("host-*.csv")),
    }
    for way, inputs in ways.items():
        log = replay(tmp_path / way, *inputs)
        assert without_hosts(log) == without_hosts(whole), way
        assert {d["hosts"] for d in log} == {2}, way


def test_replaying_counts_nothing_twice(tmp_path):
    (tmp_path / "untimed.csv").write_text("src,dst\nr1,r2\n")
    folder = write_folder(tmp_path / "w", phases(1, 3))
    inputs = [folder, write_demand(tmp_path / "d.csv", phases(1, 3), first=3), tmp_path / "untimed.csv"]
    assert len(replay(tmp_path / "s", *inputs)) == 7
    before = contents(tmp_path / "s")
    for plain in [*folder.iterdir(), *inputs[1:]]:
        plain.with_name(plain.name + ".gz").write_bytes(gzip.compress(plain.read_bytes()))
        plain.unlink()
    again = watch(tmp_path / "s", folder, *tmp_path.glob("*.gz"))
    assert again.stdout == "" and "skipped 5 files" in again.stderr
    assert contents(tmp_path / "s") == before


def test_a_file_that_has_grown_gives_only_its_new_windows(tmp_path):
    windows = phases(2, 4)
    replay(tmp_path / "s", write_demand(tmp_path / "d.csv", windows[:3]))
    assert "warning" not in watch(tmp_path / "s", write_demand(tmp_path / "d.csv", windows)).stderr
    assert decisions(tmp_path / "s") == replay(tmp_path / "unbroken", tmp_path / "d.csv")


def test_changed_counts_for_decided_windows_are_not_dropped_silently(tmp_path):
    replay(tmp_path / "s", write_demand(tmp_path / "d.csv", [pattern(0)]))
    again = watch(tmp_path / "s", write_demand(tmp_path / "d.csv", [pattern(0) | {("r1", "r9"): 1}]))
    assert "1 windows were decided before, from other counts" in again.stderr

    folder = write_folder(tmp_path / "w", [pattern(0)], first=1)
    replay(tmp_path / "s", folder)
    write_window(folder, 1, pattern(1))
    assert "was written again after it was counted" in watch(tmp_path / "s", folder).stderr


def test_tables_without_times_are_a_window_each_in_the_order_given(tmp_path):
    for name, weight in ("z", 1), ("a", 2), ("m", 2):
        (tmp_path / name).write_text(f"src,dst,weight\nr1,r2,{weight}\n")
    log = replay(tmp_path / "s", *(tmp_path / name for name in "zam"))
    assert [(d["start"], d["weight"]) for d in log] == [(0, 1), (60, 2), (120, 2)]


def test_a_capture_gives_the_decisions_of_its_demand(tmp_path):
    [capture] = ROOT.glob("traces/*.pcap*")
    racktree("convert", capture, "--window=5", "-o", tmp_path / "d.csv")
    direct = replay(tmp_path / "direct", capture, "--window=5")
    assert direct and without_hosts(direct) == without_hosts(replay(tmp_path / "s", tmp_path / "d.csv"))


def test_standard_input(tmp_path):
    text = write_demand(tmp_path / "d.csv", phases(1, 3)).read_text()
    for _ in range(2):
        watch(tmp_path / "s", "-", input=text)
        assert len(decisions(tmp_path / "s")) == 3


def test_a_longer_window_sums_shorter_ones(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)] * 4)
    log = replay(tmp_path / "s", folder, "--window=2m")
    assert [(d["end"] - d["start"], d["weight"], d["hosts"]) for d in log] == [(120, 2 * TOTAL, 1)] * 2


def test_missing_and_empty_windows(tmp_path):
    for index, flows in (0, pattern(0)), (1, {}), (5, pattern(0)), (6, pattern(0)):
        write_window(tmp_path / "w", index, flows)
    log = replay(tmp_path / "s", tmp_path / "w")
    assert [(d["start"], d["end"], d["gap"]) for d in log] == [
        (start_of(i), start_of(i + 1), gap) for i, gap in ((0, 0), (1, 0), (5, 180), (6, 0))
    ]
    assert (log[1]["verdict"], log[1]["cost"], changes_at(log)) == ("idle", 0, [0])


def test_a_late_host_counts_once_and_is_waited_for_afterwards(tmp_path):
    state, folder = tmp_path / "s", write_folder(tmp_path / "w", [pattern(0)] * 3)
    replay(state, folder)
    write_window(folder, 1, {("r1", "late"): 700}, host="b")
    assert "700 flows came late" in watch(state, folder).stderr
    assert "late" not in watch(state, folder).stderr.replace(str(tmp_path), "")
    write_folder(folder, [pattern(0)] * 2, first=3)
    write_window(folder, 3, {}, host="b")
    log = replay(state, folder)
    assert [d["start"] for d in log] == [start_of(i) for i in range(5)]
    assert [d["late_weight"] for d in log] == [0, 0, 0, 700, 0]
    assert [(d["hosts"], d["hosts_missing"]) for d in log[3:]] == [(2, 0), (1, 1)]
    assert topology(state)["nodes"][-1]["name"] == "late"


def test_a_late_host_in_a_file_of_many_windows(tmp_path):
    state, first = tmp_path / "s", write_demand(tmp_path / "a.csv", [pattern(0)] * 2)
    replay(state, first)
    second = write_demand(tmp_path / "b.csv", [{("r1", "r2"): 7}] * 3)
    log = replay(state, first, second)
    assert [(d["weight"], d["late_weight"]) for d in log] == [(TOTAL, 0), (TOTAL, 0), (7, 14)]
    shutil.copy(second, tmp_path / "copy.csv")
    assert "came late" not in watch(state, tmp_path / "copy.csv").stderr


def test_a_late_window_gets_its_line_and_decides_nothing(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)] * 4, first=1)
    replay(tmp_path / "s", folder)
    write_window(folder, 0, pattern(2))
    log = replay(tmp_path / "s", folder)
    assert (log[-1]["start"], log[-1]["held"], log[-1]["action"]) == (start_of(0), True, "keep")
    check_history(tmp_path / "s", [pattern(0)] * 4 + [pattern(2)])


def test_decisions_go_on_after_the_clock_has_stepped_a_year_ahead_and_back(tmp_path):
    windows = [pattern(0)] * 6 + [pattern(2)] * 4
    for first, part in (0, windows[:3]), (525600, windows[3:5]), (5, windows[5:]):
        log = replay(tmp_path / "s", write_folder(tmp_path / "w", part, first=first))
    check_history(tmp_path / "s", windows)
    assert [d["held"] for d in log] == [False] * 5 + [True] + [False] * 4
    assert changes_at(log) in ([0, 7], [0, 8])


def test_too_few_hosts_hold_a_decision_back_until_they_are_given_up(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)] * 4 + [pattern(2)] * 12)
    write_folder(folder, [pattern(0)] * 4, host="b")
    log = replay(tmp_path / "s", folder)
    assert [d["held"] for d in log] == [False] * 4 + [True] * 8 + [False] * 4
    assert "only 1 of 2 hosts" in log[4]["reason"] and log[4]["incomplete"]
    assert changes_at(log)[1] >= 12
    assert changes_at(replay(tmp_path / "half", folder, "--min-hosts=50%"))[1] <= 6
    assert all(d["held"] for d in replay(tmp_path / "three", folder, "--min-hosts=3"))


def test_a_replay_stops_at_a_bad_window_file_and_goes_on_once_it_is_mended(tmp_path):
    windows = phases(1, 4)
    folder = write_folder(tmp_path / "w", windows)
    (folder / f"{start_of(2)}.a.csv").write_text(HEADER + rows_of(2, {("r1", "r2"): -1}))
    assert f"{start_of(2)}.a.csv:2" in watch(tmp_path / "s", folder, status=1).stderr
    assert len(decisions(tmp_path / "s")) == 2
    write_window(folder, 2, windows[2])
    assert replay(tmp_path / "s", folder) == replay(tmp_path / "unbroken", folder)


def fetch(log, path):
    url = re.search(r"listening on (http://127\.0\.0\.1:\d+)", log)[1]
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + path) as reply:
        return reply.read().decode()


def test_a_followed_folder(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)])
    write_window(folder, 0, pattern(0), host="b")
    state = tmp_path / "s"
    with daemon(state, folder, "--grace=1h", "--listen=0") as running:
        running.wait_for_decisions(1)
        assert "in use by another watch" in refusal("watch", folder, "--state", state)

        # The window waits for b, also while b's file is a bad one.
        write_window(folder, 1, pattern(0))
        write_window(folder, 1, {("r1", "r2"): -1}, host="b")
        (folder / "junk.csv").write_text("src,dst,weight\nr1,r2,many\n")
        running.wait_for(".b.csv is left out until it changes")
        running.wait_for("junk.csv is left out until it changes")
        assert len(decisions(state)) == 1
        write_window(folder, 1, pattern(0), host="b")
        log = running.wait_for_decisions(2)
        assert [(d["hosts"], d["weight"]) for d in log] == [(2, 2 * TOTAL)] * 2

        wait_until(lambda: log[1]["reason"] in fetch(running.log, "/"), "the report")
        assert fetch(running.log, "/topology.json") == (state / "topology.json").read_text()
        assert re.search(r"^racktree_\w*changes_total 1$", fetch(running.log, "/metrics"), re.M)
        running.stop()
        assert running.log.count("is left out") == 2


def test_a_followed_window_waits_for_a_missing_host_only_so_long(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)] * 2)
    write_window(folder, 0, pattern(0), host="b")
    with daemon(tmp_path / "s", folder, "--grace=1s") as running:
        assert [d["held"] for d in running.wait_for_decisions(2)] == [False, True]


def weights_read(tmp_path, folder):
    """The flows that watch and convert each find in a folder."""
    rows = racktree("convert", folder).stdout.splitlines()[1:]
    return sum(d["weight"] for d in replay(tmp_path / "s", folder)), sum(int(row.split(",")[4]) for row in rows)


@pytest.mark.parametrize("name", ["latest.csv", "0.a.csv", f"{start_of(0)}.b.csv"])
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_to_a_window_file_counts_once(tmp_path, name, link):
    folder = tmp_path / "w"
    link(write_window(folder, 0, pattern(0)), folder / name)
    assert weights_read(tmp_path, folder) == (TOTAL, TOTAL)


def test_a_link_that_comes_later_counts_nothing_again(tmp_path):
    folder = tmp_path / "w"
    write_folder(folder / "monday", [pattern(0)] * 2)
    replay(tmp_path / "s", folder)
    (folder / "current").symlink_to("monday")
    (folder / "0-newest.csv").symlink_to(f"monday/{start_of(1)}.a.csv")
    again = watch(tmp_path / "s", folder)
    assert "skipped 2 files" in again.stderr and "warning" not in again.stderr


def test_linked_and_deep_folders_are_read_and_a_loop_of_links_ends(tmp_path):
    folder = tmp_path / "w"
    write_window(folder.joinpath(*"abcdefghijkl"), 0, pattern(0))
    write_window(tmp_path / "elsewhere", 1, pattern(0))
    (folder / "linked").symlink_to(tmp_path / "elsewhere")
    (folder / "a/up").symlink_to(folder)
    assert weights_read(tmp_path, folder) == (2 * TOTAL, 2 * TOTAL)


def test_a_dangling_link_is_reported(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)])
    (folder / "gone.csv").symlink_to("nowhere.csv")
    cause = "gone.csv: it is a link to a file that does not exist"
    assert cause in refusal("convert", folder)
    assert cause in refusal("watch", folder, "--once", "--state", tmp_path / "s")
    with daemon(tmp_path / "s", folder) as running:
        running.wait_for_decisions(1)
        assert running.log.count(cause) == 1
