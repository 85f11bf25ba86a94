"""Counting the edges inside a set of vertices."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from protocols.counting.cross_edges import GRAPHS, crossing, graphs_with_vertices
from protocols.parts.polynomial.walk_ends import LEFT, ORDERED, RIGHT, GraphWithSets, set_param


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    path = {"edges": [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]}
    yield sip.Example(path, {"set": [0, 2, 3, 5]})
    yield sip.Example(path, {"set": [0, 2, 4]})
    for example, names in graphs_with_vertices(rng):
        yield sip.Example(example, {"set": names[:5]})


INDUCED_EDGES = sip.Problem(
    name="induced-edges",
    question="How many edges have both ends in a given set of vertices?",
    reads=GRAPHS,
    params=(set_param("set", "a list of vertices"), ORDERED),
    prepare=lambda graph, params: GraphWithSets.of(
        graph, {LEFT | RIGHT: params["set"]}, first=params["ordered"]
    ),
    truth=lambda data, _params: crossing(data, unique=True),
    examples=_examples,
    growing=lambda step: sip.Example(
        {"generate": "gnp", "n": 16 * 2**step, "p": 0.2}, {"set": list(range(0, 16 * 2**step, 2))}
    ),
)
