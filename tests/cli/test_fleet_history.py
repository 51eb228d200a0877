# SPDX-License-Identifier: MIT
"""The real Prometheus, loaded with the histories of fleets that have gone wrong in known ways."""

import json
import subprocess
from dataclasses import replace
from itertools import product

import pytest

from tests.support.fleet_history import LENGTH, ORIGIN, SCRAPES, WINDOWS, Target, traffic_of
from tests.support.product import racktree, refusal
from tests.support.prometheus import Prometheus, read_decisions, read_windows
from tests.support.prometheus_kin import Version3, VictoriaMetrics

ALL = range(WINDOWS)
FOUR = [Target(host) for host in range(4)]
THREE, LAST = FOUR[:3], FOUR[3]
CROWD = [Target(host, scrapes=range(90, 150, 15), peers=1) for host in range(1100)]
ODD_NAMES = ("<script>", 'a"b,c', "back\\slash", "机架-1", "two\nlines")


def each(**changes):
    return [replace(target, **changes) for target in FOUR]


FLEETS = {
    "steady": FOUR,
    "skewed": [Target(host, clock_ahead=ahead) for host, ahead in enumerate((40, -40, 0, 12, -25))],
    # With a millisecond of slack, their spans are ranges that Prometheus 3.0 shortens.
    "second-apart": [Target(host, phase=5 + host) for host in range(2)],
    "close-calls": [Target(h, phase=p, clock_ahead=a) for h, (p, a) in enumerate([(0.051, 0), (0.05, 0), (14.2, 15), (0.6, -15)])],
    "flaky": [Target(h, fails=lambda when, h=h: when // 15 % 4 != h) for h in range(4)],
    "duplicated": FOUR + [replace(LAST, labels={"job": "again"})],
    "one-name": [Target(h, labels={"instance": "localhost", "site": str(h)}) for h in range(4)],
    "label-clash": each(labels={"src": "inventory"}),
    "odd-names": each(names=ODD_NAMES),
    "huge": [Target(host, scale=2**46) for host in range(12)],
    "no-up": each(drops=lambda line: line.startswith("up")),
    "wide": each(peers=100, names=tuple(f"r{n}" for n in range(200)), scrapes=range(150, 315, 15)),
    "many": [Target(host, scrapes=range(0, 240, 15)) for host in range(40)],
    "down": THREE + [replace(LAST, fails=lambda when: 180 <= when < 300)],
    "never-up": THREE + [replace(LAST, fails=lambda when: True)],
    "restarted": THREE + [replace(LAST, stopped=205), replace(LAST, started=206)],
    "relabelled": THREE + [replace(LAST, drops=lambda line: 'dst="r2"' in line)],
    "other-length": THREE + [replace(LAST, length=30)],
    "outage": each(scrapes=[when for when in SCRAPES if not 180 <= when < 360]),
    "glimpse": each(scrapes=[0, 15, 30, 360])[:3] + [replace(LAST, scrapes=[0, 15, 30])],
    "first-glimpse": each(scrapes=[360])[:3],
    "new-length": each(stopped=250) + each(started=251, length=120, scrapes=range(0, 720, 15)),
    "long-gap": each(scrapes=[*range(-7200, -7000, 15), *SCRAPES], started=-9000),
    "no-identity": FOUR,
}


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    lines = [line for name, fleet in FLEETS.items() for t in fleet for line in t.lines(name)]
    lines = [l.replace("collector_id", "other") if "no-identity" in l else l for l in lines]
    (folder / "samples").write_text("\n".join([*lines, "# EOF\n"]), encoding="utf-8")
    load = ["promtool", "tsdb", "create-blocks-from", "openmetrics", "samples", "data"]
    subprocess.run(load, cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture(scope="module")
def url(history):
    with Prometheus(history) as server:
        server.start()
        yield server.url


def source(url, fleet, since="1h"):
    return "--prometheus", url, "--prometheus-match", f'fleet="{fleet}"', "--since", since


class Watched:
    """The first eight minutes, by window number, as `watch` recorded and saved them."""

    def __init__(self, url, fleet, folder, *options, since="1h"):
        self.errors = racktree(
            "watch", *source(url, fleet, since), "--once", "--state", folder / "state",
            "--save-windows", folder, *options,
        ).stderr
        self.every_decision = read_decisions(folder / "state")
        self.decisions = self.numbered({line["start"]: line for line in self.every_decision})
        self.exact = self.numbered(read_windows(folder.glob("exact/*.csv")))
        self.incomplete = self.numbered(read_windows(folder.glob("incomplete/*.csv")))

    @staticmethod
    def numbered(by_start):
        numbers = {(start - ORIGIN) // LENGTH: value for start, value in by_start.items()}
        return {number: value for number, value in numbers.items() if number in ALL}

    def hosts(self, window):
        line = self.decisions[window]
        return line["hosts"], line["hosts_missing"], line["incomplete"]


@pytest.fixture(scope="module")
def version_3_url(url):
    with Version3(url) as proxy:
        yield proxy.url


@pytest.fixture(scope="module")
def victoria_url(history):
    with VictoriaMetrics(history / "victoria") as server:
        server.load([*(history / "samples").read_text().split("\n")[:-2], *(l for t in CROWD for l in t.lines("crowd"))])
        yield server.url


TIMINGS = ["steady", "skewed", "flaky", "second-apart", "close-calls"]
LABELS = ["duplicated", "one-name", "label-clash", "odd-names", "huge", "no-up"]


@pytest.mark.parametrize(
    "server, fleet",
    [
        *product(["url"], TIMINGS + LABELS),
        *product(["version_3_url"], ["skewed", "second-apart", "close-calls"]),
        *product(["victoria_url"], ["skewed", "close-calls", "duplicated", "odd-names", "huge"]),
    ],
)
def test_windows_are_exact(request, server, fleet, tmp_path):
    url = request.getfixturevalue(server)
    collectors = FOUR if fleet == "duplicated" else FLEETS[fleet]
    watched = Watched(url, fleet, tmp_path)
    for window in range(1, WINDOWS - 1):
        assert watched.exact[window] == traffic_of(collectors, window)
        assert watched.hosts(window) == (len(collectors), 0, False)


def test_victoria_metrics_takes_a_fleet_whose_names_would_not_fit_in_a_query(victoria_url, tmp_path):
    watched = Watched(victoria_url, "crowd", tmp_path)
    assert watched.exact[1] == traffic_of(CROWD, 1) and watched.hosts(1) == (len(CROWD), 0, False)


def test_victoria_metrics_shows_a_host_that_is_down(victoria_url, tmp_path):
    watched = Watched(victoria_url, "down", tmp_path)
    assert watched.incomplete == {window: traffic_of(THREE, window) for window in (2, 3)}


def test_the_huge_fleet_has_sums_that_a_float_cannot_hold():
    assert any(float(count) != count for count in traffic_of(FLEETS["huge"], 1).values())


@pytest.mark.parametrize(
    "fleet, spoiled, reason",
    [
        ("down", [2, 3], "was not scraped while it showed the window"),
        ("never-up", ALL, "was not scraped while it showed the window"),
        ("other-length", ALL, "has another --window"),
        ("relabelled", [0, 2, 3, 5, 6], "has pairs in Prometheus that do not add up"),
    ],
)
def test_a_faulty_host_is_left_out_and_named(url, fleet, spoiled, reason, tmp_path):
    watched = Watched(url, fleet, tmp_path)
    assert watched.incomplete == {window: traffic_of(THREE, window) for window in spoiled}
    assert watched.exact == {w: traffic_of(FOUR, w) for w in ALL if w not in spoiled}
    assert f"3 of 4 hosts reported; h3 (job collectors) {reason}" in watched.errors
    for window in ALL:
        assert watched.hosts(window) == ((3, 1, True) if window in spoiled else (4, 0, False))
        assert watched.decisions[window]["held"] == (window in spoiled)


def test_enough_hosts_let_a_decision_through(url, tmp_path):
    watched = Watched(url, "down", tmp_path, "--min-hosts", "75%")
    assert watched.hosts(2) == (3, 1, True) and not watched.decisions[2]["held"]


def test_a_restart_spoils_only_its_own_window(url, tmp_path):
    watched = Watched(url, "restarted", tmp_path)
    assert watched.exact == {w: traffic_of(FOUR, w) for w in ALL if w != 3}
    assert watched.hosts(3) == (3, 1, True)
    assert "counted only part of the window" in watched.errors


def test_windows_that_prometheus_missed_are_marked(url, tmp_path):
    watched = Watched(url, "outage", tmp_path)
    assert watched.exact == {w: traffic_of(FOUR, w) for w in (0, 1, 5, 6, 7)}
    for window in (2, 3, 4):
        assert watched.hosts(window) == (0, 4, True) and watched.decisions[window]["held"]


def test_part_of_one_round_of_scrapes_is_not_taken_for_the_fleet(url, tmp_path):
    watched = Watched(url, "glimpse", tmp_path)
    assert watched.hosts(5) == (3, 1, True) and watched.decisions[5]["held"]
    assert Watched(url, "first-glimpse", tmp_path / "other").hosts(5) == (3, 0, True)


def test_a_long_gap_is_skipped_with_a_warning(url, tmp_path):
    watched = Watched(url, "long-gap", tmp_path, since="9d")
    assert watched.every_decision[0]["start"] == ORIGIN - 7200 - LENGTH
    assert len(watched.every_decision) < 100 and "has nothing of the windows from" in watched.errors
    assert watched.exact == {window: traffic_of(FOUR, window) for window in ALL}


def test_a_new_window_length_is_followed(url, tmp_path):
    watched = Watched(url, "new-length", tmp_path)
    assert watched.exact[2] == traffic_of(FOUR, 2)
    assert watched.exact[6] == traffic_of(FLEETS["new-length"][4:], 6)
    assert watched.decisions[6]["end"] - watched.decisions[6]["start"] == 120


def test_longer_windows_are_joined(url, tmp_path):
    watched = Watched(url, "down", tmp_path, "--window", "2m")
    assert [watched.hosts(w) for w in watched.decisions] == [
        (4, 0, False), (3, 1, True), (4, 0, False), (4, 0, False)
    ]
    assert "no multiple of the collectors' 60 s" in refusal(
        "watch", *source(url, "steady"), "--once", "--state", tmp_path / "odd", "--window", "90s"
    )


def test_a_second_run_repeats_no_window(url, tmp_path):
    first = Watched(url, "steady", tmp_path)
    second = Watched(url, "steady", tmp_path)
    starts = [line["start"] for line in second.every_decision]
    assert starts == sorted(set(starts)) and second.exact == first.exact


def test_optimize_answers_as_from_the_files(url, tmp_path):
    options = "--weight", "bytes", "--format", "json"
    racktree("optimize", *source(url, "down"), "--save-windows", tmp_path)
    direct = racktree("optimize", *source(url, "down"), *options)
    from_files = racktree("optimize", tmp_path / "exact", tmp_path / "incomplete", *options)
    for field in ("cost", "links"):
        assert json.loads(direct.stdout)[field] == json.loads(from_files.stdout)[field]
    assert "windows are incomplete" in direct.stderr


def test_window_files_of_many_hosts_sum_to_the_same_matrix(url, tmp_path):
    (tmp_path / "gathered").mkdir()
    for target in FOUR:
        for window in ALL:
            start, matrix = ORIGIN + window * LENGTH, target.traffic(window * LENGTH)
            rows = [
                f"{start},{start + LENGTH},{src},{dst},"
                + ",".join(str(matrix[src, dst, w]) for w in ("flows", "packets", "bytes"))
                for src, dst in {key[:2] for key in matrix}
            ]
            text = "\n".join(["start,end,src,dst,flows,packets,bytes", *rows, ""])
            (tmp_path / f"gathered/{start}.h{target.host}.csv").write_text(text)
    racktree("convert", tmp_path / "gathered", "-o", f"{tmp_path}/summed/")
    summed = Watched.numbered(read_windows(tmp_path.glob("summed/*.csv")))
    assert summed == Watched(url, "steady", tmp_path).exact


def test_faults_of_the_set_up_are_named(url):
    assert "has lost its label collector_id" in refusal("optimize", *source(url, "no-identity"))
    assert "no samples of a collector" in refusal("optimize", *source(url, "absent"))
    assert "parse error" in refusal("optimize", "--prometheus", url, "--prometheus-match", "a=b")
    assert "HTTP 404" in refusal("optimize", "--prometheus", f"{url}/elsewhere")


def limited(history, folder, samples):
    subprocess.run(["cp", "-r", *history.glob("data/0*"), "-t", folder / "data"], check=True)
    return Prometheus(folder, f"--query.max-samples={samples}")


def test_the_sample_limit(history, tmp_path):
    (tmp_path / "data").mkdir()
    with limited(history, tmp_path, 400) as server:
        server.start()
        watched = Watched(server.url, "wide", tmp_path, "--verbose")
        assert "the server's limit allows fewer than" in watched.errors
        assert watched.exact[3] == traffic_of(FLEETS["wide"], 3)
        line = refusal("optimize", *source(server.url, "many"))
        assert "too many samples" in line and "--query.max-samples" in line
