"""Graphs whose weights arrive in increments, which the verifier must add up for itself."""

import functools

import attrs
import numpy as np

from sipsim.streams import limits
from sipsim.streams.inputs import Graph, GraphSizes
from sipsim.streams.updates import group, totals


@attrs.frozen(eq=False, slots=False)
class Increments(Graph):
    """Each update adds `weight` times `delta` to the weight of its pair. A pair that ends above 0 is one edge."""

    @functools.cached_property
    def final(self) -> Graph:  # type: ignore[override]
        first, pairs = group([self.u, self.v])
        weight = totals(pairs, self.weight * self.delta, len(first))
        edges = attrs.evolve(self.take(first, np.sign(weight)), weight=np.abs(weight))
        return Graph(**attrs.asdict(edges, recurse=False)).take(np.flatnonzero(weight))

    @functools.cached_property
    def sizes(self) -> GraphSizes:
        weight = max(self.final.sizes.weight, int(self.weight.max(initial=1)))
        return attrs.evolve(
            self.final.sizes, weight=weight, traffic=int(np.abs(self.delta).sum()), increments=True
        )


def as_increments(graph: Graph, notes: list[str]) -> Increments | None:
    """None if no edge is repeated, or if one weighs 0 in all, which increments cannot tell from no edge."""
    final = graph.final
    if graph.sizes.multiplicity == 1:
        return None
    mass = np.dot(graph.weight.astype(float), np.abs(graph.delta))
    limits.require(mass, limits.MAGNITUDE, "as the sum of all weights")
    increments = Increments(**attrs.asdict(graph, recurse=False))
    if len(increments.final) < len(group([final.u, final.v])[0]):
        return None
    notes.append(
        f"Repeated edges ({graph.sizes.edges - len(increments.final):,}) stream as increments of one weight, "
        "adding up (the key `repeats`); `multigraph: true` keeps them apart."
    )
    return increments
