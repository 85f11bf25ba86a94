"""The problems whose answer is a table of distances: from one source, in hops or by weight, and between all pairs."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import sipsim as sip
from protocols.parts.terminals import SOURCE
from sipsim.algebra import Array
from sipsim.streams import Graph, Graphs

_HOPS = Graphs(direction="either")
_LENGTHS = Graphs(direction="arcs", weighted=True)


def by_name(distances: Array, graph: Graph) -> dict[Any, int | str]:
    """Distances in the order of the vertices, with -1 for no path, as an answer."""
    pairs = zip(graph.names, distances.tolist(), strict=True)
    return {name: "infinite" if distance < 0 else distance for name, distance in pairs}


def _named(found: Mapping[int, int], graph: Graph) -> dict[Any, int | str]:
    return {name: found.get(v, "infinite") for v, name in enumerate(graph.names)}


def _levels(graph: Graph, params: sip.Params) -> dict[Any, int | str]:
    import networkx

    return _named(networkx.single_source_shortest_path_length(graph.to_networkx(), params["source"]), graph)


def _from_source(graph: Graph, params: sip.Params) -> dict[Any, int | str]:
    import networkx

    return _named(networkx.single_source_dijkstra_path_length(graph.to_networkx(), params["source"]), graph)


def _all_pairs(graph: Graph, _params: sip.Params) -> dict[Any, dict[Any, int | str]]:
    import networkx

    rows = networkx.all_pairs_dijkstra_path_length(graph.to_networkx())
    return {graph.names[u]: _named(found, graph) for u, found in rows}


def _small_examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    """Every step of an algorithm is in its proof, so these are kept short."""
    yield sip.Example({"edges": [[0, 1, 4], [0, 2, 1], [2, 1, 2], [1, 3, 0], [4, 0, 1]], "directed": True})
    yield sip.Example(
        {"generate": "gnp", "n": int(rng.integers(4, 7)), "p": 0.5, "max_weight": 5, "churn": 0.5}
    )
    yield sip.Example({"edges": [[0, 1, 3], [0, 1, 3], [0, 1, 2], [2, 3, 1], [1, 1, 1]], "multigraph": True})
    yield sip.Example({"edge_updates": [[0, 1, 1], [0, 1, -1]]})
    yield sip.Example({"edges": [], "vertices": 1})
    yield sip.Example({"edges": []})


BFS = sip.Problem(
    name="bfs",
    question='On which level of a breadth-first search from `source` is each vertex? If on none, "infinite".',
    reads=_HOPS,
    truth=_levels,
    params=(SOURCE,),
)
SSSP = sip.Problem(
    name="sssp",
    question='How far is each vertex from `source`? If there is no path, "infinite".',
    reads=_LENGTHS,
    truth=_from_source,
    params=(SOURCE,),
    examples=_small_examples,
    lower_bound="Cormode, Mitzenmacher, Thaler, Theorem 5.3",
)
APSP = sip.Problem(
    name="apsp",
    question='How far is it from each vertex to each other? If there is no path, "infinite".',
    reads=_LENGTHS,
    truth=_all_pairs,
    examples=_small_examples,
    growing=lambda step: sip.Example({"generate": "gnp", "n": 4 * 2**step, "p": 0.5, "max_weight": 5}),
    lower_bound="Cormode, Mitzenmacher, Thaler, Theorem 5.3",
)
