"""The Hungarian method by shortest augmenting paths, with the certificates that libraries do not return.

scipy's sparse solver is no start either: it works in floats, and its time can grow with the weights themselves.
"""

import heapq

import attrs
import numpy as np

from protocols.flows.solvers.phases import in_phases
from protocols.solvers.graphs.cover import matching_and_cover
from sipsim.algebra import Array, kernel
from sipsim.streams import Graph

_LARGE = 2000  # vertices a side, past which phases are faster


@attrs.frozen(eq=False)
class Assignment:
    """A lightest perfect matching, and duals y with y[u] + y[v] <= weight on every edge that sum to its weight.

    With k vertices a side and weights up to W, y is in 0..kW on the left and in -kW..0 on the right.
    """

    rows: Array  # of the final graph: the edge that matches each left vertex
    duals: Array
    weight: int


@attrs.frozen(eq=False)
class SmallCover:
    """Fewer than half of the vertices, which touch every edge: there is no perfect matching."""

    chosen: Array  # a bool for each vertex


def assign(graph: Graph) -> Assignment | SmallCover:
    """The graph must have sides, and kW must be below 2^63."""
    edges, cover = graph.final, matching_and_cover(graph)[1]
    if 2 * len(cover) < graph.n:
        return SmallCover(np.isin(np.arange(graph.n), cover))
    side = graph.n // 2
    starts = np.searchsorted(edges.u, np.arange(side + 1))
    found = in_phases(side, edges.u, edges.v, edges.weight) if side > _LARGE else None
    rows, duals = found or _hungarian(starts, edges.u.copy(), edges.v.copy(), edges.weight.copy())
    return Assignment(rows, duals, int(edges.weight[rows].sum()))


@kernel
def _hungarian(starts: Array, tails: Array, heads: Array, weights: Array) -> tuple[Array, Array]:
    """From each left vertex in turn, Dijkstra's search along alternating paths for a free right vertex."""
    side = len(starts) - 1
    y, distance = np.zeros(2 * side, np.int64), np.zeros(2 * side, np.int64)
    matched_by, via, seen_from = np.full(2 * side, -1), np.full(2 * side, -1), np.full(2 * side, -1)
    for root in range(side):
        heap, passed = [(0, 0, 0)][:0], [root]
        u, length = root, 0
        while True:
            for row in range(starts[u], starts[u + 1]):
                v = heads[row]
                offer = length + weights[row] - y[u] - y[v]  # negative only if it overflows, and so is no use
                if offer >= 0 and (seen_from[v] != root or offer < distance[v]):
                    seen_from[v], distance[v], via[v] = root, offer, row
                    heapq.heappush(heap, (offer, len(passed) if matched_by[v] >= 0 else 0, v))
            length, _, v = heapq.heappop(heap)
            while length != distance[v]:
                length, _, v = heapq.heappop(heap)
            if matched_by[v] < 0:
                break
            u = tails[matched_by[v]]
            passed.append(u)
        y[root] = length
        for u in passed[1:]:
            mate = heads[matched_by[u]]
            y[u] += length - distance[mate]
            y[mate] -= length - distance[mate]
        while v >= 0:
            row = via[v]
            earlier = matched_by[tails[row]]
            matched_by[v] = matched_by[tails[row]] = row
            v = heads[earlier] if earlier >= 0 else -1
    return matched_by[:side], y
