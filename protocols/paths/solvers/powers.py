"""The multilinear extensions of the powers of an adjacency matrix, padded to 2^d rows."""

import numpy as np

from protocols.parts.polynomial.sparse_matrix import Entries
from protocols.parts.sumcheck.multilinear import eq
from protocols.solvers.polynomial.sparse import times_dense
from sipsim.algebra import Array, Field
from sipsim.streams import Graph


def _by_squaring(n: int, k: int) -> bool:
    """Whether to hold dense powers, rather than take k sparse steps. Those would be too many beyond k = n."""
    return k > n


def power_words(n: int, k: int) -> int:
    """An estimate of the memory that `Powers` needs."""
    return (k.bit_length() + 12) * n * n if _by_squaring(n, k) else 16 * n * n.bit_length()


class Powers:
    """For exponents up to k."""

    def __init__(self, field: Field, graph: Graph, d: int, k: int) -> None:
        self.field, self.n, self.cells = field, graph.n, np.arange(2**d)
        self.arcs = Entries(graph.final.u, graph.final.v, graph.final.delta)
        self.squares = [field.of(graph.adjacency().toarray())] if _by_squaring(graph.n, k) else []
        while self.squares and 2 ** len(self.squares) < k:
            self.squares.append(field.matmul(self.squares[-1], self.squares[-1]))

    def row(self, j: int, x: Array) -> Array:
        """A^j(x, z) for every z."""
        return self._times(j, self._weights(x[None]), transposed=True)[:, 0].copy()

    def column(self, j: int, y: Array) -> Array:
        """A^j(z, y) for every z."""
        return self._times(j, self._weights(y[None]))[:, 0].copy()

    def at(self, j: int, points: Array) -> Array:
        """A^j(x, y) at each point."""
        columns = self._times(j, self._weights(points[:, 1]))
        return self.field.sum_along(self.field.mul(self._weights(points[:, 0]), columns), axis=0)

    def _weights(self, points: Array) -> Array:
        return np.stack([eq(self.field, point, self.cells) for point in points], axis=1)

    def _times(self, j: int, columns: Array, transposed: bool = False) -> Array:
        columns = columns[: self.n]
        for i, square in enumerate(self.squares):
            if j >> i & 1:
                columns = self.field.matmul(square.T if transposed else square, columns)
        for _ in range(0 if self.squares else j):
            columns = times_dense(
                self.arcs.transposed() if transposed else self.arcs, self.field, columns, self.n
            )
        return np.pad(columns, [(0, len(self.cells) - self.n), (0, 0)])
