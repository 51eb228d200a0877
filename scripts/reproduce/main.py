# SPDX-License-Identifier: MIT
"""Fills page.md with our figures beside the paper's. Exits with 1 if one is outside its bound."""

import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import Template

from scripts.reproduce import paper
from scripts.reproduce.measure import (
    all_to_all,
    binary_hops,
    generate,
    hops_spared_by_authors,
    per_request,
)
from tests.support.product import DATA

HOPS_BOUND, RATIO_BOUND = 0.05, 0.05
SKEW = 0.4
RULES = ["centred", "leftmost", "lightest"]
BY_K = [f"k = {paper.KS[0]}", *map(str, paper.KS[1:])]
REAL = ["Facebook", "Microsoft", "pFabric"]
NO_DATA = "The public sequences were not found: set `RACKTREE_DATA` to the folder above `traces`.\n"

Row = Sequence[str | float]


def table(headings: Sequence[str], rows: Iterable[Row]) -> str:
    """As preformatted text, in which ten columns of numbers line up and fit."""
    cells = [[cell if isinstance(cell, str) else f"{cell:.2f}" for cell in row] for row in rows]
    lines = [headings, *cells]
    widths = [max(map(len, column)) for column in zip(*lines)]
    numeric = [any(cell[:1].isdigit() or cell.endswith("%") for cell in column) for column in zip(*cells)]
    pad = [str.rjust if is_number else str.ljust for is_number in numeric]
    return "\n".join(
        "    " + "  ".join(pad[i](cell, widths[i]) for i, cell in enumerate(line)).rstrip() for line in lines
    )


def fill(template: str, **figures: str) -> str:
    return Template(Path(__file__).with_name(template).read_text()).substitute(figures)


def splaynet(trace: Path, rule: str = "lightest", figure: str = "routing") -> list[float]:
    return per_request(trace, "splaynet", "--elements", rule, figure=figure)


def divided(these: Sequence[float], those: Sequence[float]) -> list[float]:
    return [this / that for this, that in zip(these, those, strict=True)]


def to_binary(trace: Path, rule: str) -> list[float]:
    hops = splaynet(trace, rule)
    return [at_k / hops[0] for at_k in hops]


def ratio_rows(name: str, trace: Path, published: tuple[str, list[float]] | None) -> list[Row]:
    rows: list[Row] = [[published[0], *published[1][1:]]] if published else []
    rows += [[rule, *to_binary(trace, rule)[1:]] for rule in RULES]
    return [[name if i == 0 else "", *row] for i, row in enumerate(rows)]


def binary_table(cases: Iterable[tuple[str, Path, str, paper.Binary | None]]) -> str:
    rows: list[Row] = []
    for name, trace, source, published in cases:
        hops = binary_hops(trace)
        rows.append([name, "racktree", hops[0], hops[0] - hops_spared_by_authors(trace), *hops[1:]])
        if published:
            rows.append(["", source, "", *published.hops])
    headings = ["3-SplayNet", "as the authors count", "SplayNet", "full", "optimal"]
    return table(["workload", "", *headings], rows)


def mean_depth(racks: int, k: int) -> float:
    """Of the full tree."""
    total, left, level = 0, racks, 1
    while (left := left - level) > 0:
        total, level = total + left, level * k
    return total / racks


def static_tables(traces: dict[float, Path]) -> dict[str, str]:
    to_full: list[Row] = []
    for p, trace in traces.items():
        ours = divided(splaynet(trace, "centred"), per_request(trace, "full"))
        to_full += [[str(p), "paper", *paper.TEMPORAL[p].to_full], ["", "centred", *ours]]
    published = paper.TEMPORAL[0.25]
    optimal: list[Row] = [
        ["the paper's rows", *divided(published.hops, published.to_optimal)],
        ["dp --routing-based", *per_request(traces[0.25], "dp", "--routing-based")],
        ["mean depth in the full tree", *(mean_depth(paper.TEMPORAL_RACKS, k) for k in paper.KS)],
    ]
    return {"to_full": table(["p", "", *BY_K], to_full), "optimal": table(["", *BY_K], optimal)}


