import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.parts.numbers.limbs import Limbs, Runs

SEEDED = settings(max_examples=40, derandomize=True, deadline=None)


@SEEDED
@given(st.lists(st.integers(-(2**200), 2**200), min_size=1), st.sampled_from([3, 101, 2**61 - 1]))
def test_limbs_add_up_to_the_number_and_fit_the_field(numbers, p):
    limbs = Limbs.covering(max(map(abs, numbers)), p)
    cut = limbs.cut(np.array(numbers, object))
    assert (limbs.worth(np.arange(limbs.count)) @ cut).tolist() == numbers
    assert 2 * int(np.abs(cut).max()) < p


@pytest.mark.parametrize("block", [1, 2, 3, 6])
def test_runs_carry_across_blocks(block):
    keys, values, runs = np.array([0, 0, 0, 4, 0, 0]), np.full(6, 2**62), Runs(6)
    ended = [runs.add(keys[i : i + block], values[i : i + block]) for i in range(0, 6, block)]
    assert np.concatenate(ended, axis=1).tolist() == [[0, 4, 0], [3 * 2**62, 2**62, 2**63]]
