"""A laminar family of vertex sets with values, sent as brackets and checked in O(1) words.

The prover lays the vertices out in a row in which every set is an interval, and sends three kinds of token:

    OPEN(z)         a set of value z begins
    NODE(v, y)      the next position holds the vertex v, of value y
    CLOSE(size, z)  the last set to begin ends

The verifier has no stack, so a CLOSE repeats what its OPEN said, and a fingerprint compares the triples
(depth, start, z) of the two. Sets are not empty, so the OPEN that a CLOSE quotes came before it; at one depth
they alternate; hence each CLOSE quotes its own. The running total of z is then the *cover* of the set that
ends: its value plus those of the sets around it. Covers are cut off at the largest gain, which loses nothing.

That the values cover every edge is for the caller to check: it is handed each block of nodes and of sets.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.certificates.laminar_family import Family
from protocols.parts.fingerprints.tally import Tally
from protocols.parts.numbers.lengths import words
from protocols.parts.sumcheck.rounds import named
from sipsim.algebra import Array

OPEN, NODE, CLOSE = range(3)
_TOKENS = sip.About(
    "nested sets of vertices, as brackets around a row of them",
    columns={
        "kind": sip.About(
            "a set opens, a vertex comes, or the innermost set closes", words=["open", "vertex", "close"]
        ),
        "item": sip.About(
            "the vertex, or one less than the size of the set that closes", "vertex", where=("kind", NODE)
        ),
        "value": "of that vertex or set, in the dual",
        "uses": "how many edges will quote it",
    },
)


@attrs.frozen
class Nodes:
    vertex: Array
    position: Array
    y: Array
    uses: Array


@attrs.frozen
class Intervals:
    """Sets, each of the positions lo..hi-1. `outer` is the cover without the set's own value."""

    lo: Array
    hi: Array
    cover: Array
    outer: Array
    uses: Array


@attrs.define
class Cursor:
    """How far the tokens have come, and what they add up to."""

    position: int = 0
    depth: int = 0
    cover: int = 0
    matching_bound: int = 0  # the sum of y, and of z * floor(size / 2): no covered matching gains more
    forest_bound: int = 0  # the sum of z * (size - 1): no covered forest gains more, if every y is 0

    def advance(self, nodes: Array, nesting: Array, cover: Array) -> tuple[Array, Array, Array]:
        """Given what each token adds to them, the position, depth and cover after it."""
        after = (
            self.position + np.cumsum(nodes),
            self.depth + np.cumsum(nesting),
            self.cover + np.cumsum(cover),
        )
        if len(nodes):
            self.position, self.depth, self.cover = (int(column[-1]) for column in after)
        return after


