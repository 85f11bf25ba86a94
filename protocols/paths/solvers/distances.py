"""Shortest paths with their certificates, in exact integers: compiled libraries work in floats."""

import heapq

import attrs
import numpy as np

from sipsim.algebra import Array
from sipsim.streams import Graph


@attrs.frozen(eq=False)
class ShortestPaths:
    """A tree of shortest paths from one source. Both arrays have an entry for each vertex."""

    arcs: Graph  # the final graph
    distance: Array  # -1 where there is no path
    via: Array  # the row of `arcs` by which a vertex is entered; -1 at the source and where there is no path

    @property
    def reached(self) -> Array:
        """No arc leaves this set, so it proves that there is no path to the other vertices."""
        return self.distance >= 0

    def depths(self) -> Array:
        """The number of arcs on each vertex's path, by doubling the steps towards the source."""
        entered = self.via >= 0
        depth, above = entered.astype(np.int64), np.arange(len(entered))
        above[entered] = self.arcs.u[self.via[entered]]
        while depth[above].any():
            depth, above = depth + depth[above], above[above]
        return depth

    def labels(self, target: int) -> Array:
        """Distances cut off at that of a reached target. None rises along an arc by more than its weight."""
        most = int(self.distance[target])
        return np.where(self.reached, np.minimum(self.distance, most), most)

    def path(self, target: int) -> Array:
        """The rows of `arcs` that lead from the source to a reached target, in order."""
        rows = []
        while (row := self.via[target]) >= 0:
            rows.append(row)
            target = self.arcs.u[row]
        return np.array(rows[::-1], np.int64)

    def proof(self, target: int) -> tuple[int, Array, Array]:
        """The distance of a reached target, its labels and its path."""
        return int(self.distance[target]), self.labels(target), self.path(target)


def shortest_paths(graph: Graph, source: int) -> ShortestPaths:
    """Dijkstra's algorithm. Each edge is an arc from u to v, and every distance must be below 2^63."""
    arcs = graph.final
    starts = np.searchsorted(arcs.u, np.arange(graph.n + 1)).tolist()
    heads, weights = arcs.v.tolist(), arcs.weight.tolist()
    distance, via = [-1] * graph.n, [-1] * graph.n
    distance[source], heap = 0, [(0, source)]
    while heap:
        length, u = heapq.heappop(heap)
        if length == distance[u]:
            for row in range(starts[u], starts[u + 1]):
                v, offer = heads[row], length + weights[row]
                if not 0 <= distance[v] <= offer:
                    distance[v], via[v] = offer, row
                    heapq.heappush(heap, (offer, v))
    return ShortestPaths(arcs, np.array(distance, np.int64), np.array(via, np.int64))
