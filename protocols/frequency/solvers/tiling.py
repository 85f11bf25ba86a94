"""For heavy hitters: a tiling of the universe, and the sum-check prover for weights that are constant on tiles."""

import attrs
import numpy as np

from sipsim.algebra import Array, Field
from sipsim.streams import Vector


def tiling(final: Vector, universe: int, light: int) -> tuple[Array, Array]:
    """Where each interval ends, and its count. Each is as long as it can be and stay light, or is one item."""
    totals, ends = np.append(0, np.cumsum(final.delta)), [0]
    items = np.append(final.index, universe)
    while ends[-1] < universe:
        before = int(totals[np.searchsorted(items, ends[-1])])
        too_many = np.searchsorted(totals, min(before + light, int(totals[-1])), side="right") - 1
        ends.append(max(int(items[too_many]), ends[-1] + 1))
    return np.array(ends[1:]), np.diff(totals[np.searchsorted(items, ends)])


@attrs.define
class StepProduct:
    """The product of the multilinear extensions of a sparse vector f and a step function w.

    w(i) is `base`, plus each of `rises` whose place is at most i. Binding the top bit leaves the same form.
    """

    field: Field
    bits: int
    cells: Array
    entries: Array
    places: Array
    rises: Array
    base: int

    @classmethod
    def of(cls, field: Field, bits: int, f: Vector, ends: Array, weights: Array) -> "StepProduct":
        """w takes these weights on the intervals with these ends, and is 0 beyond the last."""
        rises, inside = field.sub(np.append(weights[1:], 0), weights), ends < 2**bits
        return cls(field, bits, f.index, field.of(f.delta), ends[inside], rises[inside], int(weights[0]))

    def polynomial(self) -> Array:
        low = 2 ** (self.bits - 1) - 1
        order = np.argsort(self.places & low)
        passed = np.searchsorted((self.places & low)[order], self.cells & low, side="right")
        values = []
        for x in range(3):
            entries, rises, base = self._bound(x)
            w = self.field.of(np.cumsum([base, *rises[order].tolist()], dtype=object))
            values.append(self.field.dot(entries, w[passed]))
        return np.array(values)

    def bind(self, challenge: int) -> None:
        self.entries, self.rises, self.base = self._bound(challenge)
        self.bits -= 1
        self.cells, self.places = self.cells & (2**self.bits - 1), self.places & (2**self.bits - 1)

    def _bound(self, x: int) -> tuple[Array, Array, int]:
        """A rise in the lower half has happened throughout the upper half."""
        field, half, eq = self.field, self.bits - 1, np.array([(1 - x) % self.field.p, x])
        base = (self.base + x * field.sum(self.rises[self.places >> half == 0])) % field.p
        return (
            field.mul(self.entries, eq[self.cells >> half]),
            field.mul(self.rises, eq[self.places >> half]),
            base,
        )
