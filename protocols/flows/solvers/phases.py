"""The Hungarian method in phases, for large graphs.

Searching from one free vertex at a time goes over the same ground again and again. A phase instead matches all
that it can along tight edges, and then searches once from all free vertices of one side. Moving the duals by
the distances makes every shortest path tight. The sides take turns, and random graphs need 5 to 20 phases.
"""

import numpy as np

from sipsim.algebra import Array

_MOST_PHASES = 200
_EXACT = 2**50  # scipy's distances are floats


def in_phases(side: int, u: Array, v: Array, weight: Array) -> tuple[Array, Array] | None:
    """The edge that matches each left vertex, and the duals; or None if this method does not suit the graph.

    The edges are sorted by ends and then weight, and have a perfect matching.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    pairs = u * (2 * side) + v
    lightest = np.flatnonzero(np.diff(pairs, prepend=-1))
    u, v, weight, y = u[lightest], v[lightest], weight[lightest], np.zeros(2 * side, np.int64)
    for phase in range(_MOST_PHASES):
        if side * int(weight.max()) + int(np.abs(y).max()) > _EXACT:
            return None
        slack = weight - y[u] - y[v]
        tight = np.flatnonzero(slack == 0)
        graph = csr_array((np.ones(len(tight)), (u[tight], v[tight] - side)), shape=(side, side))
        mate = maximum_bipartite_matching(graph, perm_type="column") + side
        matched = tight[mate[u[tight]] == v[tight]]
        if len(matched) == side:
            # The verifier wants duals in a range: take the highest on the right that are at most 0.
            top = y[side:].max()
            rise = _distances(side, u, v - side, slack, matched, top - y[side:]).astype(np.int64) - top
            y[side:] += rise
            y[:side] -= rise[mate - side]
            return lightest[matched], y
        near, far = (v - side, u) if phase % 2 else (u, v - side)
        of_near, of_far = (y[side:], y[:side]) if phase % 2 else (y[:side], y[side:])
        distance = _distances(side, near, far, slack, matched, None)
        free = np.isin(np.arange(side), far[matched], invert=True)
        step = np.minimum(distance, distance[free].max()).astype(np.int64)
        of_far += step
        of_near[near[matched]] -= step[far[matched]]
    return None


def _distances(
    side: int, near: Array, far: Array, slack: Array, matched: Array, head_start: Array | None
) -> Array:
    """To each far vertex along alternating paths: from the free near ones, or from all far ones at these lengths."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    stands_at = np.arange(side, 2 * side)  # a matched near vertex is at its mate
    stands_at[near[matched]] = far[matched]
    tails, heads, lengths = stands_at[near], far, slack
    if head_start is not None:
        tails, heads = np.append(tails, np.full(side, side)), np.append(heads, np.arange(side))
        lengths = np.append(lengths, head_start)
    arcs = csr_array((lengths.astype(float), (tails, heads)), shape=(2 * side, 2 * side))
    found: Array = dijkstra(arcs, indices=np.unique(tails[tails >= side]), min_only=True)[:side]
    return found
