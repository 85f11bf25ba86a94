"""Counting connected components."""

import sipsim as sip
from sipsim.streams import Graph, Graphs


def _truth(graph: Graph, _params: sip.Params) -> int:
    import networkx

    return int(networkx.number_connected_components(graph.to_networkx()))


COMPONENTS = sip.Problem(
    name="components",
    question="How many connected components does the graph have?",
    reads=Graphs(),
    truth=_truth,
    examples=[{"edges": [[0, 1], [1, 2], [0, 2], [2, 3], [4, 5]], "vertices": 7}, Graphs()],
)
