"""Consistent labels (CMT, Lemma 2.5): the verifier looks things up in a table that it cannot store.

The prover first lists the table: each key's label, and how often it will be used. Later it quotes a label
wherever one is needed. The quotations must be the same multiset as the table's rows, each taken as often as
it said. A key has just one row, so a false quotation has nothing to cancel against.

That one row is the caller's duty. The simple way is to let a row's position be its key.
"""

from fractions import Fraction

import attrs

from protocols.parts.fingerprints.tally import Tally
from sipsim.algebra import Array


@attrs.frozen
class ConsistentLabels:
    """A label may have several columns. Keys and each column lie in an interval of at most p integers."""

    tally: Tally

    def declare(self, key: Array, *label: Array, uses: Array) -> None:
        """Rows of the table. Their description must keep `uses` from being negative."""
        self.tally.add(key, *label, times=uses)

    def quote(self, key: Array, *label: Array) -> None:
        self.tally.remove(key, *label)

    @property
    def consistent(self) -> bool:
        return self.tally.balanced

    @staticmethod
    def error(quotations: int, columns: int, p: int) -> Fraction:
        """The chance that a false one goes unnoticed among so many quotations of labels with so many columns."""
        return Tally.error(quotations, 1 + columns, p)
