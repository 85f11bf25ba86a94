"""Whether a directed graph is acyclic."""

import sipsim as sip
from sipsim.streams import Graph, Graphs

_READS = Graphs(direction="directed", loops=True)


def _truth(graph: Graph, _params: sip.Params) -> bool:
    import networkx

    return bool(networkx.is_directed_acyclic_graph(graph.to_networkx()))


def _growing(step: int) -> sip.Example:
    """Acyclic, which is the dearer case."""
    n = 8 * 2**step
    return sip.Example({"edges": [[u, v] for v in range(n) for u in range(v % 2, v, 2)]})


DAG = sip.Problem(
    name="dag",
    question="Is the directed graph free of cycles? A loop is a cycle.",
    reads=_READS,
    truth=_truth,
    examples=[
        {"edges": [[0, 1], [1, 2], [2, 0], [2, 3], [4, 3]]},
        {"edges": [[3, 1], [1, 0], [3, 0], [0, 2], [4, 2]]},
        {"edges": [[0, 1], [1, 1]]},
        {"edge_updates": [[0, 1, 2], [1, 0, 1], [1, 2, 1], [1, 0, -1]], "multigraph": True},
        _READS,
    ],
    growing=_growing,
)
