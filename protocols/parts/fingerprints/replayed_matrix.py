"""Backing a claimed product M z by replaying M, for a verifier that keeps O(1) numbers (CMT, Theorem 3.5).

The prover lists the cells row by row, and quotes z[j] beside each cell of column j. The verifier adds up each
row in exact integers. A linear fingerprint ties the cells to the stream, where updates add, and consistent
labels tie the quotations to the listed vector.

Entries may be wider than the field. The verifier cuts each update into limbs and fingerprints those, so a
cell is replayed as its sums of limbs, without carries. They are so short that nothing wraps around p, even
if every record names the same cell.
"""

from collections.abc import Mapping

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.certificates.claimed_product import SUMS_CHECK, Backing, Image, Kept, RowSums, Witness
from protocols.parts.fingerprints.consistent_labels import ConsistentLabels
from protocols.parts.fingerprints.tally import Tally
from protocols.parts.numbers.lengths import in_words
from protocols.parts.numbers.limbs import Limbs, Runs, signed
from sipsim.algebra import Array, Field, LinearFingerprint
from sipsim.streams import Matrix

CHECKS = {
    "entries-agree": "the replayed cells are those of the streamed matrix, by fingerprint",
    "labels-consistent": "each cell quotes the vector's listed entry for its column, by fingerprint of the limbs",
    **SUMS_CHECK,
}
_CELLS = sip.About(
    "the cells of M again, row by row, each entry as its limbs",
    columns={"row": "the cell's place", "column": "the cell's place", "quoted": "z at that column"},
)


@attrs.define
class _Entries:
    """A fingerprint of the matrix, with a column for each limb of each column."""

    fingerprint: LinearFingerprint
    limbs: Limbs

    def add(self, row: Array, col: Array, delta: Array) -> None:
        self.add_limbs(row, col, self.limbs.cut(delta))

    def add_limbs(self, row: Array, col: Array, limbs: Array) -> None:
        self.fingerprint.add(limbs, row, col * len(limbs) + np.arange(len(limbs))[:, None])


def _names(limbs: Limbs) -> list[str]:
    return ["entry"] if limbs.count == 1 else [f"entry{k}" for k in range(limbs.count)]


@attrs.define
class _ByReplay(Backing):
    replay: sip.Records
    unmatched: _Entries  # the stream, less what has been replayed
    labels: ConsistentLabels
    label_limbs: Limbs

    def note(self, index: Array, block: sip.Block) -> None:
        self.labels.declare(index, self.label_limbs.packed(self.labels.tally, block.value), uses=block.uses)

    async def verify(self, prover: sip.Endpoint, env: sip.VerifierEnv, sums: RowSums) -> None:
        cells = await prover.read(self.replay)
        rows = Runs(len(cells))
        async for block in cells:
            sums.remove(*rows.add(block.row, self._terms(block)))
        env.check("entries-agree", self.unmatched.fingerprint.value == 0)
        env.check("labels-consistent", self.labels.consistent)

    def _terms(self, block: sip.Block) -> Array:
        limbs = self.unmatched.limbs
        pieces = np.stack([getattr(block, name) for name in _names(limbs)]).astype(np.int64)
        self.unmatched.add_limbs(block.row, block.column, -pieces)
        self.labels.quote(block.column, self.label_limbs.packed(self.labels.tally, block.quoted))
        terms: Array = (limbs.worth(np.arange(limbs.count)) @ pieces) * block.quoted
        return terms


@attrs.frozen
class ReplayedImage(Image):
    """At most `cells` cells are updated, each at most `touches` times, by at most `peak` in absolute value."""

    cells: int
    touches: int
    peak: int

    @property
    def _weight(self) -> int:
        """How many limbs can pile up in one cell, from the stream and the replay together."""
        return (self.cells + 1) * self.touches

    def _limbs(self, p: int) -> Limbs:
        return Limbs.covering(self.peak, p, self._weight)

    def _largest_sum(self, limbs: Limbs) -> int:
        return self.touches * min(self.peak, limbs.base - 1)

    def replay(self, bits: int, p: int) -> sip.Records:
        limbs, index = self._limbs(p), range(self.order)
        entry = dict.fromkeys(_names(limbs), range(-self._largest_sum(limbs), self._largest_sum(limbs) + 1))
        columns = {"row": index, "column": index, **entry, "quoted": signed(bits)}
        return sip.Records("replay", columns, range(self.cells + 1), about=_CELLS)

    @property
    def _columns(self) -> Mapping[str, range]:
        return {"uses": range(min(self.order, self.cells) + 1)}

    def _theorem(self, bits: int, p: int) -> sip.Theorem:
        limbs = self._limbs(p)
        entry_bits = limbs.count * (2 * self._largest_sum(limbs)).bit_length()
        return sip.Theorem(
            error=max(
                LinearFingerprint.error(self.order, self.order * limbs.count, p),
                ConsistentLabels.error(self.cells, Limbs.covering(2**bits, p).count, p),
            ),
            help=in_words(self.cells * (2 * (self.order - 1).bit_length() + entry_bits + bits + 1)),
            space=Tally.WORDS + in_words(self.image_bits(bits)) + 2 * in_words(self.peak.bit_length()),
            field_above=self._weight,
        )

    def _sketch(self, env: sip.VerifierEnv) -> _Entries:
        return _Entries(LinearFingerprint(env.field, *env.coins.elements(2)), self._limbs(env.field.p))

    def _backing(self, field: Field, kept: Kept, bits: int) -> Backing:
        unmatched = _Entries(attrs.evolve(kept.matrix.fingerprint), kept.matrix.limbs)
        labels = ConsistentLabels(kept.key.another())
        return _ByReplay(self.replay(bits, field.p), unmatched, labels, Limbs.covering(2**bits, field.p))

    def _cells(self, matrix: Matrix, p: int) -> tuple[Array, Array, Array]:
        """The rows and columns of the cells to replay, in order, and their sums of limbs."""
        limbs = self._limbs(p)
        cells, cell = np.unique(matrix.row * self.order + matrix.col, return_inverse=True)
        sums = np.zeros((len(cells), limbs.count), np.int64)
        np.add.at(sums, cell, limbs.cut(matrix.delta).T)
        kept = sums.any(axis=1)
        return cells[kept] // self.order, cells[kept] % self.order, sums[kept].T

    def _listed(self, field: Field, witness: Witness) -> dict[str, Array]:
        return {"uses": np.bincount(self._cells(witness.matrix, field.p)[1], minlength=self.order)}

    async def _prove(self, verifier: sip.ProverEndpoint, field: Field, bits: int, witness: Witness) -> None:
        row, column, sums = self._cells(witness.matrix, field.p)
        entry = dict(zip(_names(self._limbs(field.p)), sums, strict=True))
        records = {"row": row, "column": column, **entry, "quoted": witness.quotes[column]}
        await verifier.send(self.replay(bits, field.p), records)
