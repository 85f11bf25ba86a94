"""Counting connected components."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from sipsim.streams import Graph, Graphs


def _truth(graph: Graph, _params: sip.Params) -> int:
    import networkx

    return int(networkx.number_connected_components(graph.to_networkx()))


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    yield sip.Example({"edges": [[0, 1], [1, 2], [0, 2], [2, 3], [4, 5]], "vertices": 7})
    yield from map(sip.Example, Graphs().examples(rng))


COMPONENTS = sip.Problem(
    name="components",
    question="How many connected components does the graph have?",
    reads=Graphs(),
    truth=_truth,
    examples=_examples,
)
