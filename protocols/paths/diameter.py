"""The largest number of hops between two vertices."""

import numpy as np

import sipsim as sip
from sipsim.streams import Graph, Graphs

_READS = Graphs(direction="arcs")


def _truth(graph: Graph, _params: sip.Params) -> int | str:
    from scipy.sparse.csgraph import dijkstra

    hops = dijkstra(graph.adjacency(), unweighted=True).max() if graph.n else 0
    return int(hops) if np.isfinite(hops) else "infinite"


def _growing(step: int) -> sip.Example:
    """A path, whose diameter is the largest possible."""
    return sip.Example({"edges": [[v, v + 1] for v in range(8 * 2**step)]})


DIAMETER = sip.Problem(
    name="diameter",
    question='How many hops does the longest shortest path have? If some pair has no path, "infinite".',
    reads=_READS,
    truth=_truth,
    examples=[
        {"edges": [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [2, 4]]},
        {"edges": [[0, 1], [1, 2]], "directed": True},
        {"edges": [[0, 1], [1, 2], [2, 0]]},
        _READS,
    ],
    growing=_growing,
    lower_bound="Cormode, Mitzenmacher, Thaler, Theorem 5.4",
)
