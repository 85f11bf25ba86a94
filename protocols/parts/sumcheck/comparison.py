"""The variables of the sum that counts uncovered edges, and the extension of the comparison within it.

The comparison [y + y' + x < g] is the sign of y + y' + x - g, which is found by adding bits from the lowest
up. Its extension comes from doing that with every bit undecided: a bit that is r stays 0 with weight 1 - r and
becomes 1 with weight r, and each possible carry collects the weights of the ways to reach it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import attrs


class Coordinates(NamedTuple):
    """A point, cut into the bits of each number, the highest first. A number that is not used has none."""

    gain: Sequence[int]
    cover: Sequence[int]
    y: tuple[Sequence[int], Sequence[int]]  # of u, and of v
    position: tuple[Sequence[int], Sequence[int]]
    vertex: tuple[Sequence[int], Sequence[int]]


@attrs.frozen
class Variables:
    """In the order of binding: the values' bits, interleaved from the lowest up; two positions; two vertices.

    The position of u also begins with its lowest bit, which keeps an interval an interval for the prover.
    """

    value_bits: int
    vertex_bits: int
    vertex_values: bool

    @property
    def signs(self) -> tuple[int, ...]:
        """Of the gain, the cover, and the two y."""
        return (-1, 1, 1, 1) if self.vertex_values else (-1, 1)

    @property
    def compared(self) -> int:
        return len(self.signs) * self.value_bits

    @property
    def count(self) -> int:
        return self.compared + 4 * self.vertex_bits

    def split(self, point: Sequence[int]) -> Coordinates:
        """The point may be only the first of its coordinates."""
        step, width = len(self.signs), self.vertex_bits
        gain, cover, y_u, y_v = (point[k : self.compared : step][::-1] if k < step else () for k in range(4))
        a, b, u, v = (point[start : start + width] for start in range(self.compared, self.count, width))
        return Coordinates(gain, cover, (y_u, y_v), (a[::-1], b), (u, v))


@attrs.frozen
class Carry:
    """The weight of each possible carry, after the first `taken` of the interleaved bits."""

    signs: tuple[int, ...]
    weights: dict[int, int] = attrs.Factory(lambda: {0: 1})
    taken: int = 0

    @property
    def sign(self) -> int:
        return self.signs[self.taken % len(self.signs)]

    @property
    def ends_column(self) -> bool:
        return (self.taken + 1) % len(self.signs) == 0

    @property
    def negative(self) -> int:
        """The comparison, once every bit has been taken."""
        return self.weights.get(-1, 0)

    def after(self, r: int, p: int) -> "Carry":
        weights: dict[int, int] = {}
        sign, shift = self.sign, self.ends_column
        for carry, weight in self.weights.items():
            for state, share in ((carry >> shift, 1 - r), ((carry + sign) >> shift, r)):
                weights[state] = (weights.get(state, 0) + weight * share) % p
        return Carry(self.signs, weights, self.taken + 1)
