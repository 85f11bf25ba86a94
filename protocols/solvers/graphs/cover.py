"""A maximum matching of a bipartite graph, and a vertex cover of the same size (Konig's theorem)."""

import numpy as np

from protocols.parts.certificates.edges import Edges
from sipsim.algebra import Array
from sipsim.streams import Graph


def matching_and_cover(graph: Graph) -> tuple[Edges, Array]:
    """The cover, in increasing order, has one end of each matched edge.

    It is the right end if an alternating path leads there from an unmatched left vertex, and else the left.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_bipartite_matching

    def arcs(tails: Array, heads: Array) -> csr_array:
        return csr_array((np.ones(len(tails)), (tails, heads)), shape=(graph.n + 1, graph.n + 1))

    final, start = graph.final, graph.n
    mate = maximum_bipartite_matching(arcs(final.u, final.v), perm_type="column")[: graph.left].astype(
        np.int64
    )
    u, free = np.flatnonzero(mate >= 0), np.flatnonzero(mate < 0)
    tails = np.concatenate([final.u, mate[u], np.full(len(free), start)])
    reached = breadth_first_order(
        arcs(tails, np.concatenate([final.v, u, free])), start, return_predecessors=False
    )
    return Edges.between(graph, u, mate[u]), np.sort(np.where(np.isin(u, reached), mate[u], u))
