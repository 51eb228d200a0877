# SPDX-License-Identifier: MIT
"""Checks topology JSON by the format's own rules, sharing no code with the program."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

Topology = dict[str, Any]
Row = tuple[str, str, int | Fraction]


def link_set(links: Iterable[Iterable[str]]) -> set[frozenset[str]]:
    return {frozenset(link) for link in links}


def forward(node: dict[str, Any], destination: int) -> Any:
    first, last = node["range"]
    if not first <= destination <= last:
        return node["parent"]
    return node["children"][sum(element < destination for element in node["routing"])]


def check_shape(topology: Topology) -> None:
    nodes, k = topology["nodes"], topology["k"]
    assert (topology["format"], topology["version"]) == ("racktree-topology", 1)
    assert [node["id"] for node in nodes] == list(range(1, len(nodes) + 1))
    roots = [node["id"] for node in nodes if node["parent"] is None]
    assert roots == ([topology["root"]] if nodes else [])
    assert max(Counter(node["parent"] for node in nodes).values(), default=0) <= k
    for node in nodes:
        assert len(node["children"]) == k and len(node["routing"]) == k - 1
        assert node["routing"] == sorted(node["routing"])
        assert all(nodes[c - 1]["parent"] == node["id"] for c in node["children"] if c is not None)
        assert not topology["routing_based"] or node["id"] in node["routing"]
    hung = [(node["name"], nodes[node["parent"] - 1]["name"]) for node in nodes if node["parent"]]
    assert len(topology["links"]) == len(hung) and link_set(topology["links"]) == link_set(hung)


def check_forwarding(topology: Topology) -> None:
    """For each destination, every other rack's next hop is its neighbour on the tree path."""
    nodes = topology["nodes"]
    for destination in nodes:
        # The way down from the root; all racks off it must forward upwards.
        downwards: dict[int, int] = {}
        below = destination
        while below["parent"] is not None:
            assert below["parent"] not in downwards, "a cycle"
            downwards[below["parent"]] = below["id"]
            below = nodes[below["parent"] - 1]
        for node in nodes:
            if node is not destination:
                assert forward(node, destination["id"]) == downwards.get(node["id"], node["parent"])


def forwarded_paths(topology: Topology, rows: Iterable[Row]) -> list[list[str]]:
    """For each row, the racks that local forwarding passes."""
    nodes = topology["nodes"]
    named = {node["name"]: node for node in nodes}
    paths = []
    for src, dst, _ in rows:
        path, node = [src], named[src]
        while node["name"] != dst:
            node = nodes[forward(node, named[dst]["id"]) - 1]
            path.append(node["name"])
            assert len(path) <= len(nodes)
        paths.append(path)
    return paths


def true_cost(topology: Topology, rows: list[Row]) -> int | Fraction:
    paths = forwarded_paths(topology, rows)
    return sum((len(path) - 1) * weight for path, (_, _, weight) in zip(paths, rows))


def check_topology(topology: Topology, rows: list[Row]) -> None:
    check_shape(topology)
    check_forwarding(topology)
    assert topology["lower_bound"] <= topology["cost"] == true_cost(topology, rows)
