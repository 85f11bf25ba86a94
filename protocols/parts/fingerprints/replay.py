"""The prover reads the graph back to a verifier that kept only a fingerprint of it.

The replay may come in any order, and each edge may carry notes. `EdgeList` describes such a list. In a
`LabelledGraph` the notes are the labels of the edge's ends, which a list of the vertices has fixed before.

If weights arrive in increments, the fingerprint is a linear one of the matrix of weights. The replay must then
give each edge once, in increasing order, or it could pass the increments off as parallel edges.
"""

import functools
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.certificates.edges import EDGE_COLUMNS
from protocols.parts.fingerprints.consistent_labels import ConsistentLabels
from protocols.parts.fingerprints.tally import Tally
from protocols.parts.numbers.lengths import most_words
from sipsim.algebra import Array, LinearFingerprint
from sipsim.streams import Graph, GraphSizes

SOURCE_PAPER = "Cormode, Mitzenmacher, Thaler"
EDGE_CHECKS = {"edges-match": "the replayed edges are those of the stream, by fingerprint"}
CHECKS = {
    **EDGE_CHECKS,
    "labels-consistent": "each edge quotes the labels that were listed for its ends, by fingerprint",
}
_REPLAY = sip.About("the graph's edges again, in any order", "replay", columns=EDGE_COLUMNS)
CUT = sip.About(columns={"beyond": sip.About("1 on the target's side of the cut", "mark")})


@attrs.frozen
class EdgeList:
    """Rows (u, v, weight, copies), without the weight where the problem has none."""

    sizes: GraphSizes
    weighted: bool = False

    @property
    def rows(self) -> int:
        """The most that a replay needs: equal edges share a row."""
        sizes = self.sizes
        weights = min(sizes.multiplicity, sizes.weight + 1) if self.weighted else 1
        return min(sizes.edges, sizes.n**2 * weights)

    @property
    def field_above(self) -> int:
        return max(self.sizes.n, self.sizes.weight)

    def error(self, p: int) -> Fraction:
        if self.sizes.increments:
            return LinearFingerprint.error(self.sizes.n, self.sizes.n, p)
        insertions = (self.sizes.traffic + self.sizes.edges) // 2
        return Tally.error(insertions, 2 + self.weighted, p)

    def records(self, about: sip.About = _REPLAY, /, **notes: range) -> sip.Records:
        sizes = self.sizes
        weight = {"weight": range(int(sizes.increments), sizes.weight + 1)} if self.weighted else {}
        edge = {
            "u": range(sizes.n),
            "v": range(sizes.n),
            **weight,
            "copies": range(1, 2 if sizes.increments else sizes.multiplicity + 1),
        }
        return sip.Records("edges", edge | notes, range(self.rows + 1), about=about)

    @staticmethod
    def columns(edges: Graph) -> dict[str, Array]:
        return {"u": edges.u, "v": edges.v, "weight": edges.weight, "copies": edges.delta}

    async def sketch(self, stream: sip.Stream, env: sip.VerifierEnv) -> "Replay":
        replay = (SummedReplay if self.sizes.increments else Replay)(Tally.secret(env), self.weighted)
        async for block in stream:
            replay.add(block)
        return replay


@attrs.define
class Replay:
    """The edges of the stream, less those that the prover has replayed so far."""

    tally: Tally
    weighted: bool

    def edges_of(self, rows: Any) -> tuple[Array, ...]:
        """The columns that identify an edge, of a block or anything else that has them."""
        return (rows.u, rows.v, rows.weight) if self.weighted else (rows.u, rows.v)

    def add(self, block: sip.Block) -> None:
        self.tally.add(*self.edges_of(block), times=block.delta)

    def take(self, block: sip.Block) -> None:
        self.tally.remove(*self.edges_of(block), times=block.copies)

    def finish(self, env: sip.VerifierEnv) -> None:
        env.check("edges-match", self.tally.balanced)


@attrs.define
class SummedReplay(Replay):
    """The weights that the stream's increments add up to, less those replayed. The tally only lends its key."""

    unmatched: int = 0
    last: tuple[int, int] = (-1, -1)
    increasing: bool = True

    def add(self, block: sip.Block) -> None:
        field = self.tally.fingerprint.field
        self._add(block, field.mul(field.of(block.weight), field.of(block.delta)))

    def take(self, block: sip.Block) -> None:
        u, v = np.diff(block.u, prepend=self.last[0]), np.diff(block.v, prepend=self.last[1])
        self.increasing &= bool(np.where(u == 0, v > 0, u > 0).all())
        self.last = int(block.u[-1]), int(block.v[-1])
        self._add(block, -block.weight)

    def finish(self, env: sip.VerifierEnv) -> None:
        env.check("edges-match", self.increasing)
        env.check_equal("edges-match", self.unmatched, 0)

    def _add(self, block: sip.Block, weights: Array) -> None:
        fingerprint = LinearFingerprint(self.tally.fingerprint.field, *self.tally.key, self.unmatched)
        fingerprint.add(weights, block.u, block.v)
        self.unmatched = fingerprint.value


