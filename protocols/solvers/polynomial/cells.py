"""The polynomial of a sum over the cells of two sparse matrices M and D, with shaped rows and columns:

    p(X1, X2) = sum over y1, y2 of m(X1, y1, X2, y2) d(X1, y1, X2, y2)^e

Entries meet only if they have the same pair (y1, y2), so only the pairs at which M has an entry matter.
"""

import numpy as np

from protocols.parts.polynomial.shaped_sum import BATCH
from protocols.parts.polynomial.sparse_matrix import Entries
from protocols.parts.shape import Shape
from protocols.solvers.polynomial.sparse import extended_rows
from sipsim.algebra import (
    Array,
    Field,
    Modulus,
    add,
    barycentric,
    basis_matrix,
    extend,
    from_poles,
    kernel,
    mul,
    sub,
)


def cell_sums(field: Field, shapes: tuple[Shape, Shape], m: Entries, d: Entries, exponent: int) -> Array:
    """The values of p, in the order of its grid."""
    rows, columns = shapes

    def pair_of(entries: Entries) -> Array:
        pair: Array = entries.u % rows.v * columns.v + entries.v % columns.v
        return pair

    pairs = np.unique(pair_of(m))

    def by_pair(entries: Entries) -> tuple[Array, Entries]:
        """For each entry that matters, in order, the number of its pair; and the entry at (x1, x2)."""
        entries = entries.where(np.isin(pair_of(entries), pairs))
        entries = entries.where(np.argsort(pair_of(entries)))
        at = Entries(entries.u // rows.v, entries.v // columns.v, field.of(entries.delta))
        return np.searchsorted(pairs, pair_of(entries)), at

    if exponent == 1:
        return _by_poles(field, (rows.h, columns.h), by_pair(m), by_pair(d))
    return _by_extending(field, (rows.h, columns.h), by_pair(m), by_pair(d), exponent)


def _by_extending(
    field: Field, sides: tuple[int, int], m: tuple[Array, Entries], d: tuple[Array, Entries], exponent: int
) -> Array:
    """Each pair is a small matrix in (x1, x2), and is extended on its own."""
    tall, wide = ((1 + exponent) * (h - 1) + 1 for h in sides)

    def extended(pair: Array, entries: Entries, start: int, stop: int) -> Array:
        some = slice(*np.searchsorted(pair, [start, stop]))
        stacked = Entries(
            (pair[some] - start) * sides[1] + entries.v[some], entries.u[some], entries.delta[some]
        )
        halfway = extended_rows(stacked, field, (stop - start) * sides[1], sides[0], tall)
        return extend(field, halfway.reshape(-1, sides[1], tall), wide, axis=1).reshape(-1, wide * tall)

    pairs, batch = int(m[0].max(initial=-1)) + 1, max(1, BATCH // (tall * wide))
    total = np.zeros(wide * tall, np.int64)
    for start in range(0, pairs, batch):
        stop = min(start + batch, pairs)
        terms = field.mul(extended(*m, start, stop), *[extended(*d, start, stop)] * exponent)
        total = field.add(total, field.matmul(np.ones(len(terms), np.int64), terms))
    return total.reshape(wide, tall).T


def _by_poles(
    field: Field, sides: tuple[int, int], m: tuple[Array, Entries], d: tuple[Array, Entries]
) -> Array:
    """With two factors nothing need be extended, and two entries that meet cost O(1) steps.

    As in `quadratic_form`, a product of two basis polynomials on 0..h-1 is one of h squares, or a sum of two
    of h simple poles. So p has 2h coefficients along each axis.
    """
    meeting = np.searchsorted(d[0], np.stack([m[0], m[0] + 1], axis=1))
    first, second = (np.stack([entries.u, entries.v, entries.delta], axis=1) for _, entries in (m, d))
    down, across = (np.stack(barycentric(h, h, field.modulus)[:2]) for h in sides)
    table = _coefficients(first, second, meeting, down, across, field.modulus)
    if sides[1] == 1:
        return from_poles(field, *table[:, 0].reshape(2, -1))
    return field.matmul(
        field.matmul(_squares_and_poles(field, sides[0]).T, table), _squares_and_poles(field, sides[1])
    )


def _squares_and_poles(field: Field, h: int) -> Array:
    """A row of values at 0..2h-2 for each square, and then for each pole."""
    deltas = basis_matrix(field, h, 2 * h - 1)
    vanishing = np.concatenate([np.zeros(h, np.int64), barycentric(h, 2 * h - 1, field.modulus)[2]])
    return np.vstack([field.mul(deltas, deltas), field.mul(deltas, vanishing)])


@kernel
def _terms(x: int, y: int, axis: Array, m: Modulus) -> tuple[tuple[int, int], tuple[int, int]]:
    """delta_x delta_y as two pairs (place, coefficient). `axis` holds the barycentric weights, and each 1/k."""
    if x == y:
        return (x, 1), (x, 0)
    x, y, h = max(x, y), min(x, y), axis.shape[1]
    return (h + x, mul(axis[0, y], axis[1, x - y], m)), (h + y, sub(0, mul(axis[0, x], axis[1, x - y], m), m))


@kernel
def _coefficients(
    first: Array, second: Array, meeting: Array, down: Array, across: Array, m: Modulus
) -> Array:
    """Entries are rows (x1, x2, value). Row i of `first` meets those of `second` in the range meeting[i]."""
    table = np.zeros((2 * down.shape[1], 2 * across.shape[1]), np.int64)
    for i in range(len(first)):
        for j in range(meeting[i, 0], meeting[i, 1]):
            value = mul(first[i, 2], second[j, 2], m)
            for row, a in _terms(first[i, 0], second[j, 0], down, m):
                for column, b in _terms(first[i, 1], second[j, 1], across, m):
                    table[row, column] = add(table[row, column], mul(value, mul(a, b, m), m), m)
    return table
