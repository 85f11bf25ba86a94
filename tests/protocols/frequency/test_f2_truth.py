from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from protocols.frequency.f2 import F2
from sipsim.streams import Vector

DELTAS = st.integers(-3, 3) | st.sampled_from([2**31, 3037000500, -(2**63), 2**62])


@given(st.lists(st.tuples(st.integers(0, 5), DELTAS)), st.sampled_from([1, 2**50]))
def test_the_truth_is_exact_past_a_word(updates, spread):
    totals = Counter()
    for item, delta in updates:
        totals[item] += delta
    vector = Vector(6 * spread, [item * spread for item, _ in updates], delta=[delta for _, delta in updates])
    assert F2.truth(vector, {}) == sum(total**2 for total in totals.values())