@attrs.frozen
class LabelledGraph:
    """The vertices in order with their labels; then the edges, each with the labels of both ends.

    A label `rank` is quoted in the columns `rank_u` and `rank_v`. `marks` are further columns of the edges.
    The columns of `about` say what those of both kinds mean.
    """

    edge_list: EdgeList
    labels: Mapping[str, range]
    marks: Mapping[str, range] = attrs.Factory(dict)
    about: sip.About = attrs.field(factory=sip.About, kw_only=True, eq=False)

    WORDS = 2 * Tally.WORDS

    @property
    def field_above(self) -> int:
        return max(self.edge_list.field_above, *(r.stop - r.start - 1 for r in self.labels.values()))

    @property
    def help(self) -> int:
        return most_words(self.vertices(), self.edges())

    def error(self, p: int) -> Fraction:
        quotations = 2 * self.edge_list.rows
        return max(self.edge_list.error(p), ConsistentLabels.error(quotations, len(self.labels), p))

    def vertices(self, **columns: range) -> sip.Records:
        """A protocol that works the labels out from other columns names those, and declares them itself."""
        uses = range(2 * self.edge_list.rows + 1)
        about, _ = _described(self.about, *self.labels)
        return sip.Records(
            "vertices", {**(columns or self.labels), "uses": uses}, self.edge_list.sizes.n, about=about
        )

    def edges(self) -> sip.Records:
        quoted = {f"{name}_{end}": within for name, within in self.labels.items() for end in "uv"}
        return self.edge_list.records(_described(self.about, *self.labels)[1], **quoted, **self.marks)

    def reader(self, replay: Replay) -> "Reader":
        return Reader(replay, ConsistentLabels(replay.tally.another()), tuple(self.labels))

    @staticmethod
    def uses(edges: Graph) -> Array:
        """How often each vertex's label is quoted."""
        return np.bincount(np.concatenate([edges.u, edges.v]), minlength=edges.n)

    async def send(self, verifier: sip.ProverEndpoint, edges: Graph, **values: Array) -> None:
        """Both lists. `values` has an array over the vertices for each label, and over the edges for each mark."""
        labels = {name: values[name].astype(np.int64) for name in self.labels}
        await verifier.send(self.vertices(), {**labels, "uses": self.uses(edges)})
        await self.send_edges(verifier, edges, **values)

    async def send_edges(self, verifier: sip.ProverEndpoint, edges: Graph, **values: Array) -> None:
        columns = self.edge_list.columns(edges) | {name: values[name] for name in self.marks}
        for name in self.labels:
            columns |= {f"{name}_u": values[name][edges.u], f"{name}_v": values[name][edges.v]}
        await verifier.send(self.edges(), {name: column.astype(np.int64) for name, column in columns.items()})


@functools.lru_cache(maxsize=64)
def _described(about: sip.About, *labels: str) -> tuple[sip.About, sip.About]:
    """The list of vertices, and that of edges."""
    quoted = {f"{name}_{end}": f"{name} at each end, quoted" for name in labels for end in "uv"}
    return (
        sip.About(
            "every vertex, with its labels", columns={"uses": "how many edges will quote it", **about.columns}
        ),
        attrs.evolve(_REPLAY, columns={**about.columns, **EDGE_COLUMNS, **quoted}),
    )


@attrs.frozen
class Reader:
    """The verifier's side of a LabelledGraph. No label can be believed until `finish` has returned."""

    replay: Replay
    labels: ConsistentLabels
    names: tuple[str, ...]

    def take_vertices(self, block: sip.Block) -> None:
        self.labels.declare(block.positions, *(getattr(block, name) for name in self.names), uses=block.uses)

    def take_edges(self, block: sip.Block) -> None:
        self.replay.take(block)
        for end in "uv":
            self.labels.quote(getattr(block, end), *(getattr(block, f"{name}_{end}") for name in self.names))

    def finish(self, env: sip.VerifierEnv) -> None:
        self.replay.finish(env)
        env.check("labels-consistent", self.labels.consistent)


def rise(block: sip.Block, labels: Array, source: int, target: int) -> int:
    """What a block of the list of vertices adds to label(target) - label(source)."""
    return int(labels[block.positions == target].sum() - labels[block.positions == source].sum())
