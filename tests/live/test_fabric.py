# SPDX-License-Identifier: MIT
"""scripts/fabric in its short form, and what the example hook does when a change is cut short."""

import json
import os
import re
import signal
import subprocess
from contextlib import closing
from pathlib import Path

from tests.support.fabric import HOOK, SITE, Fabric, cables_of
from tests.support.marks import needs_root
from tests.support.probes import Probes
from tests.support.product import RACKTREE, ROOT, racktree
from tests.support.prometheus import wait_for

pytestmark = needs_root

SHORT = [ROOT / "scripts/fabric", "--short", "--racks", "6", "-k", "2"]


def environment(scratch):
    """Every process that the script starts inherits the TMPDIR, and is known by it."""
    return os.environ | {"RACKTREE": str(RACKTREE), "TMPDIR": str(scratch)}


def processes_of(scratch):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if f"TMPDIR={scratch}\0".encode() in (process / "environ").read_bytes():
                found.append((process / "comm").read_text().strip())
        except OSError:
            pass
    return found


def check_nothing_is_left(scratch):
    wait_for("the fabric's processes to end", lambda: not processes_of(scratch), seconds=20)
    assert list(scratch.iterdir()) == []


def test_a_recommendation_is_wired_live_without_losing_a_probe(tmp_path):
    result = subprocess.run(SHORT, env=environment(tmp_path), capture_output=True, text=True, timeout=400)
    said = result.stdout
    assert result.returncode == 0, said + result.stderr
    assert said.count("the predicted hops for 30 of 30 pairs") == 2
    assert re.search(r"lost during the rewiring: 0 of [1-9][\d,]{3,}\n", said)
    assert re.search(r"gets through for (\d+) of \1 links", said)
    before, after = (re.search(rf"^{name} +\d+ +(\S+) +(\S+) +\S+$", said, re.M).groups()
                     for name in ("centroid tree", "recommendation"))
    assert before[0] == before[1] and after[0] == after[1] and float(after[0]) < float(before[0])
    check_nothing_is_left(tmp_path)


def test_ctrl_c_leaves_nothing_behind(tmp_path):
    with subprocess.Popen(SHORT, env=environment(tmp_path), stdout=subprocess.DEVNULL) as fabric:
        wait_for("the routers", lambda: processes_of(tmp_path).count("bgpd") == 6)
        fabric.send_signal(signal.SIGINT)
    assert fabric.returncode == 130
    check_nothing_is_left(tmp_path)


def test_the_hook_takes_back_a_change_that_failed_half_way(tmp_path, network):
    def offer(name, links):
        (tmp_path / "links.csv").write_text("\n".join(["from,to", *links.split()]))
        racktree("plan", tmp_path / ("links.csv" if name == "first" else "first.json"), tmp_path / "links.csv",
                 "--save", tmp_path / f"{name}.json", "-o", tmp_path / f"{name}-steps.json")
        return tmp_path / f"{name}.json"

    def hook(name, patch):
        files = {"TOPOLOGY": f"{name}.json", "CHANGES": f"{name}-steps.json", "STATE": "."}
        return subprocess.run(
            [HOOK, "--racks", fabric.racks_file, "--racktree", RACKTREE, "--patch", patch,
             "--on-rack", f"{site} run"],
            env=os.environ | {f"RACKTREE_{key}": str(tmp_path / path) for key, path in files.items()},
            capture_output=True, text=True,
        )

    fabric = Fabric(tmp_path / "fabric", network, racks=3, megabits=10)
    site = f"{SITE} {fabric.site}"
    fabric.build(offer("first", "r1,r2 r2,r3"))
    offer("failing", "r1,r2 r1,r3")
    last = offer("last", "r1,r2 r1,r2 r2,r3")
    with closing(Probes(fabric.racks)) as probes:
        with probes.stream([], seconds=300):
            failed = hook("failing", f"""sh -c '[ "$0" = connect ] && {site} "$0" "$@"'""")
            assert failed.returncode == 1 and "disconnect" in failed.stderr
            for _ in range(2):
                result = hook("last", site)
                assert result.returncode == 0, result.stderr
        assert result.stdout == "" and probes.lost() == 0 and probes.sent > 0
        predicted = fabric.settle(cables_of(last))
        assert probes.sweep() == {pair: {hops} for pair, hops in predicted.items()}
    for rack in fabric.racks.values():
        rules = json.loads(rack.router.run("ip", "-json", "rule"))
        assert [rule["table"] for rule in rules] == ["local", "main", "default"]
