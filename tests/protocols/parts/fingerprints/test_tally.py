import numpy as np

from protocols.parts.fingerprints.tally import Tally, exact_sum
from sipsim.algebra import Field, MultisetFingerprint


def test_a_tally_is_never_fooled_by_huge_multiplicities():
    # A (p - 1)-th power is 1 for nearly every key, so the fingerprint alone would not see these tuples.
    tally = Tally(MultisetFingerprint(Field(101), 5, 7))
    tally.add(1, 2, times=100)
    assert tally.fingerprint.balanced
    assert not tally.balanced


def test_sums_do_not_wrap_around():
    assert exact_sum(np.array([2**62, 2**62, 2**62, -5])) == 3 * 2**62 - 5


def test_a_tally_takes_tuples_of_any_length():
    tally, columns = Tally.keyed(Field(), (5, 7)), np.arange(600).reshape(200, 3)
    tally.add(*columns, 9, times=2)
    tally.remove(*columns[:, ::-1], 9)
    assert (tally.surplus, tally.balanced) == (3, False)
    tally.remove(*columns, 9)
    assert tally.balanced
