# SPDX-License-Identifier: MIT
"""A packet counts once if it crosses any watched hook, whichever those are."""

import itertools
import os
import random

import pytest

from tests.support.capturing import Capture
from tests.support.marks import needs_root
from tests.support.packet_paths import LAYOUTS, Site, Unsupported

pytestmark = needs_root
SIGNS = {"egress": ">", "ingress": "<", "both": "<>"}
# Of the choices of interfaces and direction. RACKTREE_CHOICES=1000 tries them all.
SAMPLE = int(os.environ.get("RACKTREE_CHOICES", 3))


def choices_for(traffic, seed):
    """Always all interfaces each way, and the two ends of the first path."""
    names = sorted({hook[:-1] for one in traffic for hook in one.hooks.split()})
    subsets = [some for size in range(1, len(names)) for some in itertools.combinations(names, size)]
    others = list(itertools.product(subsets, SIGNS))
    return [(names, way) for way in SIGNS] + random.Random(seed).sample(others, min(SAMPLE, len(others)))


def total(matrix):
    return sum(counts.packets for counts in matrix.values())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_packet_counts_once(network, layout):
    site = Site(network)
    try:
        traffic = LAYOUTS[layout](site)
    except Unsupported as reason:
        pytest.skip(str(reason))
    choices = choices_for(traffic, layout)
    captures = [Capture(site.host, "-i", ",".join(names), f"--direction={way}") for names, way in choices]
    for number, one in enumerate(traffic):
        one.sender.send_udp(one.to, flows=2, packets=3**number, source_port=20000 + 10 * number)
    counted, expected = {}, {}
    for (names, way), capture in zip(choices, captures):
        watched = {name + sign for name in names for sign in SIGNS[way]}
        crossing = [number for number, one in enumerate(traffic) if watched & set(one.hooks.split())]
        expected[*names, way] = sum(2 * 3**number for number in crossing)
        counted[*names, way] = total(capture.stop())
    assert counted == expected
