"""Forgers for the replayed depth-first search."""

from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.editing import rewriting
from adversaries.forgers.common.certificates import other_vertices
from adversaries.forgers.common.rehearsed import TRIES, first_past, sending, with_cells
from protocols.paths import dfs_replay
from protocols.paths.solvers.depth_first import Preorder, depth_first
from protocols.solvers.graphs.forest import spanning_forest
from sipsim import Briefing, Part, Strategy, adversary
from sipsim.streams import Graph

DFS = "dfs/replay"


def _ordered(briefing: Briefing, forest: Preorder) -> Strategy:
    return sending(dfs_replay.send, briefing.plan, briefing.data.final, forest)


def _shallow_forests(briefing: Briefing) -> Iterator[Preorder]:
    """Spanning forests that no depth-first search would make: breadth-first ones, from random vertices."""
    edges: Graph = briefing.data.final
    for _ in range(TRIES):
        number = briefing.rng.permutation(edges.n)
        forest, vertex = (
            spanning_forest(attrs.evolve(edges, u=number[edges.u], v=number[edges.v])),
            np.argsort(number),
        )
        ones = np.ones(len(forest.below), np.int64)
        ends = vertex[forest.below], vertex[forest.parent[forest.below]]
        tree = attrs.evolve(edges, u=np.minimum(*ends), v=np.maximum(*ends), weight=ones, delta=ones)
        yield depth_first(tree, briefing.plan.source)


@adversary("wrong-start", DFS)
def wrong_start(briefing: Briefing) -> Strategy:
    """Gives a true depth-first order that starts at another vertex."""
    forests = (depth_first(briefing.data, v) for v in other_vertices(briefing))
    return first_past(briefing, "starts-at-source", (_ordered(briefing, forest) for forest in forests))


@adversary("cross-edge", DFS)
def cross_edge(briefing: Briefing) -> Strategy:
    """Walks a spanning forest that turns back too early, so that some edge joins two branches."""
    return first_past(briefing, "no-cross-edge", (_ordered(briefing, f) for f in _shallow_forests(briefing)))


@adversary("endless-subtrees", DFS)
def endless_subtrees(briefing: Briefing) -> Strategy:
    """Turns back too early, and hides the edges between branches by letting no subtree end."""
    endless = (attrs.evolve(f, end=np.full_like(f.end, len(f.end))) for f in _shallow_forests(briefing))
    return first_past(briefing, "subtrees-nest", (_ordered(briefing, forest) for forest in endless))


@adversary("early-push", DFS)
def early_push(briefing: Briefing) -> Strategy:
    """Lists the vertices in any order as one long branch, whether or not edges join them."""
    n, source = briefing.data.n, briefing.plan.source
    orders = (np.array([source, *other_vertices(briefing)]) for _ in range(TRIES))
    branches = (Preorder(order, np.arange(n) - 1, np.full(n, n)) for order in orders)
    return first_past(briefing, "tree-edges-exist", (_ordered(briefing, branch) for branch in branches))


@adversary("vertex-twice", DFS)
def vertex_twice(briefing: Briefing) -> Strategy:
    """Lists the source again, in the place of a vertex that has no edges."""

    def repeat(number: int, part: Part) -> list[Part]:
        unused = np.flatnonzero(part.table[1:, -1] == 0) + 1
        return [
            with_cells(part, unused[0], vertex=briefing.plan.source) if number == 0 and len(unused) else part
        ]

    return first_past(briefing, "each-vertex-once", [rewriting(briefing.honest, repeat)])
