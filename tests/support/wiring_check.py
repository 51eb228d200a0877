# SPDX-License-Identifier: MIT
"""Prices any wiring by the plainest means, sharing no code with the program."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from tests.support.topology_check import Row, Topology, check_forwarding

Links = Iterable[Sequence[str]]


def link_counts(links: Links) -> Counter[frozenset[str]]:
    return Counter(frozenset(link) for link in links)


def neighbours(links: Links) -> dict[str, list[str]]:
    far: dict[str, list[str]] = defaultdict(list)
    for a, b in links:
        far[a].append(b)
        far[b].append(a)
    return far


def distances(far: dict[str, list[str]], start: str) -> dict[str, int]:
    hops, queue = {start: 0}, [start]
    for rack in queue:
        for other in far[rack]:
            if other not in hops:
                hops[other] = hops[rack] + 1
                queue.append(other)
    return hops


def shortest_cost(links: Links, rows: list[Row]) -> int | Fraction:
    far = neighbours(links)
    return sum(weight * distances(far, src)[dst] for src, dst, weight in rows)


def path_shares(links: Links, src: str, dst: str) -> dict[tuple[str, ...], Fraction]:
    """Each rack splits what it gets evenly over its links that lead nearer."""
    far = neighbours(links)
    hops = distances(far, dst)
    shares: dict[tuple[str, ...], Fraction] = {(src,): Fraction(1)}
    for left in reversed(range(hops[src])):
        longer: dict[tuple[str, ...], Fraction] = defaultdict(Fraction)
        for path, share in shares.items():
            nearer = [rack for rack in far[path[-1]] if hops[rack] == left]
            for rack in nearer:
                longer[(*path, rack)] += share / len(nearer)
        shares = longer
    return shares


def link_loads(links: list[list[str]], rows: list[Row]) -> dict[frozenset[str], Fraction]:
    """On one link between each two racks. Half of a pair's weight goes each way."""
    loads: dict[frozenset[str], Fraction] = defaultdict(Fraction)
    parallel = link_counts(links)
    for src, dst, weight in rows:
        for path, share in [*path_shares(links, src, dst).items(), *path_shares(links, dst, src).items()]:
            for link in (frozenset(ends) for ends in zip(path, path[1:])):
                loads[link] += share * weight / 2 / parallel[link]
    return loads


def is_connected(links: Links, racks: Sequence[str]) -> bool:
    return set(racks) <= set(distances(neighbours(links), racks[0]))


def plugs(topology: Topology) -> set[frozenset[tuple[str, int]]]:
    """Each link as its two racks with their ports."""
    return {frozenset(zip(link, ports)) for link, ports in zip(topology["links"], topology["link_ports"], strict=True)}


def check_wiring(topology: Topology, rows: list[Row]) -> None:
    nodes, links = topology["nodes"], topology["links"]
    tree = [(node["name"], nodes[node["parent"] - 1]["name"]) for node in nodes if node["parent"]]
    assert link_counts(links) == link_counts(tree + topology["shortcuts"])
    check_forwarding(topology)
    far = neighbours(links)
    assert all(len(far[node["name"]]) <= node.get("ports", topology["k"] + 1) for node in nodes)
    assert len({end for link in plugs(topology) for end in link}) == 2 * len(links)
    assert topology["version"] == 2 and topology["tree_cost"] == shortest_cost(tree, rows)
    assert topology["lower_bound"] <= topology["cost"] == shortest_cost(links, rows)
