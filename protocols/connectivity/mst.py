"""The weight of a minimum spanning forest."""

import sipsim as sip
from sipsim.streams import Graph, Graphs

_GRAPHS = Graphs(weighted=True)


def _truth(graph: Graph, _params: sip.Params) -> int:
    import networkx

    return sum(edge["weight"] for _, _, edge in networkx.minimum_spanning_edges(graph.to_networkx()))


_LIGHT, _HEAVY = [[0, 1, 1], [1, 2, 1], [0, 2, 1], [3, 4, 1]], [[2, 3, 7], [0, 4, 7], [1, 3, 7]]
MST = sip.Problem(
    name="mst",
    question="What is the weight of a minimum spanning forest: the lightest tree in each component?",
    reads=_GRAPHS,
    truth=_truth,
    examples=[{"edges": [*_LIGHT, *_HEAVY], "vertices": 6}, _GRAPHS],
)
