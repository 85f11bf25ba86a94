"""How long a list is, for a theorem's count of help."""

import sipsim as sip


def in_words(bits: int) -> int:
    return -(-bits // 64)


def words(spec: sip.Spec, rows: int | None = None) -> int:
    """The 64-bit words that so many rows fill; by default, the most rows that the description allows."""
    return in_words(spec.layout.row_bits * (spec.count[-1] if rows is None else rows))


def most_words(*specs: sip.Spec) -> int:
    """The words that these parts fill, each at its longest."""
    return in_words(sum((spec.count.stop - 1) * spec.layout.row_bits for spec in specs))
