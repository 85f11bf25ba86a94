"""False forests and loosened partitions, whichever kind of scheme is to carry them."""

import attrs
import numpy as np

from protocols.parts.certificates.forest import Forest
from protocols.solvers.graphs.forest import spanning_forest, trees
from sipsim import NotApplicable
from sipsim.algebra import Array
from sipsim.streams import Graph


def no_links(graph: Graph) -> Forest:
    return spanning_forest(graph.take(np.zeros(0, np.int64)))


def relinked(forest: Forest, vertex: int, parent: int, weight: int, copies: int) -> Forest:
    """The forest with one vertex given a new link. A root that gets one is put at depth 1."""
    link = {"depth": max(1, forest.depth[vertex]), "parent": parent, "weight": weight, "copies": copies}
    here = np.arange(len(forest.depth)) == vertex
    return attrs.evolve(
        forest, **{name: np.where(here, new, getattr(forest, name)) for name, new in link.items()}
    )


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
