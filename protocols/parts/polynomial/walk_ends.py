"""Streams that describe a graph and two vectors on its vertices: where walks start, and where they end.

The vectors are sets that are streamed with the edges, or the neighbours of two terminals. With `ordered`,
they come before the other edges, which saves a verifier one pass.
"""

import functools
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.polynomial.sparse_matrix import Entries
from sipsim.algebra import Array
from sipsim.options import flag, list_of, text
from sipsim.streams import Graph, GraphSizes, column

LEFT, RIGHT = 1, 2
ORDERED = sip.Param(
    "ordered", "stream the sets, or the terminals' edges, first: one pass is then enough", flag, False
)


def set_param(name: str, doc: str) -> sip.Param:
    """A list of vertices. Code receives their numbers, each once."""
    return sip.Param(
        name, doc, list_of(text), resolve=lambda names, graph: tuple(sorted(set(map(graph.vertex, names))))
    )


@attrs.frozen(eq=False, slots=False)
class GraphWithSets(Graph):
    """Where `member` is 0, an update to an edge. Elsewhere the vertex u joins the set LEFT, RIGHT, or both."""

    KEYS: ClassVar[tuple[str, ...]] = ("member", *Graph.KEYS)
    member: Array = attrs.field(converter=column, kw_only=True)

    @classmethod
    def of(cls, graph: Graph, sets: Mapping[int, tuple[int, ...]], first: bool) -> Self:
        """The sets come first, or else last, where one pass could make no use of them."""
        edges = cls(**attrs.asdict(graph, recurse=False), member=np.zeros(len(graph), np.int64))
        vertex = np.concatenate([column(vertices) for vertices in sets.values()])
        member, ones = np.repeat(list(sets), list(map(len, sets.values()))), np.ones_like(vertex)
        members = attrs.evolve(edges, member=member, u=vertex, v=vertex, weight=ones, delta=ones)
        return members.followed_by(edges) if first else edges.followed_by(members)

    @functools.cached_property
    def graph(self) -> Graph:
        fields: dict[str, Any] = attrs.asdict(self.take(np.flatnonzero(self.member == 0)), recurse=False)
        del fields["member"]
        return Graph(**fields)

    @functools.cached_property
    def sizes(self) -> GraphSizes:
        return self.graph.sizes

    def members(self, which: int) -> set[int]:
        return set(self.u[self.member & which > 0].tolist())

    def random_insertions(self, count: int, rng: np.random.Generator) -> Self:
        return self.of(self.graph.random_insertions(count, rng), {LEFT: ()}, first=True)


def terminals_first(graph: Graph, params: sip.Params, *terminals: int) -> Graph:
    """If the stream is to be `ordered`, the updates at the terminals move to its front."""
    if not params["ordered"]:
        return graph
    later = ~(np.isin(graph.u, terminals) | np.isin(graph.v, terminals))
    return graph.take(np.argsort(later, kind="stable"))


def _arcs(updates: sip.Block | Graph, directed: bool) -> Entries:
    edges = Entries(updates.u, updates.v, updates.delta)
    return edges if directed else edges + edges.transposed()


@attrs.frozen
class Sets:
    """Walks go from the set LEFT to the set RIGHT, along any edges. Each vector is given as (vertex, delta)."""

    directed: bool
    coincide: ClassVar[bool] = False

    def left(self, updates: Any) -> tuple[Array, Array]:
        return self._members(updates, LEFT)

    def right(self, updates: Any) -> tuple[Array, Array]:
        return self._members(updates, RIGHT)

    def between(self, updates: Any) -> Entries:
        arcs = _arcs(updates, self.directed)
        return arcs.where(arcs.u != arcs.v)

    def direct(self, _updates: Any) -> int:
        return 0

    @staticmethod
    def _members(updates: Any, which: int) -> tuple[Array, Array]:
        rows = updates.member & which > 0
        return updates.u[rows], updates.delta[rows]


@attrs.frozen
class Terminals:
    """Walks go from a neighbour of the source to a neighbour of the target, and keep away from both.

    So each update belongs to the vectors or to the edges between, never to both, and `ordered` can work.
    """

    directed: bool
    source: int
    target: int

    @property
    def coincide(self) -> bool:
        return self.source == self.target

    def left(self, updates: Any) -> tuple[Array, Array]:
        return self._leaving(_arcs(updates, self.directed), self.source)

    def right(self, updates: Any) -> tuple[Array, Array]:
        return self._leaving(_arcs(updates, self.directed).transposed(), self.target)

    def between(self, updates: Any) -> Entries:
        arcs = _arcs(updates, self.directed)
        return arcs.where(self._inner(arcs.u) & self._inner(arcs.v))

    def direct(self, updates: Any) -> int:
        """The arcs from the source straight to the target."""
        arcs = _arcs(updates, self.directed)
        return int(arcs.delta[(arcs.u == self.source) & (arcs.v == self.target)].sum())

    def _inner(self, vertex: Array) -> Array:
        inner: Array = np.logical_and(vertex != self.source, vertex != self.target)
        return inner

    def _leaving(self, arcs: Entries, terminal: int) -> tuple[Array, Array]:
        rows = (arcs.u == terminal) & self._inner(arcs.v)
        return arcs.v[rows], arcs.delta[rows]
