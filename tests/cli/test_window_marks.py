# SPDX-License-Identifier: MIT
"""Window files that say that they are partial, or that their flows are inflated."""

import gzip
import io

import pytest

from tests.support.demand_rows import convert
from tests.support.product import racktree
from tests.support.watching import HEADER, pattern, replay, start_of, write_folder, write_window

PARTIAL, INFLATED = "counted only in part", "may have counted twice"


def mark(path, *headings):
    text = path.read_text()
    for heading in headings:
        text = text.replace(heading, f'"{heading}"', 1)
    path.write_text(text)
    return path


@pytest.fixture
def folder(tmp_path):
    """Of four windows, the second is partial, the third inflated, and the last both."""
    for index, headings in enumerate([(), ("end",), ("flows",), ("end", "flows")]):
        mark(write_window(tmp_path / "w", index, pattern(0)), *headings)
    return tmp_path / "w"


def flags(log):
    return [(d["incomplete"], d["flows_inflated"]) for d in log]


FLAGS = [(False, False), (True, False), (False, True), (True, True)]


def test_every_reader_warns_and_counts_all_the_same(folder, tmp_path):
    plain = write_folder(tmp_path / "plain", [pattern(0)] * 4)
    for command in "optimize", "convert":
        errors = racktree(command, folder).stderr
        assert PARTIAL in errors and INFLATED in errors and errors.count("each of 2 files") == 2
        assert "warning" not in racktree(command, plain).stderr
    assert racktree("optimize", folder).stdout == racktree("optimize", plain).stdout
    assert convert(folder) == convert(plain)
    assert INFLATED not in racktree("optimize", folder, "--weight=bytes").stderr
    log = replay(tmp_path / "s", folder)
    assert flags(log) == FLAGS and not any(d["held"] for d in log)


@pytest.mark.parametrize("output", ["copy/", "copy.csv"])
def test_convert_keeps_the_marks(folder, tmp_path, output):
    racktree("convert", folder, "-o", f"{tmp_path}/{output}")
    assert flags(replay(tmp_path / "s", tmp_path / output)) == FLAGS
    assert PARTIAL in racktree("optimize", tmp_path / output).stderr
    racktree("convert", tmp_path / output, "--window=2m", "-o", tmp_path / "longer.csv")
    assert flags(replay(tmp_path / "longer", tmp_path / "longer.csv")) == [(True, False), (True, True)]


def test_marks_outlast_the_spool_of_a_large_input(tmp_path):
    busy = {(f"r{a}", f"r{b}"): 1 for a in range(100) for b in range(100)}
    folder = write_folder(tmp_path / "w", [busy] * 5)
    mark(folder / f"{start_of(0)}.a.csv", "end")
    rows = racktree("convert", folder).stdout.splitlines()
    assert [row for row in rows if "+" in row] == [rows[1]] and rows[1].startswith(f"{start_of(0)},+")


def test_pandas_reads_a_marked_file_as_an_unmarked_one(folder, tmp_path):
    pandas = pytest.importorskip("pandas", reason="python3-pandas is not installed")
    plain = write_folder(tmp_path / "plain", [pattern(0)] * 4)
    for file in folder.iterdir():
        assert pandas.read_csv(file).equals(pandas.read_csv(plain / file.name))
    marked, unmarked = (racktree("convert", source).stdout for source in (folder, plain))
    assert marked != unmarked
    assert pandas.read_csv(io.StringIO(marked)).equals(pandas.read_csv(io.StringIO(unmarked)))


@pytest.mark.parametrize("save", [gzip.compress, lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n")])
def test_marks_travel_with_the_bytes(folder, tmp_path, save):
    for file in folder.iterdir():
        file.write_bytes(save(file.read_bytes()))
    assert flags(replay(tmp_path / "s", folder)) == FLAGS


def test_quotes_or_signs_on_every_field_are_no_mark(tmp_path):
    header = ",".join(f'"{heading}"' for heading in HEADER.strip().split(","))
    assert "warning" not in racktree("convert", "-", input=f"{header}\n+60,+120,a,b,+1,+2,+3\n").stderr


def test_a_partial_host_beside_whole_ones_is_missing_and_still_expected(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)] * 3)
    mark(write_window(folder, 0, {}, host="b"), "end")
    write_window(folder, 2, pattern(0), host="b")
    log = replay(tmp_path / "s", folder)
    assert [(d["hosts"], d["hosts_missing"], d["held"]) for d in log] == [(1, 1, True), (1, 1, True), (2, 0, False)]
    assert PARTIAL in racktree("optimize", folder).stderr