def centroid_table() -> str:
    cases = all_to_all()
    rows: list[Row] = []
    for k in paper.KS:
        at_k = [case[1:] for case in cases if case[0] == k]
        equal = sum(optimal == centroid for _, optimal, centroid, _ in at_k)
        racks, *totals = at_k[-1]
        means = [f"{total / (racks * (racks - 1) / 2):.3f}" for total in totals]
        rows.append([str(k), f"{equal} of {len(at_k)}", *means])
    headings = ["sizes at which centroid is optimal", "optimal", "centroid", "full"]
    return table(["k", *headings], rows)


def real_section() -> str:
    traces = {name: DATA / f"traces/{name.lower()}-requests.csv" for name in REAL}
    if not all(trace.exists() for trace in traces.values()):
        print(NO_DATA, end="", file=sys.stderr)
        return NO_DATA
    ratios: list[Row] = []
    binary = []
    for name, trace in traces.items():
        known = paper.REAL_TO_BINARY.get(name)
        ratios += ratio_rows(name, trace, (f"paper: {known[0]}", known[1]) if known else None)
        source, published = paper.REAL_BINARY.get(name, ("", None))
        binary.append((name, trace, f"paper: {source}", published))
    names = ["splaynet", "centroid-splaynet", "lazy-splaynet", "threshold", "payback", "dp", "full"]
    totals: list[Row] = [
        [name, k, *(per_request(trace, algo, ks=k, figure="total")[0] for algo in names)]
        for name, trace in traces.items()
        for k in ("2", "4")
    ]
    return fill(
        "real.md",
        ratios=table(["sequence", "", "k = 3", *BY_K[2:]], ratios),
        binary=binary_table(binary),
        totals=table(["sequence", "k", *names], totals),
    )


def with_repeats(folder: Path, workload: str, *options: object) -> dict[float, Path]:
    racks = paper.TEMPORAL_RACKS
    return {
        p: generate(folder / f"{workload}{p}", workload, racks, "--repeat", p, *options)
        for p in paper.TEMPORAL
    }


def make_page(folder: Path) -> tuple[str, bool]:
    """The page, and whether its figures are within their bounds."""
    traces = with_repeats(folder, "temporal")
    skewed = with_repeats(folder, "zipf", "--exponent", SKEW)
    hops: list[Row] = []
    ratios: list[Row] = []
    misses, excesses = [], []
    for p, published in paper.TEMPORAL.items():
        theirs, ours = published.hops[0], splaynet(traces[p])[0]
        misses.append(ours / theirs - 1)
        hops.append([str(p), theirs, ours, f"{misses[-1]:+.1%}", binary_hops(skewed[p])[1]])
        ratios += ratio_rows(str(p), traces[p], ("paper", published.to_binary))
        shares = zip(to_binary(traces[p], "lightest")[1:], published.to_binary[1:])
        excesses += [our_share - their_share for our_share, their_share in shares]

    links = [
        [rule, *(f"{count:.1f}" for count in splaynet(traces[0.25], rule, "links_changed"))]
        for rule in RULES
    ]
    uniform = generate(folder / "uniform", "uniform", 1000)
    binary = [(f"skewed, p = {p}", skewed[p], "paper", paper.BINARY_TEMPORAL[p]) for p in skewed]
    worst_miss = max(abs(miss) for miss in misses)
    page = fill(
        "page.md",
        worst_miss=f"{worst_miss:.1%}",
        excesses=f"{min(excesses):+.2f} to {max(excesses):+.2f}",
        skew=str(SKEW),
        hops=table(["p", "paper", "racktree", "difference", "racktree, skewed"], hops),
        ratios=table(["p", "", "k = 3", *BY_K[2:]], ratios),
        links=table(["", *BY_K], links),
        binary=binary_table([("uniform", uniform, "paper", paper.BINARY_UNIFORM), *binary]),
        centroid=centroid_table(),
        real=real_section(),
        **static_tables(traces),
    )
    return page, worst_miss <= HOPS_BOUND and max(excesses) <= RATIO_BOUND


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        page, within_bounds = make_page(Path(folder))
    Path(sys.argv[1]).write_text(page.rstrip() + "\n")
    print(f"wrote {sys.argv[1]}: the figures are {'within' if within_bounds else 'OUTSIDE'} bounds")
    return 0 if within_bounds else 1


if __name__ == "__main__":
    sys.exit(main())
