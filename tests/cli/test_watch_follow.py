# SPDX-License-Identifier: MIT
"""A followed folder that is large enough to be walked in full only now and then."""

import gzip
import os

from tests.support.watching import daemon, pattern, start_of, write_demand, write_folder, write_window

TOTAL = sum(pattern(0).values())


def test_files_count_once_however_they_arrive(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)])
    for number in range(5000):
        (folder / f"{number}.md").touch()
    name = lambda index: folder / f"{start_of(index)}.a.csv"
    with daemon(tmp_path / "s", folder) as running:
        running.wait_for_decisions(1)

        # The new file may get the inode of the deleted one, and is seen first while it is empty.
        name(0).unlink()
        name(2).touch()
        write_window(folder, 1, pattern(0))
        running.wait_for_decisions(2)
        write_demand(name(2), [pattern(0)], 2)
        running.wait_for_decisions(3)

        (folder / "latest.csv").symlink_to(name(2))
        os.link(name(1), folder / "kept.csv")
        write_window(folder / "new/deeper", 3, pattern(0))
        running.wait_for_decisions(4)

        write_window(folder, 4, pattern(0))
        name(4).with_suffix(".csv.gz").write_bytes(gzip.compress(name(4).read_bytes()))
        name(4).unlink()
        write_window(folder / "new/deeper", 5, pattern(0))
        log = running.wait_for_decisions(6)
        assert sorted(d["start"] for d in log) == [start_of(index) for index in range(6)]
        assert {(d["weight"], d["late_weight"], d["hosts"]) for d in log} == {(TOTAL, 0, 1)}
        assert "warning" not in running.log

        write_demand(name(2), [pattern(1)], 2)
        running.wait_for("was written again after it was counted")
