# SPDX-License-Identifier: MIT
"""No command writes over a file that it reads."""

import json
import os
import subprocess

import pytest

from tests.support.capture_files import Record, pcap
from tests.support.frame_cases import INNER
from tests.support.frames import ethernet
from tests.support.packing import zipped
from tests.support.product import RACKTREE, racktree, refusal
from tests.support.watching import contents

TABLE = "src,dst,flows\na,b,5\nb,c,7\nc,d,1\n"


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text(TABLE)
    (tmp_path / "racks.csv").write_text("10.0.1.0/24,a\n10.0.2.0/24,b\n")
    (tmp_path / "t.zip").write_bytes(zipped([("t.csv", TABLE.encode())]))
    racktree("optimize", "t.csv", "-o", "t.json")
    os.symlink("t.csv", "soft")
    os.link("t.csv", "hard")
    return tmp_path


@pytest.mark.parametrize(
    "command",
    [
        "convert t.csv -o t.csv",
        "convert t.csv -o soft",
        "convert soft -o ./t.csv",
        "convert hard -o t.csv",
        "convert t.zip -o t.zip",
        "convert t.csv --racks racks.csv -o racks.csv",
        "optimize t.csv -o t.csv",
        "optimize t.csv --racks racks.csv -o racks.csv",
        "optimize t.csv --current t.csv -o t.csv",
        "optimize t.csv --current t.json -o t.csv",
        "simulate t.csv -o soft",
        "cost t.json t.csv -o t.json",
    ],
)
def test_an_output_that_is_read_is_refused(here, command):
    before = contents(here)
    assert "would overwrite it" in refusal(*command.split())
    assert contents(here) == before


def test_through_the_shell(here):
    for line in "- -o t.csv < t.csv", "t.csv >> t.csv":
        result = subprocess.run(f"'{RACKTREE}' convert {line}", shell=True, capture_output=True, text=True)
        assert result.returncode == 1 and "would overwrite it" in result.stderr
    assert (here / "t.csv").read_text() == TABLE


def test_a_topology_is_updated_in_place(here):
    (here / "t.csv").write_text(TABLE + "d,e,9\n")
    racktree("optimize", "t.csv", "--current", "t.json", "-o", "t.json")
    assert len(json.loads((here / "t.json").read_text())["nodes"]) == 5


@pytest.mark.parametrize("command", ["convert", "optimize"])
def test_in_an_input_folder_only_an_earlier_output_is_replaced(tmp_path, command):
    (tmp_path / "t.csv").write_text(TABLE)
    (tmp_path / "a.pcap").write_bytes(pcap([Record(ethernet(INNER))]))
    (tmp_path / "60.host.csv").write_text("start,end,src,dst,flows,packets,bytes\n60,120,a,b,1,1,1\n")
    before = contents(tmp_path)
    for name in before:
        assert "would overwrite it" in racktree(command, tmp_path, "-o", tmp_path / name, status=1).stderr
    assert contents(tmp_path) == before
    for output in tmp_path / "out.csv", tmp_path / "out.txt":
        racktree(command, tmp_path, "-o", output)
        first = output.read_text()
        racktree(command, tmp_path, "-o", output)
        assert output.read_text().splitlines()[:2] == first.splitlines()[:2]
        output.unlink()


def test_a_folder_of_windows_is_not_converted_onto_itself(tmp_path):
    (tmp_path / "a.pcap").write_bytes(pcap([Record(ethernet(INNER))]))
    for _ in range(2):
        racktree("convert", tmp_path, "-o", f"{tmp_path}/windows/")
    before = contents(tmp_path / "windows")
    assert "would overwrite it" in refusal("convert", tmp_path / "windows", "--window", "1m", "-o", tmp_path / "windows")
    assert contents(tmp_path / "windows") == before
