# SPDX-License-Identifier: MIT
"""--on-change."""

import json
import os
import signal
from pathlib import Path

import pytest

from tests.support.capturing import wait_until
from tests.support.topology_check import check_forwarding, check_shape, link_set
from tests.support.watching import (
    changes_at, check_history, daemon, decisions, pattern, phases, replay, start_of, topology, watch,
    write_demand, write_folder,
)

SHIFT = [pattern(0)] * 4 + [pattern(2)] * 7


def test_the_hook_gets_each_change_in_files(tmp_path):
    hook = """cp "$RACKTREE_TOPOLOGY" "tree-$RACKTREE_WINDOW_START"
              cp "$RACKTREE_CHANGES" "changes-$RACKTREE_WINDOW_START"
              echo "said $RACKTREE_LINKS_CHANGED $RACKTREE_WINDOW_END $RACKTREE_STATE" """
    state = tmp_path / "my 'state' $(touch spliced)"
    run = watch(state.name, write_demand(tmp_path / "d.csv", phases(3, 5)), "--on-change", hook,
                cwd=tmp_path, env=os.environ | {"RACKTREE_CHANGES": "stale"})
    changed = [d for d in decisions(state) if d["action"] == "change"]
    assert len(changed) == 3 == len(list(tmp_path.glob("tree-*")))
    for d in changed:
        tree = json.loads((tmp_path / f"tree-{d['start']}").read_text())
        check_shape(tree)
        check_forwarding(tree)
        expected = {name: d[name] for name in ("add", "remove", "renumber", "steps")}
        assert json.loads((tmp_path / f"changes-{d['start']}").read_text()) == expected == tree["changes"]
        assert f"said {len(d['add']) + len(d['remove'])} {d['end']} {state}\n" in run.stderr
        assert d["hook"] == "succeeded"
    assert tree["links"] == topology(state)["links"]
    assert "said" not in run.stdout and not (tmp_path / "spliced").exists()


def test_rack_names_are_never_run(tmp_path):
    names = [f"$(touch ran{i})`touch ran`;touch ran" for i in range(9)]
    demand = write_demand(tmp_path / "d.csv", [{(a, b): 1 + 99 * (a == names[0]) for a, b in zip(names, names[::-1]) if a != b}])
    watch("s", demand, "-k2", "--on-change", 'cat "$RACKTREE_CHANGES" > seen', cwd=tmp_path)
    assert names[0] in (tmp_path / "seen").read_text() and not list(tmp_path.glob("ran*"))


@pytest.mark.parametrize(
    "fault, result, warning",
    [
        ("exit 3", "failed", "exit status 3"),
        ("kill -9 $$", "failed", "signal 9"),
        ("no-such-program", "failed", "exit status 127"),
    ],
)
def test_a_failed_change_is_offered_again(tmp_path, fault, result, warning):
    hook = f"[ $RACKTREE_WINDOW_START -lt {start_of(4)} -o $RACKTREE_WINDOW_START -gt {start_of(7)} ] || {fault}"
    run = watch(tmp_path / "s", write_demand(tmp_path / "d.csv", SHIFT), "-k2", "--on-change", hook)
    check_history(tmp_path / "s", SHIFT)
    log = decisions(tmp_path / "s")
    assert changes_at(log) == [0, 8] and log[8]["verdict"] == "again"
    assert [d["hook"] for d in log[6:10]] == [result, result, "succeeded", None]
    assert log[7]["cost"] == log[4]["cost"] and "the hook failed" in log[7]["reason"]
    assert warning in run.stderr


@pytest.mark.parametrize("policy", ["payback", "threshold"])
def test_a_refusal_outlives_a_restart(tmp_path, policy):
    state, options = tmp_path / "s", ["--policy", policy, "--alpha=100"]
    log = replay(state, write_folder(tmp_path / "w", [pattern(0)] * 2), *options, "--on-change=false")
    assert [(d["action"], d["hook"]) for d in log] == [("keep", "failed")] * 2
    assert topology(state)["algorithm"] == "centroid"
    log = replay(state, write_folder(tmp_path / "w", [pattern(0)], first=2), *options, "--on-change=true")
    assert changes_at(log) == [2] and topology(state)["algorithm"] == "dp"


def test_new_racks_stay_out_of_the_tree_until_the_hook_takes_them(tmp_path):
    state, folder = tmp_path / "s", write_folder(tmp_path / "w", [pattern(0)])
    replay(state, folder)
    links = link_set(topology(state)["links"])
    replay(state, write_folder(folder, [pattern(0) | {("new", "r1"): 1}], first=1), "--on-change=false")
    assert link_set(topology(state)["links"]) == links
    log = replay(state, write_folder(folder, [{}], first=2), "--on-change=true")
    assert link_set(topology(state)["links"]) == links | link_set(log[2]["add"]) != links


def is_running(pid_file):
    try:
        return Path(f"/proc/{pid_file.read_text().strip()}/stat").read_text().rsplit(") ")[1][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_a_hook_that_times_out_is_ended_with_its_children(tmp_path):
    hook = "[ -e pid ] && exit; trap '' TERM; sleep 300 & echo $! > pid; wait"
    demand = write_demand(tmp_path / "d.csv", [pattern(0)] * 2)
    run = watch("s", demand, "--on-change", hook, "--hook-timeout=2s", cwd=tmp_path)
    log = decisions(tmp_path / "s")
    assert [(d["action"], d["hook"]) for d in log] == [("keep", "timed_out"), ("change", "succeeded")]
    assert "timed out after 2s" in run.stderr
    wait_until(lambda: not is_running(tmp_path / "pid"), "the hook's child to end")


def test_a_stop_lets_the_hook_finish(tmp_path):
    hook = "kill -INT $PPID; sleep 0.2"
    with daemon(tmp_path / "s", write_folder(tmp_path / "w", [pattern(0)] * 2), "--on-change", hook) as running:
        assert running.process.wait(60) == 0
    assert [d["hook"] for d in decisions(tmp_path / "s")] == ["succeeded"]


def test_a_crash_within_the_hook_offers_the_same_change_again(tmp_path):
    demand = write_demand(tmp_path / "d.csv", [pattern(0)])
    crash = 'cp "$RACKTREE_CHANGES" first; kill -9 $PPID'
    watch("s", demand, "--on-change", crash, cwd=tmp_path, status=-signal.SIGKILL)
    watch("s", demand, "--on-change", 'cp "$RACKTREE_CHANGES" second', cwd=tmp_path)
    assert (tmp_path / "first").read_text() == (tmp_path / "second").read_text()
    assert changes_at(decisions(tmp_path / "s")) == [0]
