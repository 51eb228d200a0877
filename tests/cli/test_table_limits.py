# SPDX-License-Identifier: MIT
"""Input past a limit is refused in little memory, even if it never ends."""

import resource
import subprocess
from contextlib import suppress

import pytest

from tests.support.product import RELEASE, racktree, refusal
from tests.support.saved_files import write

CAP = 96 << 20
TABLE = ("convert", "-")
RACKS = ("convert", "/dev/null", "--racks", "-")
TOPOLOGY = ("route", "-", "a", "b")


def fed(arguments, start, block, blocks):
    """Runs under the cap. Returns the status, what was printed, and how many blocks were taken."""
    cap = lambda: resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([RELEASE, *arguments], bufsize=0, preexec_fn=cap, **pipes) as process:
        taken = 0
        with suppress(BrokenPipeError):
            process.stdin.write(start)
            while taken < blocks:
                process.stdin.write(block)
                taken += 1
        printed = process.communicate(timeout=60)[0].decode()
    return process.returncode, printed, taken


@pytest.mark.parametrize(
    "arguments, start, piece, words",
    [
        (TABLE, b"", b"x", ":1: the line is longer than the limit of 4 MiB"),
        (TABLE, b"src,dst\na,b\n", b"x", ":3: the line is longer than the limit of 4 MiB"),
        (TABLE, b'src,dst\n"', b"a,b\n", ":2: the line is longer than the limit of 4 MiB"),
        (TABLE, b"src,dst\n", b",", ":2: the line has more than the limit of 100000 columns"),
        (TABLE, b"src,dst\n", b"\0", ":2: the line holds a NUL byte"),
        (TABLE, b'{"src":"a","dst":"', b"x", ":1: the JSON object is longer than the limit of 4 MiB"),
        (RACKS, b"", b"x", ":1: the line is longer than the limit of 4 MiB"),
        (TOPOLOGY, b"a,b\n", b"x", ":2: the line is longer than the limit of 4 MiB"),
        (TOPOLOGY, b'{"a":', b"[", ":1: the JSON is nested deeper than the limit of 64"),
        (TOPOLOGY, b'{"a":"', b"x", ":1: a string, number or comment is longer than the limit"),
        (TOPOLOGY, b'{"a":[', b"{},", " holds more JSON than fits in the"),
    ],
)
def test_endless_input_is_refused(arguments, start, piece, words):
    status, printed, taken = fed(arguments, start, piece * (65536 // len(piece)), 1000)
    assert status == 1 and printed.count("\n") == 1 and "standard input" + words in printed
    assert taken < 100


def test_memory_follows_the_pairs_and_not_the_rows():
    block = "".join(f"r{i % 10},r{i // 10},3\n" for i in range(100)).encode() * 50
    status, printed, _ = fed(TABLE, b"src,dst,weight\n", block, 2000)
    assert status == 0 and printed.count(",300000,300000,300000\n") == 100


def test_too_many_columns_or_members_are_refused_as_that():
    assert ":1: the line has more than the limit of 100000 columns" in refusal(*TABLE, input="1," * 200000 + "1\n")
    members = "".join(f'{{"src":"a","dst":"b","m{i // 100}":{{{",".join(f"n{j}:1" for j in range(100))}}}}}\n' for i in range(0, 20000, 100))
    assert "more than the limit of 10000 different members" in refusal(*TABLE, input=members)


def test_a_very_wide_table_takes_little_memory():
    status, printed, _ = fed(TABLE, b"", b"1," * 99998 + b"1\n", 60)
    assert status == 1 and "99999 columns but fewer rows" in printed


def test_json_lines_take_flat_memory():
    line = '{{"sampler_address":"s","src":"a","dst":"b","src_port":{},"bytes":1}}\n'
    status, printed, _ = fed(TABLE, b"", "".join(map(line.format, range(50000))).encode(), 40)
    assert status == 0 and printed.endswith("a,b,2000000,2000000,2000000\n")


@pytest.mark.parametrize("letter", ["x", "é"])
def test_names_may_have_255_bytes(tmp_path, letter):
    name = (letter * 255).encode()[:254].decode() + "x"
    assert name in racktree("convert", write(tmp_path, f"src,dst\na,{name}\n")).stdout
    for content, arguments in (f"a,{name}x\n", TABLE), (f"::1,{name}x\n", RACKS), (f"a,{name}x\n", TOPOLOGY):
        assert "longer than the limit of 255 bytes" in refusal(*arguments, input=content)
