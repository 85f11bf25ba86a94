"""A sparse matrix, as the list of its updates."""

import attrs
import numpy as np

from sipsim.algebra import Array


@attrs.frozen(eq=False)
class Entries:
    """A matrix as signed integers `delta` in the cells (u, v), which add up where a cell repeats."""

    u: Array
    v: Array
    delta: Array

    def __add__(self, other: "Entries") -> "Entries":
        pairs = (self.u, other.u), (self.v, other.v), (self.delta, other.delta)
        return Entries(*map(np.concatenate, pairs))

    def where(self, rows: Array | slice) -> "Entries":
        return Entries(self.u[rows], self.v[rows], self.delta[rows])

    def transposed(self) -> "Entries":
        return Entries(self.v, self.u, self.delta)
