"""The adjacency matrix and the Laplacian of an undirected graph. Both are linear in its updates."""

from typing import Any

import numpy as np

from sipsim.algebra import Array
from sipsim.streams import Matrix


def cell_updates(u: Array, v: Array, strength: Array, laplacian: bool) -> tuple[Array, Array, Array]:
    """What edges of these strengths add to the matrix, as rows, columns and deltas."""
    if not laplacian:
        return np.r_[u, v], np.r_[v, u], np.r_[strength, strength]
    return np.r_[u, v, u, v], np.r_[v, u, u, v], np.r_[-strength, -strength, strength, strength]


def matrix_of(n: int, u: Array, v: Array, strength: Array, laplacian: bool) -> Matrix:
    row, col, delta = cell_updates(u, v, strength, laplacian)
    return Matrix((n, n), row, col, delta=delta).final


def in_floats(matrix: Matrix) -> Any:
    """As a scipy CSR array."""
    import scipy.sparse

    return scipy.sparse.csr_array((matrix.delta.astype(float), (matrix.row, matrix.col)), shape=matrix.shape)
