# SPDX-License-Identifier: MIT
"""The kernel program loads and counts whichever clang built it, and a refusal names its cause."""

import re
import shutil
import subprocess

import pytest

from tests.support.capturing import A, A_TO_B, B, Capture, Counts
from tests.support.devices import overlay
from tests.support.marks import needs_root
from tests.support.product import RELEASE, ROOT

BUILDS = [
    RELEASE,
    pytest.param(
        ROOT / "build/clang-19/racktree",
        marks=pytest.mark.skipif(not shutil.which("clang-19"), reason="clang-19 is not on PATH"),
    ),
]


@needs_root
@pytest.mark.parametrize("program", BUILDS, ids=["default clang", "clang-19"])
def test_each_compiler_gives_a_program_that_counts(hosts, tmp_path, program):
    """The verifier skips what the settings rule out, so each setting is tried on and off."""
    a, b = hosts
    overlay(a, A, b, B)
    (tmp_path / "racks.csv").write_text("10.0.0.0/8,under\n172.16.0.0/12,over\n")
    plain = Capture(a, "-i", "eth0", program=[program])
    everything = "--direction=both", "--decap", "--racks", tmp_path / "racks.csv"
    full = Capture(a, "-i", "eth0,vxlan0", *everything, program=[program])
    out = a.send_udp(B, flows=5, packets=4)["bytes"]
    back = b.send_udp(A, size=3000, segment=1000)["bytes"]
    inner = a.send_udp("172.16.2.1", size=7000, segment=1000)["bytes"]
    assert plain.stop() == {A_TO_B: Counts(6, 27, out + inner + 7 * 50)}
    assert full.stop() == {
        ("under", "under"): Counts(6, 23, out + back), ("over", "over"): Counts(1, 7, inner)
    }


def test_the_context_is_read_in_one_way_only():
    sources = [file for file in (ROOT / "bpf").glob("*.[ch]") if file.name != "context.h"]
    assert sources and not [file.name for file in sources if "skb->" in file.read_text()]


def refusal_of_a_spoilt_program(network, tmp_path, *wrapper):
    """Each `w0 = -1; exit` becomes a read of a register that does not exist."""
    spoilt, count = re.subn(rb"[\xb4\xb7]\0\0\0\xff{4}(?=\x95\0{7})", b"\xbf\xf0" + bytes(6), RELEASE.read_bytes())
    assert count > 0
    program = tmp_path / "racktree"
    program.write_bytes(spoilt)
    program.chmod(0o755)
    with network.host().entered():
        command = [*wrapper, program, "capture", "-i", "lo", "--max-flows=9", "--max-pairs=9"]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stdout) == (1, "")
    return result.stderr


@needs_root
def test_a_refusal_ends_with_the_verifiers_reason(network, tmp_path):
    message = refusal_of_a_spoilt_program(network, tmp_path)
    assert message.endswith("R15 is invalid\n") and message.count("\n") <= 5
    assert "Linux" not in message


@needs_root
def test_a_refusal_on_an_old_kernel_names_the_version(network, tmp_path):
    message = refusal_of_a_spoilt_program(network, tmp_path, "setarch", "--uname-2.6")
    assert "needs Linux 6.1 or later, and this is 2.6." in message
