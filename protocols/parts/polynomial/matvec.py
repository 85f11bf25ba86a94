"""A matrix times a vector, from one polynomial (CMT, Theorem 4.1).

Write column j as (x, y) in an h by v rectangle, and cut the vector z into limbs so short that a row times a
limb stays below p / 2. Extend the matrix to a(I, X, y) and the limbs to z(K, X, y), and let

    q(I, K, X) = the sum over y of a(I, X, y) z(K, X, y).

Row i times limb k is q(i, k, 0) + ... + q(i, k, h - 1), read as a signed integer. The prover sends q row by
row, so the verifier learns the product an entry at a time. To check q at a secret point, it needs only the
v values of a there. Usually there is one limb, and q does not depend on K.
"""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.numbers.lengths import in_words
from protocols.parts.numbers.limbs import Limbs, Runs
from protocols.parts.polynomial import read_polynomial
from protocols.parts.polynomial.shaped_sum import AGREES
from protocols.parts.shape import RowSketch, Shape, balanced
from sipsim.algebra import Array, Field, Modulus, add, agreement, basis, basis_matrix, kernel, mul
from sipsim.options import whole
from sipsim.streams import Matrix

_LARGEST_NORM = 2**62 - 16  # twice this is just below the largest prime


def rows_of(columns: Callable[[Any], int]) -> sip.Param:
    """The parameter `h`, for an input with so many columns. By default the rectangle is a square."""
    doc = "rows of the rectangle that the columns form: more cost more help and less space"
    return sip.Param("h", doc, whole(1, 2**62), lambda data, _: balanced(columns(data)))


@attrs.define
class MatrixSketch:
    """The v values a(i, r, y), at a secret point (i, k, r)."""

    rows: int
    at_row: int
    at_limb: int
    columns: RowSketch

    def add(self, row: Array, col: Array, delta: Array) -> None:
        field = self.columns.field
        self.columns.add(col, field.mul(basis(field, self.rows, self.at_row, row), field.of(delta)))

    def folded(self, limbs: Limbs, values: Array) -> Array:
        """For each integer, the extension of its limbs at the secret point."""
        field = self.columns.field
        return field.matmul(basis(field, limbs.count, self.at_limb), field.of(limbs.cut(values)))


@attrs.frozen
class MatVec:
    """`norm` bounds the sum of the absolute values in a row. `largest` always bounds the vector's entries."""

    rows: int
    shape: Shape
    norm: int

    @classmethod
    def fitting(cls, rows: int, columns: int, h: int, norm: int, otherwise: str) -> "MatVec":
        if norm > _LARGEST_NORM:
            raise sip.InputError(
                f"a row of the matrix adds up to {norm.bit_length()} bits, so its polynomial fits no field "
                f"(they end at 63 bits); {otherwise}"
            )
        return cls(rows, Shape.covering(columns, h), max(1, norm))

    @property
    def nodes(self) -> int:
        return 2 * self.shape.h - 1

    def limbs(self, largest: int, p: int) -> Limbs:
        return Limbs.covering(largest, p, weight=2 * self.norm)

    def degrees(self, limbs: Limbs) -> tuple[int, int, int]:
        return self.rows - 1, limbs.count - 1, self.nodes - 1

    def polynomial(self, field: Field, limbs: Limbs) -> sip.Polynomial:
        return sip.Polynomial("q", field, self.degrees(limbs), (self.rows, limbs.count, self.shape.h))

    def theorem(self, largest: int, p: int) -> sip.Theorem:
        limbs, bits = self.limbs(largest, p), largest.bit_length()
        values = self.rows * limbs.count * self.nodes
        return sip.Theorem(
            error=agreement(self.degrees(limbs), p),
            help=in_words(values * p.bit_length()),
            space=self.shape.v + in_words(bits + 64),
            field_above=max(2 * self.norm, self.rows, self.nodes, bits),
            prover_words=4 * values + (self.shape.h + 4 * self.shape.v) * self.nodes,
        )

    def sketch(self, env: sip.VerifierEnv) -> MatrixSketch:
        at_row, at_limb, at = env.coins.elements(3)
        return MatrixSketch(self.rows, at_row, at_limb, RowSketch(env.field, self.shape, at))

    async def verify(
        self,
        prover: sip.Endpoint,
        env: sip.VerifierEnv,
        matrix: MatrixSketch,
        limbs: Limbs,
        expected: int,
        each: Callable[[Array, Array], None],
    ) -> None:
        """Hands `each` the rows in order, with their products. `expected` is q at the secret point."""
        field, nodes, h = env.field, self.nodes, self.shape.h
        by_limb, by_row = Runs(self.rows * limbs.count * h), Runs(self.rows * limbs.count)

        def add_up(block: sip.Block) -> None:
            summed = block.positions % nodes < h
            cells, sums = by_limb.add(block.positions[summed] // nodes, block.value[summed])
            integers = field.signed(field.of(sums)) * limbs.worth(cells % limbs.count)
            each(*by_row.add(cells // limbs.count, integers))

        at = matrix.at_row, matrix.at_limb, matrix.columns.at
        claim = await read_polynomial(prover, self.polynomial(field, limbs), at, add_up)
        env.check_equal(AGREES, claim.value, expected)

    async def send(
        self, verifier: sip.ProverEndpoint, field: Field, matrix: Matrix, limbs: Limbs, vector: Array
    ) -> None:
        final, shape = matrix.final, self.shape
        x, y = shape.split(final.col)
        weights, entries = basis_matrix(field, shape.h, self.nodes), field.of(final.delta)
        values = np.zeros((self.rows, limbs.count, self.nodes), np.int64)
        for k, limb in enumerate(field.of(limbs.cut(vector))):
            z = shape.extended(field, np.pad(limb, (0, shape.cells - len(limb))), self.nodes).T.copy()
            values[:, k] = _row_polynomials(
                self.rows, final.row.copy(), x, y, entries, weights, z, field.modulus
            )
        await verifier.send(self.polynomial(field, limbs), values)


@kernel
def _row_polynomials(
    rows: int, row: Array, x: Array, y: Array, entries: Array, weights: Array, z: Array, m: Modulus
) -> Array:
    """An entry in column (x, y) adds itself, times delta_x(X) z(X, y), to its row's polynomial."""
    out = np.zeros((rows, z.shape[1]), np.int64)
    for e in range(len(entries)):
        for node in range(z.shape[1]):
            term = mul(entries[e], mul(weights[x[e], node], z[y[e], node], m), m)
            out[row[e], node] = add(out[row[e], node], term, m)
    return out
