"""The polynomial of a sum over walks, from a sparse matrix A and a weight for each end:

    p(X1, ..., Xk) = sum over y1, ..., yk of first(X1, y1) a(X1, y1, X2, y2) ... last(Xk, yk)

The matrix is never extended. Its extension is a sum of its entries times basis polynomials, and those can be
moved onto the vectors, which then meet A itself in a sparse product.
"""

import numpy as np

from protocols.parts.polynomial.shaped_sum import BATCH
from protocols.parts.polynomial.sparse_matrix import Entries
from protocols.parts.shape import Shape
from protocols.solvers.polynomial.sparse import times_dense
from sipsim.algebra import Array, Field, basis_matrix


def walk_sums(
    field: Field, arcs: Entries, shape: Shape, first: Array, last: Array, end: Shape, steps: int
) -> Array:
    """The values of p, for walks of so many steps, at least one: a grid with an axis for each variable.

    `first` and `last` hold a row for each value of their variable. The last has the shape `end`.
    """
    nodes = len(first)

    def step(rows: Array, of: Shape) -> Array:
        """From rows[X, y, later], where each vertex can go on to: an entry for [vertex, (X, later)]."""
        weights = basis_matrix(field, of.h, len(rows))[:, None, :, None]
        spread = field.mul(weights, rows.transpose(1, 0, 2))
        return times_dense(arcs, field, spread.reshape(of.cells, -1), shape.cells)

    def finish(vectors: Array, left: int) -> Array:
        """From vectors[vertex, later], the values for [the `left` variables before, later]."""
        if vectors.shape[1] > 1 and vectors.size * (nodes if left > 1 else 1) > BATCH:
            return np.hstack([finish(half, left) for half in np.array_split(vectors, 2, axis=1)])
        rows = shape.extended(field, vectors, nodes)
        if left == 1:
            return field.sum_along(field.mul(rows, first[:, :, None]), axis=1)
        return finish(step(rows, shape), left - 1).reshape(-1, vectors.shape[1])

    return finish(step(last[:, :, None], end), steps).reshape(*[nodes] * steps, len(last))
