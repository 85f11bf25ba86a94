"""Counting the copies of a small pattern."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

import sipsim as sip
from sipsim.options import list_of, text
from sipsim.streams import Graph, Graphs, GraphSizes

Pattern: TypeAlias = tuple[tuple[int, int], ...]  # edges i < j, which touch each of 0..k-1
_READS = Graphs()
_MOST_VERTICES = 8
_SQUARE = [[0, 1], [1, 2], [2, 3], [3, 0]]


def order(pattern: Pattern) -> int:
    return 1 + max(j for _, j in pattern)


@functools.lru_cache(maxsize=16)
def automorphisms(pattern: Pattern) -> list[tuple[int, ...]]:
    arcs = {*pattern, *((j, i) for i, j in pattern)}
    maps = itertools.permutations(range(order(pattern)))
    return [to for to in maps if all((to[i], to[j]) in arcs for i, j in pattern)]


def _edge(value: Any) -> tuple[str, ...]:
    ends = list_of(text)(value)
    if len(ends) != 2 or ends[0] == ends[1]:
        raise sip.InputError("an edge of the pattern is two different vertices, such as [0, 1]")
    return ends


def _pattern(value: Any) -> Pattern:
    """The vertices may have any names, and are numbered as they appear."""
    named = list_of(_edge)(value)
    number = {name: i for i, name in enumerate(dict.fromkeys(end for edge in named for end in edge))}
    if not 2 <= len(number) <= _MOST_VERTICES:
        raise sip.InputError(f"a pattern has 2 to {_MOST_VERTICES} vertices, and this one has {len(number)}")
    edges = {(min(number[u], number[v]), max(number[u], number[v])) for u, v in named}
    if len(edges) < len(named):
        raise sip.InputError("the pattern repeats an edge")
    return tuple(sorted(edges))


def _truth(graph: Graph, params: sip.Params) -> int:
    import rustworkx

    def simple(edges: Any) -> Any:
        built: rustworkx.PyGraph[None, None] = rustworkx.PyGraph()
        built.extend_from_edge_list(list(edges))
        return built

    def embeddings(host: Any) -> Any:
        return rustworkx.vf2_mapping(host, pattern, subgraph=True, induced=False, id_order=False)

    final, edges = graph.final, params["pattern"]
    parallel = dict(
        zip(zip(final.u.tolist(), final.v.tolist(), strict=True), final.delta.tolist(), strict=True)
    )
    pattern = simple(edges)

    def ways(embedding: Any) -> int:
        at = {i: vertex for vertex, i in embedding.items()}
        return math.prod(parallel[min(at[i], at[j]), max(at[i], at[j])] for i, j in edges)

    found = embeddings(simple(parallel))
    total = sum(map(ways, found)) if graph.sizes.multiplicity > 1 else sum(1 for _ in found)
    return total // sum(1 for _ in embeddings(pattern))


def most_copies(sizes: GraphSizes, pattern: Pattern) -> int:
    """A bound on the answer from the public sizes: place one edge of the pattern, then its other vertices."""
    others = math.perm(max(0, sizes.n - 2), order(pattern) - 2)
    most: int = (
        2 * sizes.edges * others * sizes.multiplicity ** (len(pattern) - 1) // len(automorphisms(pattern))
    )
    return most


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    patterns = [_SQUARE, [[0, 1], [1, 2]], [[0, 1]], [[0, 1], [2, 3]], [*_SQUARE, [0, 2]]]
    for number, example in enumerate(_READS.examples(rng)):
        yield sip.Example(example, {"pattern": patterns[number % len(patterns)]})
    yield sip.Example({"edges": [*_SQUARE, *_SQUARE[:2], [0, 2]], "multigraph": True}, {"pattern": _SQUARE})


SUBGRAPHS = sip.Problem(
    name="subgraphs",
    question="How many copies of a pattern, induced or not, does the graph have? Parallel edges make more.",
    reads=_READS,
    params=(sip.Param("pattern", "its edges, such as [[0, 1], [1, 2], [2, 3], [3, 0]]", _pattern),),
    truth=_truth,
    examples=_examples,
    growing=lambda step: sip.Example(
        {"generate": "gnp", "n": 8 * (step + 1), "p": 0.3}, {"pattern": _SQUARE}
    ),
)
