# SPDX-License-Identifier: MIT
"""The check that `make lint` makes of the layers, on small made-up projects."""

import subprocess

import pytest

from tests.support.product import ROOT


def faults(root, files):
    for path, text in files.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text)
    result = subprocess.run([ROOT / "scripts/check-layers", root], capture_output=True, text=True)
    assert result.returncode == bool(result.stderr)
    return result.stderr


@pytest.mark.parametrize(
    "source, header, allowed",
    [
        ("userspace/apps/a/a.c", "userspace/model/m.h", True),
        ("userspace/model/m.c", "optimizer/racktree.h", True),
        ("optimizer/o.c", "common/c.h", True),
        ("userspace/model/m.c", "userspace/cli/c.h", False),
        ("userspace/formats/f/f.c", "userspace/formats/../cli/c.h", False),
        ("userspace/apps/a/a.c", "optimizer/tree.h", False),
        ("optimizer/o.c", "userspace/base/b.h", False),
    ],
)
def test_a_file_includes_only_lower_layers(tmp_path, source, header, allowed):
    found = faults(tmp_path, {source: f'#include "{header}"\n'})
    assert found == "" if allowed else f"may not include {header}" in found


def test_folders_of_one_layer_form_no_cycle(tmp_path):
    assert faults(tmp_path, {"userspace/apps/a/a.c": '#include "userspace/apps/b/b.h"\n'}) == ""
    assert "include each other" in faults(tmp_path, {"userspace/apps/b/b.c": '#include "userspace/apps/a/a.h"\n'})


def test_every_folder_is_in_a_layer(tmp_path):
    assert "lies in no layer" in faults(tmp_path, {"userspace/misc/m.c": ""})


def test_a_shared_struct_has_a_name_of_its_own(tmp_path):
    files = {"userspace/base/a.h": "struct twin {\n};\n", "userspace/cli/b.c": "struct twin {\n};\n"}
    assert "struct twin is defined in" in faults(tmp_path, files)
