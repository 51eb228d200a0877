# SPDX-License-Identifier: MIT
"""Reasons to skip a test."""

import pytest

from tests.support.browser import CHROMIUM
from tests.support.product import DATA, privileged

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="no public captures and traces: set RACKTREE_DATA to their folder"
)
needs_root = pytest.mark.skipif(
    not privileged(), reason="network namespaces and eBPF need root, outside a container"
)
needs_browser = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on PATH")
