# SPDX-License-Identifier: MIT
from collections import Counter

import pytest

from tests.support.product import racktree, refusal

WORKLOADS = ["uniform", "temporal", "zipf", "shifting"]


def generate(workload, nodes, requests, *options):
    command = ["generate", workload, "--nodes", nodes, "--requests", requests, *options]
    header, *rows = racktree(*command).stdout.splitlines()
    assert header == "src,dst" and len(rows) == requests
    return [tuple(map(int, row.split(","))) for row in rows]


@pytest.mark.parametrize("workload", WORKLOADS)
@pytest.mark.parametrize("nodes", [2, 3, 20])
def test_requests_join_two_different_racks(workload, nodes):
    requests = generate(workload, nodes, 3000)
    assert all(src != dst for src, dst in requests)
    assert {rack for request in requests for rack in request} == set(range(1, nodes + 1))


@pytest.mark.parametrize("workload", WORKLOADS)
def test_a_seed_decides_the_sequence(workload):
    first = generate(workload, 50, 200, "--seed", 7)
    assert first == generate(workload, 50, 200, "--seed", 7)
    assert first != generate(workload, 50, 200, "--seed", 8)


def test_uniform_favours_no_pair():
    counts = Counter(generate("uniform", 5, 20000))
    assert len(counts) == 20 and all(880 < count < 1120 for count in counts.values())


@pytest.mark.parametrize(
    "workload, options, share",
    [
        ("uniform", [], 0),
        ("temporal", [], 0.5),
        ("temporal", ["--repeat", 0.9], 0.9),
        ("temporal", ["--repeat", 1], 1),
        ("zipf", ["--repeat", 0.25], 0.25),
    ],
)
def test_the_share_of_repeats(workload, options, share):
    requests = generate(workload, 1000, 20000, *options)
    repeats = sum(a == b for a, b in zip(requests, requests[1:]))
    assert repeats / len(requests) == pytest.approx(share, abs=0.015)


@pytest.mark.parametrize("exponent", [1, 2])
def test_zipf_sources_follow_the_law(exponent):
    counts = Counter(src for src, _ in generate("zipf", 30, 30000, "--exponent", exponent))
    scale = sum(rank**-exponent for rank in range(1, 31))
    for rank, (_, count) in enumerate(counts.most_common(4), 1):
        assert count / 30000 == pytest.approx(rank**-exponent / scale, abs=0.01)


def test_the_steepest_zipf_ends():
    assert len(set(generate("zipf", 100, 1000, "--exponent", 20))) <= 3


def test_shifting_draws_new_hot_pairs_for_each_phase():
    requests = generate("shifting", 100, 9000, "--phases", 3)
    seen = set()
    for start in range(0, 9000, 3000):
        hot = dict(Counter(map(frozenset, requests[start : start + 3000])).most_common(10))
        assert sum(hot.values()) / 3000 == pytest.approx(0.9, abs=0.02)
        assert len(frozenset().union(*hot)) == 20
        assert len(seen & set(hot)) <= 1
        seen |= set(hot)


def test_output_goes_to_a_file(tmp_path):
    command = ["generate", "uniform", "--nodes", 9, "--requests", 50]
    assert racktree(*command, "-o", tmp_path / "out.csv").stdout == ""
    assert (tmp_path / "out.csv").read_text() == racktree(*command).stdout


@pytest.mark.parametrize(
    "call, cause",
    [
        ("--nodes 5 --requests 5", "needs one workload"),
        ("bursty --nodes 5 --requests 5", "bursty is not a workload"),
        ("uniform --nodes 5", "--requests"),
        ("uniform --nodes 1 --requests 5", "--nodes"),
        ("temporal --nodes 5 --requests 5 --repeat 1.5", "from 0 to 1"),
        ("uniform --nodes 5 --requests 5 --phases 2", "only to the shifting"),
        ("uniform --nodes 5 --requests 5 --exponent 2", "only to the zipf"),
        ("zipf --nodes 5 --requests 5 --exponent 999", "at most 20"),
    ],
)
def test_a_wrong_call(call, cause):
    assert cause in refusal("generate", *call.split(), status=2)
