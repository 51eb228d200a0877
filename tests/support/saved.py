# SPDX-License-Identifier: MIT
"""A pytest fixture, for test files to import."""

from collections.abc import Callable
from pathlib import Path

import pytest


@pytest.fixture
def save(tmp_path: Path) -> Callable[[bytes], Path]:
    """Writes bytes to a file whose name says nothing of them."""

    def write(data: bytes) -> Path:
        (tmp_path / "input").write_bytes(data)
        return tmp_path / "input"

    return write
