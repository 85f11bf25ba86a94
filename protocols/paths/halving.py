"""The steps of walks/sumcheck, by which a claim about A^k comes down to one about A, and the points that they meet."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.sumcheck import SumCheck
from protocols.parts.sumcheck.variables import bits
from sipsim.algebra import Array, Field


@attrs.frozen
class Plan:
    n: int
    source: int
    target: int
    k: int
    modulus: int
    most: int  # walks, or 2^63 if there may be more

    @property
    def sum(self) -> SumCheck:
        return SumCheck(bits(self.n), 2, factors=2)

    def exponents(self) -> Iterator[int]:
        j = self.k
        while j > 1:
            yield j
            j = j - 1 if j % 2 else j // 2

    def terminals(self) -> Array:
        """A point is two rows of bits, x and y."""
        point: Array = np.array([[self.source], [self.target]]) >> np.arange(bits(self.n))[::-1] & 1
        return point

    def told(self, field: Field, j: int) -> sip.Values:
        if j % 2:
            return sip.Values("entry", field.elements, 1, about="the next lower power of A at (x, z)")
        about = sip.About("q, as its values at 0, 1, ...", "polynomial")
        return sip.Values("line", field.elements, 2 * bits(self.n) + 1, about=about)


def onward(field: Field, point: Array, z: Sequence[int], t: int) -> Array:
    """The point at t on the line from (x, z) to (z, y)."""
    start, end = np.array([point[0], z]), np.array([z, point[1]])
    return field.add(start, field.mul(field.sub(end, start), t))
