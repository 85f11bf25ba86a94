"""Exact convolution of many rows with one sequence.

Elements are cut into signed limbs of 13 bits, and convolved by a floating-point FFT. The worst-case rounding
error is about length * 2^24 * limbs * 13 log2(length) / 2^53, which is under 0.3 up to the longest length
taken here, so rounding gives the exact integers. FLINT takes the longer ones and the very short; it is
slower in between only because its arguments pass through Python lists.
"""

import flint
import numpy as np

from sipsim.algebra.field import Field
from sipsim.algebra.kernels import kernel
from sipsim.algebra.modular import Array, Modulus, add, mul, residue

_LIMB = 13
_LONGEST = 2**17
_FEW = 256  # values in all, for which the FFT is not worth setting up
_CELLS_AT_ONCE = 2**16


def convolve(field: Field, rows: Array, factor: Array) -> Array:
    """For each row, and each z from its length up to the factor's, the sum over x of row[x] * factor[z - x]."""
    size, count = rows.shape[1], len(factor)
    out = np.zeros((len(rows), count - size), np.int64)
    wanted = np.flatnonzero(rows.any(axis=1))
    if count > _LONGEST or len(wanted) * count <= _FEW:
        other = flint.nmod_poly(factor.tolist(), field.p)
        for i in wanted:
            product = (flint.nmod_poly(rows[i].tolist(), field.p) * other).coeffs()[size:count]
            out[i, : len(product)] = np.fromiter(map(int, product), np.int64, len(product))
        return out
    length = min(n for k in (4, 5, 6, 8) if (n := k << max(0, count.bit_length() - 3)) >= count)
    spectrum = np.fft.rfft(_limbs(field, factor[None]), length)[:, 0]  # what wraps around lands below `size`
    step = max(1, _CELLS_AT_ONCE // length)
    for some in (wanted[i : i + step] for i in range(0, len(wanted), step)):
        sums = np.fft.irfft(_by_shift(np.fft.rfft(_limbs(field, rows[some]), length), spectrum), length)
        out[some] = _rejoined(sums, size, count, 2**_LIMB % field.p, field.modulus)
    return out


def _limbs(field: Field, elements: Array) -> Array:
    rest, half = field.signed(elements), 2 ** (_LIMB - 1)
    limbs = np.empty((field.p.bit_length() // _LIMB + 1, *rest.shape))
    for limb in limbs:
        rest += half
        limb[...] = (rest & (2 * half - 1)) - half
        rest >>= _LIMB
    return limbs


@kernel
def _by_shift(rows: Array, factor: Array) -> Array:
    """The products of all pairs of limbs' spectra, added up by the sum of their places."""
    out = np.zeros((2 * len(factor) - 1, rows.shape[1], rows.shape[2]), np.complex128)
    for row in range(rows.shape[1]):
        for i in range(len(factor)):
            for j in range(len(factor)):
                for k in range(rows.shape[2]):
                    out[i + j, row, k] += rows[i, row, k] * factor[j, k]
    return out


@kernel
def _rejoined(sums: Array, start: int, stop: int, base: int, m: Modulus) -> Array:
    out = np.zeros((sums.shape[1], stop - start), np.int64)
    for row in range(len(out)):
        for place in range(len(sums) - 1, -1, -1):
            for z in range(stop - start):
                digit = residue(int(np.rint(sums[place, row, start + z])), m)
                out[row, z] = add(mul(out[row, z], base, m), digit, m)
    return out
