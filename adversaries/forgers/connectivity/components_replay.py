"""Forgers for the replayed count of components."""

import numpy as np

from adversaries.forgers.common.certificates import closed_up, no_links, some_edges, with_edge
from adversaries.forgers.common.rehearsed import first_past, sending
from protocols.connectivity import components_replay
from protocols.parts.certificates.forest import Forest
from protocols.parts.fingerprints.replayed_forest import in_forest
from protocols.solvers.graphs.forest import spanning_forest
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array

COMPONENTS = "components/replay"


def _counted(briefing: Briefing, claim: int, forest: Forest, name: Array) -> Strategy:
    return sending(components_replay.send, briefing.plan, briefing.data.final, claim, forest, name)


def _one_name_fewer(briefing: Briefing) -> tuple[Forest, Array]:
    """The true forest, and names under which the last component passes for part of the first."""
    if briefing.truth < 2:
        raise NotApplicable("there are no two components to merge")
    forest = spanning_forest(briefing.data)
    return forest, np.where(forest.root == forest.root.max(), 0, forest.root)


@adversary("merged-parts", COMPONENTS)
def merged_parts(briefing: Briefing) -> Strategy:
    """Gives two components one name, beside the true forest."""
    proof = _counted(briefing, briefing.truth - 1, *_one_name_fewer(briefing))
    return first_past(briefing, "forest-has-count", [proof])


@adversary("non-edge", COMPONENTS)
def false_bridge(briefing: Briefing) -> Strategy:
    """Joins two components in the forest, by an edge that the graph lacks."""
    forest, name = _one_name_fewer(briefing)
    joined = spanning_forest(with_edge(briefing.data, 0, int(forest.root.max())))
    return first_past(briefing, "tree-edges-exist", [_counted(briefing, briefing.truth - 1, joined, name)])


@adversary("forest-with-cycle", COMPONENTS, version=2)
def rootless_component(briefing: Briefing) -> Strategy:
    """Hides a component by closing a cycle in its tree, which leaves it without a root."""
    forest, name = _one_name_fewer(briefing)
    edges = briefing.data.final
    cyclic = (closed_up(forest, edges, row) for row in np.flatnonzero(~in_forest(edges, forest)))
    return first_past(
        briefing, "forest-acyclic", (_counted(briefing, briefing.truth - 1, f, name) for f in cyclic)
    )


@adversary("broken-forest", COMPONENTS)
def broken_forest(briefing: Briefing) -> Strategy:
    """Makes each vertex a tree of its own, beside the true names."""
    edges = some_edges(briefing)
    proof = _counted(briefing, edges.n, no_links(edges), spanning_forest(edges).root)
    return first_past(briefing, "names-have-count", [proof])


@adversary("false-partition", COMPONENTS)
def split_names(briefing: Briefing) -> Strategy:
    """Makes each vertex a tree of its own, with a name of its own."""
    edges = some_edges(briefing)
    return first_past(
        briefing, "ends-share-name", [_counted(briefing, edges.n, no_links(edges), np.arange(edges.n))]
    )
