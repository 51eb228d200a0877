# SPDX-License-Identifier: MIT
import csv
import gzip
import json
import os
import resource
import subprocess

import pytest

from tests.support.marks import needs_data
from tests.support.product import DATA, RELEASE, racktree, refusal

SPLAYNETS = ["splaynet", "centroid-splaynet", "lazy-splaynet"]
STATIC = ["dp", "uniform", "centroid", "full"]
KEYS = ["algorithm", "k", "requests", "routing", "rotations", "links_changed", "reconfigurations"]


def simulate(trace, *options, **run):
    output = racktree("simulate", trace, "--format", "json", *options, **run).stdout
    return {(row["algorithm"], row["k"]): row for row in json.loads(output)["results"]}


def simulate_text(text, *options):
    return simulate("-", *options, input=text)


def generate(folder, workload, nodes, requests, *options):
    path = folder / f"{workload}.csv"
    racktree("generate", workload, "--nodes", nodes, "--requests", requests, "-o", path, *options)
    return path


@pytest.fixture(scope="module")
def trace(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("trace"), "shifting", 40, 12500)


@pytest.fixture(scope="module")
def results(trace):
    return simulate(trace, "-k", "2-3,5")


def test_every_algorithm_runs_at_every_k(results):
    names = [*SPLAYNETS, "payback", "threshold", *STATIC]
    assert list(results) == [(name, k) for k in (2, 3, 5) for name in names]
    for (name, _), row in results.items():
        assert list(row) == [*KEYS, "total"]
        assert row["requests"] == 12500 <= row["routing"]
        assert row["total"] == row["routing"] + row["links_changed"]
        assert (row["rotations"] > 0) == (name in SPLAYNETS)
        assert (row["links_changed"] > 0) == (row["reconfigurations"] > 0) == (name not in STATIC)


def test_a_case_worked_by_hand():
    # 1-2-3 around 2. Rack 1 rises over 2, then 3 over 2: the link 1-2 gives way to 1-3.
    row = simulate_text("src,dst\n1,3\n1,3\n2,2\n", "-k", 2, "--algo", "splaynet")["splaynet", 2]
    assert [row[key] for key in KEYS[2:]] == [2, 3, 2, 2, 1]


@pytest.mark.parametrize("name", [*STATIC, "dp --routing-based"])
def test_static_rows_cost_what_optimize_says(trace, name):
    options = ["-k", 2, "--algo", *name.split()]
    tree = json.loads(racktree("optimize", trace, *options, "--format", "json").stdout)
    assert simulate(trace, *options)[name.split()[0], 2]["routing"] == tree["cost"]


def test_renumber_is_no_worse_than_dp(tmp_path):
    rows = simulate(generate(tmp_path, "zipf", 12, 300), "--algo", "dp,renumber", "-k", 2)
    assert 300 <= rows["renumber", 2]["routing"] <= rows["dp", 2]["routing"]


@pytest.mark.parametrize("policy", ["payback", "threshold"])
def test_batches_are_decided_as_watch_decides_windows(tmp_path, policy):
    trace = generate(tmp_path, "shifting", 9, 12500)
    timed = tmp_path / "timed.csv"
    requests = trace.read_text().splitlines()[1:]
    rows = [f"{1700000040 + i // 1000 * 60},{request}\n" for i, request in enumerate(requests)]
    timed.write_text("time,src,dst\n" + "".join(rows))
    racktree("watch", timed, "--state", tmp_path / "state", "--policy", policy, "-k", 2)
    decisions = list(map(json.loads, (tmp_path / "state/decisions.jsonl").read_text().splitlines()))
    row = simulate(trace, "--algo", policy, "-k", 2)[policy, 2]
    assert row["routing"] == sum(decision["cost"] for decision in decisions)
    assert row["links_changed"] == sum(len(d["add"]) + len(d["remove"]) for d in decisions) > 0