@attrs.frozen
class Laminar:
    """The tokens for at most n vertices, with values in 0..top.

    Without `vertex_values` every y is 0. With `uses`, each NODE and CLOSE carries a count in 0..uses, for a
    caller that looks them up in a replay.
    """

    n: int
    top: int
    vertex_values: bool = False
    uses: int = 0
    name: str = ""

    @property
    def spec(self) -> sip.Records:
        """`item` is the vertex of a NODE, or one less than the size of a CLOSE."""
        columns = {"kind": range(3), "item": range(max(1, self.n)), "value": range(self.top + 1)}
        counted = {"uses": range(self.uses + 1)} if self.uses else {}
        return sip.Records(named(self.name, "sets"), columns | counted, range(3 * self.n + 1), about=_TOKENS)

    @property
    def help(self) -> int:
        return words(self.spec)

    @property
    def field_above(self) -> int:
        return max(4 * self.n, self.top)

    def error(self, p: int) -> Fraction:
        return max(Tally.error(3 * self.n // 2, 3, p), Tally.error(self.n, 1, p))

    async def read(
        self,
        prover: sip.Endpoint,
        env: sip.VerifierEnv,
        key: tuple[int, ...],
        take: Callable[[Nodes, Intervals], object],
        ground: Tally | None = None,
    ) -> Cursor:
        """`key` is two secret field elements.

        The nodes must be all n vertices; or those of `ground`, a tally to which they have been added.
        """
        brackets, cursor = Tally.keyed(env.field, key), Cursor()
        vertices = ground or brackets.another()

        def absorb(block: sip.Block) -> None:
            nodes, sets = self.parse(
                {name: getattr(block, name) for name in self.spec.columns}, cursor, brackets
            )
            vertices.remove(nodes.vertex)
            if ground is None:
                vertices.add(nodes.position)
            take(nodes, sets)

        async for block in await prover.read(self.spec):
            absorb(block)
        env.check(named(self.name, "brackets-nest"), brackets.balanced)
        complete = ground is not None or cursor.position == self.n
        env.check(named(self.name, "vertices-laid-out"), complete and vertices.balanced)
        return cursor

    def parse(
        self, tokens: Mapping[str, Array], cursor: Cursor, brackets: Tally | None = None
    ) -> tuple[Nodes, Intervals]:
        """Move the cursor over some tokens. Whatever they are, positions and covers come out within range."""
        kind, item, value = tokens["kind"], tokens["item"], tokens["value"]
        uses = tokens.get("uses", np.zeros(len(kind), np.int64))
        opens, nodes, closes = kind == OPEN, kind == NODE, kind == CLOSE
        nesting = opens.astype(np.int64) - closes
        wide = value.astype(np.int64 if 3 * self.n * self.top < 2**63 else object)
        position, depth, cover = cursor.advance(nodes, nesting, nesting * wide)

        y = value[nodes] * self.vertex_values
        cursor.matching_bound += sum(y.tolist())
        listed = Nodes(item[nodes], _within(position[nodes] - 1, self.n - 1), y, uses[nodes])

        z, size, end, outer = wide[closes], item[closes] + 1, position[closes], cover[closes]
        cursor.matching_bound += int(z.astype(object) @ (size // 2))
        cursor.forest_bound += int(z.astype(object) @ (size - 1))
        if brackets:  # the triples (depth, start, z): as each OPEN has it, and as each CLOSE quotes it
            brackets.add(depth[opens], position[opens], value[opens])
            brackets.remove(depth[closes] + 1, end - size, value[closes])
        return listed, Intervals(
            lo=_within(end - size, self.n),
            hi=_within(end, self.n),
            cover=_within(outer + z, self.top),
            outer=_within(outer, self.top),
            uses=uses[closes],
        )

    def tokens(
        self, family: Family, node_uses: Array | None = None, set_uses: Array | None = None
    ) -> dict[str, Array]:
        """The columns that describe a family. `node_uses` is by position, and `set_uses` by set."""
        nodes, sets = np.arange(len(family.order)), np.arange(len(family.z))
        kind = np.repeat([OPEN, NODE, CLOSE], [len(sets), len(nodes), len(sets)])
        uses = [
            0 * sets,
            0 * nodes if node_uses is None else node_uses,
            0 * sets if set_uses is None else set_uses,
        ]
        columns = {
            "kind": kind,
            "item": np.concatenate([0 * sets, family.order, family.hi - family.lo - 1]),
            "value": np.concatenate([family.z, family.y, family.z]),
            "uses": np.concatenate(uses),
        }
        place = np.concatenate([family.lo, nodes, family.hi - 1])
        order = np.lexsort((np.concatenate([-sets, nodes, sets]), kind, place))
        return {name: columns[name][order] for name in self.spec.columns}

    async def send(
        self,
        verifier: sip.ProverEndpoint,
        family: Family,
        node_uses: Array | None = None,
        set_uses: Array | None = None,
    ) -> None:
        await verifier.send(self.spec, self.tokens(family, node_uses, set_uses))


def _within(values: Array, most: int) -> Array:
    return np.asarray(np.minimum(np.maximum(values, 0), most), np.int64)


def checks(name: str = "") -> dict[str, str]:
    """The checks of the family with this name."""
    return {
        named(name, "brackets-nest"): "each closing bracket repeats the start and value of its opening one",
        named(name, "vertices-laid-out"): "the family's row holds each vertex once",
    }
