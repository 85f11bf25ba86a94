"""False forests and lists, and loosened partitions and duals, whichever kind of scheme is to carry them."""

import attrs
import numpy as np

from adversaries.editing import rewriting
from protocols.parts.certificates.distinct import Distinct
from protocols.parts.certificates.forest import Forest
from protocols.parts.certificates.laminar_family import Family
from protocols.solvers.graphs.forest import spanning_forest, trees
from sipsim import Briefing, NotApplicable, Part, Strategy
from sipsim.algebra import Array
from sipsim.streams import Graph


def some_edges(briefing: Briefing) -> Graph:
    edges: Graph = briefing.data.final
    if not len(edges):
        raise NotApplicable("the graph has no edge")
    return edges


def other_vertices(briefing: Briefing) -> list[int]:
    """All but the source, in a random order."""
    return [v for v in briefing.rng.permutation(briefing.data.n).tolist() if v != briefing.plan.source]


def with_edge(edges: Graph, u: int, v: int) -> Graph:
    return edges.followed_by(attrs.evolve(edges, u=[min(u, v)], v=[max(u, v)], weight=[1], delta=[1]))


def no_links(graph: Graph) -> Forest:
    return spanning_forest(graph.take(np.zeros(0, np.int64)))


def relinked(forest: Forest, vertex: int, parent: int, weight: int, copies: int) -> Forest:
    """The forest with one vertex given a new link. A root that gets one is put at depth 1."""
    link = {"depth": max(1, forest.depth[vertex]), "parent": parent, "weight": weight, "copies": copies}
    here = np.arange(len(forest.depth)) == vertex
    return attrs.evolve(
        forest, **{name: np.where(here, new, getattr(forest, name)) for name, new in link.items()}
    )


def closed_up(forest: Forest, edges: Graph, row: int | np.integer) -> Forest:
    """The forest with one more edge, and the path from it to the root turned around: a cycle, and no root."""
    cycle, vertex, link = forest, edges.u[row], (edges.v[row], edges.weight[row], edges.delta[row])
    while vertex != link[0]:
        cycle = relinked(cycle, vertex, *link)
        vertex, link = forest.parent[vertex], (vertex, forest.weight[vertex], forest.copies[vertex])
    return cycle


def one_part_fewer(forest: Forest) -> Array:
    """The partition into trees, with two of them merged. No edge crosses that either."""
    if np.count_nonzero(forest.depth == 0) < 2:
        raise NotApplicable("the graph has no two components to join")
    return np.where(trees(forest) > 1, trees(forest) - 1, 1)


def odd_parts_merged(part: Array) -> Array:
    """A true Tutte-Berge partition whose bound is one higher. Part 0 is the removed set."""
    one, other = 1 + np.flatnonzero(np.bincount(part)[1:] % 2)[:2]
    merged: Array = np.where(part == other, one, part - (part > other))
    return merged


def with_pair(family: Family, z: int) -> Family:
    """The family with one more set, of two vertices and the value z."""
    pair = {"lo": family.lo[0], "hi": family.lo[0] + 2, "z": z}
    return attrs.evolve(family, **{name: np.append(new, getattr(family, name)) for name, new in pair.items()})


def counting_copy(strategy: Strategy, n: int) -> Strategy:
    """The strategy, with 0, 1, 2, ... in place of the sorted copy of its vertices."""
    copy = Distinct(n).copy()
    return rewriting(
        strategy, lambda _, part: [Part.of(copy, np.arange(len(part.table))) if part.spec == copy else part]
    )