def test_alpha_spans_lazy_splaynet_from_eager_to_fixed(trace, results):
    def lazy(alpha):
        return simulate(trace, "-k", 3, "--algo", "lazy-splaynet", "--alpha", alpha)

    assert lazy(1)["lazy-splaynet", 3]["total"] == results["splaynet", 3]["total"]
    assert lazy(1e9)["lazy-splaynet", 3]["total"] == results["full", 3]["total"]


def test_formats_agree(trace, results, tmp_path):
    racktree("simulate", trace, "-k", "2-3,5", "-o", tmp_path / "out.CSV")
    rows = list(csv.DictReader((tmp_path / "out.CSV").read_text().splitlines()))
    assert rows == [{key: str(value) for key, value in row.items()} for row in results.values()]

    text = racktree("simulate", trace, "-k", "2-3,5").stdout
    assert text.startswith("12,500 requests among 40 racks\n")
    lines = {(words[1], words[0]): words for words in map(str.split, text.splitlines()) if words}
    for (name, k), row in results.items():
        least = min(other["total"] for other in results.values() if other["k"] == k)
        figures = [f"{row[key]:,}" for key in [*KEYS[3:], "total"]]
        assert lines[name, str(k)][3:] == figures + ["*"] * (row["total"] == least)


def test_stdin_gzip_threads_and_names_change_nothing(trace, results, tmp_path):
    text = trace.read_text()
    (tmp_path / "trace.gz").write_bytes(gzip.compress(text.encode()))
    assert simulate(tmp_path / "trace.gz", "-k", "2-3,5", "--threads", 1) == results
    named = "".join("r{},r{}\n".format(*row.split(",")) for row in text.splitlines()[1:])
    assert simulate_text("src,dst\n" + named, "-k", "2-3,5") == results


def test_requests_that_cross_no_link_are_reported():
    text = "src,dst\na,b\nb,b\nc,c\na,(other)\n"
    summary = "1 request among 3 racks; left out: 2 within a rack, 1 with an end in (other)"
    assert summary in racktree("simulate", "-", input=text).stdout
    assert summary in racktree("simulate", "-", "--format", "csv", input=text).stderr


@pytest.mark.parametrize("rows, routing", [("", 0), ("a,a\n", 0), ("a,b\nb,a\n", 2)])
def test_no_rack_one_rack_and_two(rows, routing):
    results = simulate_text("src,dst\n" + rows, "-k", "2,64")
    assert len(results) == 18
    assert {(row["routing"], row["total"]) for row in results.values()} == {(routing, routing)}


def test_weights_repeat_rows_only_when_asked():
    weighted = "src,dst,weight\n1,4,3\n2,3,0\n3,1,2\n"
    assert "each row is one request" in racktree("simulate", "-", input=weighted).stderr
    assert simulate_text(weighted) == simulate_text("src,dst\n1,4\n2,2\n3,1\n")
    spelled_out = "src,dst\n1,4\n1,4\n1,4\n2,2\n3,1\n3,1\n"
    assert simulate_text(weighted, "--weight", "flows") == simulate_text(spelled_out)
    for weight in ["0.5", "1e12"]:
        table = f"src,dst,weight\na,b,{weight}\n"
        message = refusal("simulate", "-", "--weight", "flows", input=table)
        assert "from a to b" in message and "whole numbers up to 1,000,000" in message


def test_addresses_go_through_the_racks_file(tmp_path):
    racks = tmp_path / "racks.csv"
    racks.write_text("10.0.1.0/24,r1\n10.0.2.0/24,r2\n10.0.3.0/24,r10\n")
    rows = simulate_text("src,dst\n10.0.1.5,10.0.3.5\n", "--racks", racks, "-k", 2)
    # The idle r2 lies between them.
    assert rows["full", 2]["routing"] == 2


