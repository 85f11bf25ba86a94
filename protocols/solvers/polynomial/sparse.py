"""Sparse matrices over the field: their products with dense ones, and the extensions of their rows."""

import numpy as np

from protocols.parts.polynomial.sparse_matrix import Entries
from sipsim.algebra import Array, Field, Modulus, add, barycentric, kernel, mul


def times_dense(matrix: Entries, field: Field, dense: Array, rows: int) -> Array:
    """The product of a sparse matrix, of so many rows, and a dense one."""
    width = dense.shape[1]
    product = np.zeros((rows, width), np.int64)
    _add_slices(
        product, matrix.u.copy(), field.of(matrix.delta), dense.ravel(), matrix.v * width, field.modulus
    )
    return product


def extended_rows(matrix: Entries, field: Field, rows: int, size: int, nodes: int) -> Array:
    """Each row, of `size` cells, continued as a polynomial to 0..nodes-1: O(nodes) steps an entry."""
    delta = field.of(matrix.delta)
    within, beyond = np.zeros((rows, size), np.int64), np.zeros((rows, nodes - size), np.int64)
    field.add_at(within, matrix.u * size + matrix.v, delta)
    weights, inverses, vanishing = barycentric(size, nodes, field.modulus)
    scales = field.mul(delta, weights[matrix.v])
    _add_slices(beyond, matrix.u.copy(), scales, inverses, size - matrix.v, field.modulus)
    return np.hstack([within, field.mul(beyond, vanishing)])


@kernel
def _add_slices(out: Array, rows: Array, scales: Array, source: Array, starts: Array, m: Modulus) -> None:
    """For each i, add scales[i] times a slice of the source, from starts[i], to the row rows[i]."""
    for i in range(len(rows)):
        row, scale, piece = out[rows[i]], scales[i], source[starts[i] : starts[i] + out.shape[1]]
        for j in range(len(piece)):
            row[j] = add(row[j], mul(scale, piece[j], m), m)
