"""Whether two graphs differ in more than the names of their vertices."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import sipsim as sip
from sipsim.streams import Graph, Graphs, Pair, Pairs


def _truth(graphs: Pair[Graph], _params: sip.Params) -> bool:
    import networkx

    a, b = graphs.a.to_networkx(), graphs.b.to_networkx()
    if not (a and b):  # networkx holds that a graph without vertices is isomorphic to nothing
        return len(a) != len(b)
    for graph in a, b:  # labels that an isomorphism must keep, without which the search stalls on real graphs
        networkx.set_node_attributes(graph, dict(graph.degree), "label")
        hashes = networkx.weisfeiler_lehman_subgraph_hashes(graph, node_attr="label", iterations=4)
        networkx.set_node_attributes(graph, {vertex: each[-1] for vertex, each in hashes.items()}, "label")
    return not networkx.vf2pp_is_isomorphic(a, b, node_label="label")


def _pair(n: int, a: list[list[int]], b: list[list[int]], **keys: Any) -> sip.Example:
    return sip.Example({"a": {"edges": a, "vertices": n}, "b": {"edges": b, "vertices": n}, **keys})


def _cycle(*vertices: int) -> list[list[int]]:
    return [[u, v] for u, v in zip(vertices, (*vertices[1:], vertices[0]), strict=True)]


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    edges = np.argwhere(np.triu(rng.random((7, 7)) < 0.4, 1))
    yield _pair(7, edges.tolist(), rng.permutation(7)[edges].tolist(), order="random", churn=0.5)
    yield _pair(6, _cycle(0, 1, 2, 3, 4, 5), _cycle(0, 1, 2) + _cycle(3, 4, 5))
    yield _pair(4, [[0, 1], [0, 2], [0, 3]], [[0, 1], [1, 2], [2, 3]], churn=1)
    yield _pair(3, [], [[0, 1]])
    yield _pair(1, [], [])
    yield _pair(0, [], [])
    yield sip.Example({"a": {"edges": [[0, 1]]}, "b": {"edges": [[0, 1]], "vertices": 3}})


NON_ISOMORPHISM = sip.Problem(
    name="non-isomorphism",
    question="Do the graphs a and b differ, however their vertices are renamed?",
    reads=Pairs(Graphs(multigraphs=False)),
    truth=_truth,
    examples=_examples,
)