def test_a_long_trace_is_replayed_in_order_from_a_temporary_file(tmp_path):
    # SplayNet pays one extra hop each time that the pair changes.
    trace = tmp_path / "long.csv"
    trace.write_text("src,dst\n" + "1,2\n" * 100000 + "1,3\n" * 200000 + "1,2\n" * 50)
    spool = tmp_path / "spool"
    spool.mkdir()
    environment = {**os.environ, "TMPDIR": str(spool)}
    results = simulate(trace, "--algo", "splaynet,full", "-k", 2, env=environment)
    assert results["full", 2]["routing"] == 100000 + 2 * 200000 + 50
    assert results["splaynet", 2]["routing"] == 300050 + 2
    assert not list(spool.iterdir())

    spool.rmdir()
    assert "set TMPDIR" in refusal("simulate", trace, env=environment)


def test_memory_does_not_grow_with_the_requests():
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (16 << 20, 16 << 20))

    generator = [RELEASE, "generate", "temporal", "--nodes", "2000", "--requests", "3000000"]
    simulator = [RELEASE, "simulate", "-", "-k", "2", "--algo", "splaynet,full", "--threads", "1"]
    with subprocess.Popen(generator, stdout=subprocess.PIPE) as source:
        output = subprocess.check_output(simulator, stdin=source.stdout, preexec_fn=cap, text=True)
    assert output.startswith("3,000,000 requests among 2,000 racks")


def test_slow_algorithms_wait_to_be_named_on_many_racks():
    rows = "".join(f"{rack},{rack + 1}\n" for rack in range(1, 20000, 2))
    result = racktree("simulate", "-", "--format", "csv", input="src,dst\n" + rows)
    assert "dp is left out" in result.stderr and "\ndp," not in result.stdout
    assert "\nsplaynet," in result.stdout


@pytest.mark.parametrize(
    "options",
    ["-k 1", "-k 65", "-k 4-2", "-k 2,", "-k 2-", "-k 2x", "--algo splay", "--algo dp,",
     "--batch 0", "--alpha -1", "--elements all", "--format dot", "second.csv"],
)  # fmt: skip
def test_a_wrong_call(trace, options):
    refusal("simulate", trace, *options.split(), status=2)


def test_bad_input_leaves_no_output(tmp_path):
    output = tmp_path / "out.json"
    assert "missing.csv" in refusal("simulate", tmp_path / "missing.csv", "-o", output)
    assert ":3" in refusal("simulate", "-", "-o", output, input="src,dst,weight\na,b,1\na,b,-1\n")
    assert not list(tmp_path.iterdir())


def test_the_papers_figures_are_met_and_beaten(tmp_path):
    trace = generate(tmp_path, "temporal", 1023, 30000, "--repeat", 0.5)
    options = ["--algo", "splaynet", "-k", "2,3,6,10"]
    lightest = simulate(trace, *options)
    centred = simulate(trace, *options, "--elements", "centred")
    binary = lightest["splaynet", 2]
    assert centred["splaynet", 2] == binary
    assert binary["routing"] / 30000 == pytest.approx(9.63, rel=0.05)
    for k, paper in [(3, 0.83), (6, 0.70), (10, 0.64)]:
        assert abs(centred["splaynet", k]["routing"] / binary["routing"] - paper) < 0.03
        assert lightest["splaynet", k]["routing"] / binary["routing"] < paper - 0.05
        assert lightest["splaynet", k]["links_changed"] < centred["splaynet", k]["links_changed"]


@needs_data
@pytest.mark.parametrize(
    "name, hops, optimum",
    [("facebook", 9.06, 38436), ("microsoft", 3.09, 198235), ("pfabric", 2.36, 353989)],
)
def test_real_sequences_match_the_authors_code(name, hops, optimum):
    rows = simulate(DATA / f"traces/{name}-requests.csv", "-k", 2, "--algo", "splaynet,dp")
    splaynet = rows["splaynet", 2]
    assert splaynet["routing"] / splaynet["requests"] == pytest.approx(hops, rel=0.005)
    assert rows["dp", 2]["routing"] == optimum
