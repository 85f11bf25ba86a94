"""The polynomial that says whether an integer is one of a given few."""

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.numbers.interval import Interval
from sipsim.algebra import Array, Field, Modulus, add, kernel, mul, power, sub

HIGHEST_DEGREE = 10**5


@attrs.frozen
class Indicator:
    """The polynomial that is 1 on the `ones`, and 0 on all other integers of the domain.

    Beyond the domain it is anything at all, so the domain must hold every value that an entry can end at.
    """

    domain: Interval
    ones: tuple[range, ...]  # increasing, disjoint and within the domain

    def __attrs_post_init__(self) -> None:
        if self.domain.width > HIGHEST_DEGREE:
            raise sip.InputError(
                f"the entries can take {self.domain.width + 1:,} values, and this scheme's cost grows with "
                f"that; its limit is {HIGHEST_DEGREE + 1:,}"
            )

    def __call__(self, field: Field, f: Array) -> Array:
        low = self.domain.low
        changes = np.array([end - low for run in self.ones for end in (run.start, run.stop)], np.int64)
        z = field.sub(f, low % field.p).ravel()
        return _lagrange_sum(z, changes, self.domain.width, field.modulus).reshape(f.shape)


@kernel
def _lagrange_sum(z: Array, changes: Array, degree: int, m: Modulus) -> Array:
    """At each z, the sum of the Lagrange polynomials on 0..degree of the nodes between pairs of `changes`.

    That of node x is the product of (z - j) / (j + 1) over j < x, and of (j - z) / (degree + 1 - j) over j > x.
    """
    total, below, passed = np.zeros(len(z), np.int64), np.ones(len(z), np.int64), 0
    for j in range(degree + 1):
        while passed < len(changes) and changes[passed] <= j:
            passed += 1
        down, up = power(degree + 1 - j, m[0] - 2, m), power(j + 1, m[0] - 2, m)
        for i in range(len(z)):
            total[i] = add(mul(total[i], mul(sub(j, z[i], m), down, m), m), below[i] * (passed & 1), m)
            below[i] = mul(below[i], mul(sub(z[i], j, m), up, m), m)
    return total
