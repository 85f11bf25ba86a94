"""Counting walks from one vector L to another F, in several passes and with a few rows of space.

With every vertex shaped as t by s, the walks on j vertices are counted by the polynomial

    p(X1, ..., Xj) = sum over y1, ..., yj of l(X1, y1) a(X1, y1, X2, y2) ... f(Xj, yj).

At a secret point this is a row, times j - 1 matrices of size s by s, times a column. The verifier never holds
a matrix. Its first pass sketches l and f. In each later pass it knows the row in advance, so it can multiply
the next matrix into it an update at a time; and the same from the other end, until the two meet.

If a walk `may_rest`, the identity is added to the adjacency matrix, and shorter walks count as well.
"""

import attrs

import sipsim as sip
from protocols.parts.polynomial.shaped_sum import ShapedSum
from protocols.parts.polynomial.sparse_matrix import Entries
from protocols.parts.polynomial.walk_ends import Sets, Terminals
from protocols.parts.shape import RowSketch, Shape


@attrs.frozen
class Walks:
    """`ordered` says that L and F are complete before the first edge between them, so two passes are one."""

    sum: ShapedSum
    ends: Sets | Terminals
    ordered: bool = False
    may_rest: bool = False

    @classmethod
    def over_one_edge(cls, n: int, params: sip.Params, ends: Sets | Terminals, most: int) -> "Walks":
        """The sum of L[u] A[u, v] F[v], for the parameters `t` and `ordered`. The prime must exceed `most`."""
        return cls(ShapedSum((Shape.covering(n, params["t"]),) * 2, 2, most), ends, params["ordered"])

    def theorem(self, p: int) -> sip.Theorem:
        shape, steps = self.sum.shape, len(self.sum.shapes) - 1
        return self.sum.theorem(
            p,
            space=(2 + min(steps, 2)) * shape.v + 2 * steps,
            passes=1 + (steps + 1) // 2 - self.ordered,
            prover_words=walk_words(shape, self.sum.nodes) if steps else 12 * shape.cells,
        )

    async def count(self, stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv) -> int:
        """The number of walks mod p, and besides it the arcs that join the terminals directly."""
        field, r = env.field, env.coins.elements(len(self.sum.shapes))
        row, column = RowSketch(field, self.sum.shape, r[0]), RowSketch(field, self.sum.shape, r[-1])
        direct = 0

        def mark(block: sip.Block) -> None:
            nonlocal direct
            row.add(*self.ends.left(block))
            column.add(*self.ends.right(block))
            direct += self.ends.direct(block)

        if not self.ordered:
            async for block in stream:
                mark(block)
        i, j = 0, len(r) - 1
        while i < j:
            next_row = RowSketch(field, self.sum.shape, r[i + 1])
            next_column = RowSketch(field, self.sum.shape, r[j - 1]) if i + 1 < j else None
            async for block in stream:
                if self.ordered and i == 0:
                    mark(block)
                _carry(row, self.ends.between(block), next_row)
                if next_column:
                    _carry(column, self.ends.between(block).transposed(), next_column)
            row, i = self._rested(row, next_row), i + 1
            if next_column:
                column, j = self._rested(column, next_column), j - 1
        return direct + await self.sum.verify(prover, env, r, value=field.dot(row.row, column.row))

    def _rested(self, before: RowSketch, after: RowSketch) -> RowSketch:
        if self.may_rest:
            field = after.field
            after.row = field.add(
                after.row, field.mul(before.row, after.shape.identity(field, before.at, after.at))
            )
        return after


def _carry(known: RowSketch, arcs: Entries, onward: RowSketch) -> None:
    """Multiply these entries of the next matrix into the known row."""
    field = known.field
    onward.add(arcs.v, field.mul(known.weigh(arcs.u), field.of(arcs.delta)))


def walk_words(shape: Shape, nodes: int) -> int:
    """An estimate of the memory that the prover needs for a sum over walks."""
    return 5 * shape.cells * nodes
