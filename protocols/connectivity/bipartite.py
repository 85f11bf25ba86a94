"""Deciding whether a graph is bipartite. Loops are kept: a loop is an odd cycle, of length one."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from sipsim.streams import Graph, Graphs


def _truth(graph: Graph, _params: sip.Params) -> bool:
    import networkx

    return bool(networkx.is_bipartite(graph.to_networkx()))


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    path = [[0, 1], [1, 2], [2, 3], [3, 4]]
    yield sip.Example({"edges": [*path, [4, 0], [5, 6]]})
    yield sip.Example({"edges": [*path, [3, 0], [5, 6]]})
    yield sip.Example({"edges": [*path, [2, 2]]})
    yield sip.Example({"edges": [*path, *path, [0, 2], [0, 2]], "multigraph": True})
    yield sip.Example({"edge_updates": [[0, 1, 1], [1, 1, 1], [1, 2, 1], [0, 2, 1], [1, 1, -1], [0, 1, -1]]})
    yield from map(sip.Example, Graphs().examples(rng))


BIPARTITE = sip.Problem(
    name="bipartite",
    question="Can the vertices be given two colours so that every edge joins both? A loop makes the answer no.",
    reads=Graphs(loops=True),
    truth=_truth,
    examples=_examples,
)
