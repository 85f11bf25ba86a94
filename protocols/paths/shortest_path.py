"""The distance from one vertex to another."""

import sipsim as sip
from protocols.parts.terminals import SOURCE, TARGET
from sipsim.streams import Graph, Graphs

_READS = Graphs(direction="arcs", weighted=True)


def _truth(graph: Graph, params: sip.Params) -> int | str:
    import networkx

    try:
        return int(networkx.dijkstra_path_length(graph.to_networkx(), params["source"], params["target"]))
    except networkx.NetworkXNoPath:
        return "infinite"


_DETOUR = [[0, 1, 1], [1, 2, 2], [2, 4, 1], [0, 3, 3], [3, 4, 3], [2, 1, 0]]
SHORTEST_PATH = sip.Problem(
    name="shortest-path",
    question='How long is the shortest path from `source` to `target`? If there is none, "infinite".',
    reads=_READS,
    truth=_truth,
    params=(SOURCE, TARGET),
    examples=[
        {"edges": _DETOUR, "directed": True},
        {"edges": [[0, 1, 2], [1, 2, 1], [3, 2, 1], [3, 4, 2]], "directed": True},
        _READS,
        {"edges": [[0, 1, 1], [0, 1, 5], [1, 2, 0]], "directed": True, "multigraph": True},
        sip.Example({"edges": _DETOUR}, {"source": 2, "target": 2}),
    ],
    lower_bound="Cormode, Mitzenmacher, Thaler, Corollary 3.8",
)
