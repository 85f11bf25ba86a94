"""The number of edges on a shortest path."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from protocols.parts.terminals import SOURCE, TARGET
from sipsim.streams import Graph, Graphs

INFINITE = "infinite"
_READS = Graphs(direction="arcs")


def hops(graph: Graph, params: sip.Params) -> int | str:
    from scipy.sparse.csgraph import dijkstra

    distance = dijkstra(graph.adjacency(), indices=params["source"], unweighted=True)[params["target"]]
    return int(distance) if np.isfinite(distance) else INFINITE


def within(graph: Graph, params: sip.Params, k: int) -> bool:
    distance = hops(graph, params)
    return isinstance(distance, int) and distance <= k


def path_examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    path = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]
    yield sip.Example({"edges": path}, {"target": 3})
    yield sip.Example({"edges": [*path[:2], *path[3:]]})
    yield sip.Example({"edges": path, "directed": True})
    yield sip.Example({"edges": path, "directed": True}, {"source": 2, "target": 0})
    yield sip.Example({"edges": path, "directed": True}, {"target": 1})
    yield sip.Example({"edges": path}, {"source": 2, "target": 2})
    yield sip.Example({"edge_updates": [[0, 1, 2], [1, 2, 1], [0, 2, 1], [0, 1, -1], [0, 2, -1]]})
    yield from map(sip.Example, _READS.examples(rng))


def growing_grid(step: int) -> sip.Example:
    """A square grid, from corner to corner."""
    side = 3 + 2 * step
    across = [[v, v + 1] for v in range(side * side) if (v + 1) % side]
    return sip.Example(
        {"edges": across + [[v, v + side] for v in range(side * side - side)]}, {"target": side * side - 1}
    )


HOP_DISTANCE = sip.Problem(
    name="hop-distance",
    question='How many edges does a shortest path from the source to the target have? It may be "infinite".',
    reads=_READS,
    params=(SOURCE, TARGET),
    truth=hops,
    examples=path_examples,
    growing=growing_grid,
    lower_bound="Cormode, Mitzenmacher, Thaler, Corollary 3.8",
)
