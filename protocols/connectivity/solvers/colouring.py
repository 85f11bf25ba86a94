"""A graph's two-colouring, or an odd cycle that shows there is none."""

import numpy as np

from protocols.solvers.graphs.forest import spanning_forest
from sipsim.algebra import Array
from sipsim.streams import Graph


def two_colouring(graph: Graph) -> tuple[Array, Array | None]:
    """A colour 0 or 1 for each vertex; and the vertices of an odd cycle, in order, unless the colours are proper.

    The colour is the parity of the breadth-first depth. A loop is a cycle of one vertex.
    """
    forest, edges = spanning_forest(graph), graph.final
    colour = forest.depth & 1
    clashes = np.flatnonzero(colour[edges.u] == colour[edges.v])
    if not len(clashes):
        return colour, None
    up, down = [edges.u[clashes[0]]], [edges.v[clashes[0]]]
    while up[-1] != down[-1]:  # the ends of a clashing edge are equally deep
        up.append(forest.parent[up[-1]])
        down.append(forest.parent[down[-1]])
    return colour, np.array(up + down[-2::-1], np.int64)
