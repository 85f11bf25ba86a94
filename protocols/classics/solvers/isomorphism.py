"""Finding one graph in another, by VF2 search. It is quick on most graphs, and exponential on some.

A graph is its number of vertices, and an array with one row for each edge.
"""

import operator
from typing import Any

import numpy as np

from sipsim.algebra import Array


def isomorphism(n: int, a: Array, b: Array) -> Array | None:
    """For each vertex of a, its image in b; or None."""
    of_a, of_b = _colours(n, a), _colours(n, b)
    if sorted(of_a) != sorted(of_b):
        return None
    return _search(_graph(of_a, a), _graph(of_b, b), node_matcher=operator.eq)


def induced_copy(n: int, edges: Array, host_n: int, host_edges: Array) -> Array | None:
    """For each vertex of a graph, its place in an induced copy within the host; None if a short search finds none."""
    return _search(_graph([0] * n, edges), _graph([0] * host_n, host_edges), subgraph=True, call_limit=10**6)


def _colours(n: int, edges: Array) -> list[int]:
    """A hash of each vertex's surroundings. An isomorphism keeps it, so the search need pair only equal ones."""
    colours = np.ones(n, np.uint64)
    for _ in range(6):
        np.add.at(colours, edges, 2 * colours[edges[:, ::-1]])
        colours *= np.uint64(0x9E3779B97F4A7C15)
        colours ^= colours >> 31
    return [int(colour) for colour in colours]


def _graph(colours: list[int], edges: Array) -> Any:
    import rustworkx

    graph: Any = rustworkx.PyGraph()
    graph.add_nodes_from(colours)
    graph.add_edges_from_no_data([(u, v) for u, v in edges.tolist()])
    return graph


def _search(graph: Any, host: Any, **options: Any) -> Array | None:
    import rustworkx

    for found in rustworkx.vf2_mapping(host, graph, id_order=False, **options):
        return np.array(sorted(found.keys(), key=found.__getitem__), np.int64)
    return None
