"""Counting triangles."""

import math

import numpy as np

import sipsim as sip
from sipsim.streams import Graph, Graphs, GraphSizes


def _truth(graph: Graph, _params: sip.Params) -> int:
    if graph.n <= 64:  # sooner than scipy is imported
        final, dense = graph.final, np.zeros((graph.n, graph.n), np.int64)
        dense[final.u, final.v] = final.delta
        return int(final.delta.astype(object) @ (dense @ dense)[final.u, final.v])
    import scipy.sparse

    upper = scipy.sparse.triu(graph.adjacency(), format="csr")
    edges = upper.tocoo()
    paths = (upper @ upper)[edges.coords] if edges.nnz else edges.data
    return int(edges.data.astype(object) @ paths)  # the count can pass 64 bits


def most_triangles(sizes: GraphSizes) -> int:
    """A bound on the answer from the public sizes: by triples of vertices, or by the edges' third vertices."""
    n, parallel = sizes.n, sizes.multiplicity
    return min(math.comb(n, 3) * parallel**3, sizes.edges * max(0, n - 2) * parallel**2 // 3)


TRIANGLES = sip.Problem(
    name="triangles",
    question="How many triangles does the graph have? Parallel edges make distinct triangles.",
    reads=Graphs(),
    truth=_truth,
    lower_bound="Chakrabarti, Cormode, McGregor, Thaler, as cited by Thaler",
)
