"""Spanning forests, and the dual that shows one to be the lightest."""

import numpy as np

from protocols.parts.certificates.forest import Forest
from protocols.parts.certificates.laminar_family import Family
from sipsim.algebra import Array
from sipsim.streams import Graph


def spanning_forest(graph: Graph) -> Forest:
    """A breadth-first forest of the final graph, rooted at the first vertex of each component."""
    edges, n = graph.final, graph.n
    ends, others = np.concatenate([edges.u, edges.v]), np.concatenate([edges.v, edges.u])
    by_end = np.argsort(ends, kind="stable")
    starts = np.searchsorted(ends[by_end], np.arange(n + 1)).tolist()
    neighbours = others[by_end].tolist()
    depth, root, parent, via = [-1] * n, list(range(n)), list(range(n)), [-1] * n
    for start in range(n):
        if depth[start] < 0:
            depth[start], queue = 0, [start]
            for u in queue:
                for i in range(starts[u], starts[u + 1]):
                    if depth[v := neighbours[i]] < 0:
                        depth[v], root[v], parent[v], via[v] = depth[u] + 1, start, u, i
                        queue.append(v)
    weight, copies = (np.append(np.tile(values, 2)[by_end], 1)[via] for values in (edges.weight, edges.delta))
    return Forest(
        np.array(depth, np.int64), np.array(root, np.int64), np.array(parent, np.int64), weight, copies
    )


def trees(found: Forest) -> Array:
    """The partition into the forest's trees, numbered from 1."""
    return 1 + np.unique(found.root, return_inverse=True)[1]


def kruskal(graph: Graph, top: int) -> tuple[Forest, Family]:
    """A minimum spanning forest, and its dual for the gains top - weight, which must be positive.

    The sets are the components that Kruskal's algorithm creates. A set's value is the gain of the edge that
    created it, less that of the edge that next joins it to another. So the sets around an edge add up to at
    least its gain, and the sum of value * (size - 1) is the gain of the forest.
    """
    edges, n = graph.final, graph.n
    by_weight = np.argsort(edges.weight, kind="stable")
    leader, values, children, chosen = list(range(n)), [0] * n, [], []

    def find(item: int) -> int:
        while leader[item] != item:
            leader[item] = item = leader[leader[item]]
        return item

    columns = (by_weight, edges.u[by_weight], edges.v[by_weight], edges.weight[by_weight])
    for row, u, v, weight in zip(*(column.tolist() for column in columns), strict=True):
        if (a := find(u)) != (b := find(v)):
            for item in (a, b):
                leader[item] = len(values)
                if item >= n:
                    values[item] -= top - weight
            leader.append(len(values))
            values.append(top - weight)
            children.append((a, b))
            chosen.append(row)
    return spanning_forest(edges.take(np.array(chosen, np.int64))), Family.of_tree(children, values, n)
