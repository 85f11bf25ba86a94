"""Checking a product of n by n matrices that are known only by their linear fingerprints.

The fingerprint of X is the sum of X[i, j] alpha^i beta^j. The product XY is the sum, over k, of column k of X
times row k of Y. So if the prover sends that column beside that row, the verifier needs one number for each,
and their products add up to the fingerprint of XY.
"""

import attrs
import numpy as np

import sipsim as sip
from sipsim.algebra import Array, LinearFingerprint


def blank(like: LinearFingerprint) -> LinearFingerprint:
    """The fingerprint of the zero matrix, under the same key."""
    return attrs.evolve(like, value=0)


def add_rows(fingerprint: LinearFingerprint, block: sip.Block, entries: Array, n: int) -> None:
    """Add a block of a matrix that is sent row by row."""
    cells = np.flatnonzero(entries)
    fingerprint.add(entries[cells].astype(np.int64), *np.divmod(cells + block.offset, n))


@attrs.define
class Factors:
    """The fingerprints of X, Y and XY, from a list whose row k * n + i holds X[i, k] and Y[k, i]."""

    key: LinearFingerprint
    n: int
    left: int = 0
    right: int = 0
    product: int = 0
    _column: int = 0  # the part of a column of X that earlier blocks held
    _row: int = 0

    WORDS = 8

    def add(self, block: sip.Block, x: Array, y: Array) -> None:
        """The entries must be field elements."""
        field, alpha, beta = self.key.field, self.key.alpha, self.key.beta
        first, whole = block.offset // self.n, (block.offset + len(block)) // self.n
        k, i = np.divmod(block.positions, self.n)
        columns, rows = np.zeros((2, whole - first + 1), np.int64)
        columns[0], rows[0] = self._column, self._row
        for sums, entries, base in ((columns, x, alpha), (rows, y, beta)):
            some = np.flatnonzero(entries)
            field.add_at(sums, k[some] - first, field.mul(entries[some], field.power(base, i[some])))
        self._column, self._row = int(columns[-1]), int(rows[-1])
        if whole > first:
            columns, rows, k = columns[:-1], rows[:-1], np.arange(first, whole)
            self.left = (self.left + field.dot(columns, field.power(beta, k))) % field.p
            self.right = (self.right + field.dot(rows, field.power(alpha, k))) % field.p
            self.product = (self.product + field.dot(columns, rows)) % field.p
