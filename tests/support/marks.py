"""Reasons to skip a test."""

import os

import pytest

from tests.support.product import DATA

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="no public captures and traces: set RACKTREE_DATA to their folder"
)
needs_root = pytest.mark.skipif(
    os.geteuid() != 0, reason="network namespaces and eBPF need root"
)
