"""The multilinear extension of "this number lies in that range"."""

from collections.abc import Sequence

import numpy as np

from sipsim.algebra import Array, Field, Modulus, add, grid_basis, kernel, mul, sub


def between(field: Field, at: Sequence[int], lo: Array, hi: Array) -> Array:
    """The extension of [lo <= a < hi], at a = `at`."""
    r = np.array(at[::-1], np.int64)
    return field.sub(_below(r, hi, field.modulus), _below(r, lo, field.modulus))


@kernel
def _below(r: Array, limits: Array, m: Modulus) -> Array:
    """The extension of [a < limit], from the lowest bit up: a bit that differs overrules those before it."""
    out = np.ones(len(limits), np.int64)
    for i in range(len(limits)):
        if limits[i] >> len(r) == 0:
            below = 0
            for k in range(len(r)):
                zero = sub(1, r[k], m)
                below = add(zero, mul(r[k], below, m), m) if limits[i] >> k & 1 else mul(zero, below, m)
            out[i] = below
    return out


def eq(field: Field, at: Sequence[int], numbers: Array) -> Array:
    """The multilinear Lagrange basis of each number, at a point."""
    return grid_basis(field, (2,) * len(at), at, numbers)
