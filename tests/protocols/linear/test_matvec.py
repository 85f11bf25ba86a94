import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, result, trial

SEEDED = settings(max_examples=40, derandomize=True, deadline=None)


@SEEDED
@given(st.data(), st.integers(1, 4), st.integers(1, 6), st.integers(1, 7), st.sampled_from([257, 2**61 - 1]))
def test_any_product_in_any_shape(data, rows, columns, h, p):
    def row(most):
        return data.draw(st.lists(st.integers(-most, most), min_size=columns, max_size=columns))

    matrix, vector = [row(9) for _ in range(rows)], row(2**80)
    ended = trial("matvec/tradeoff", {"matrix": matrix}, params={"vector": vector, "h": h}, field=p, block=3)
    assert ended.answer == (np.array(matrix, object) @ np.array(vector, object)).tolist()


def test_planted_roots_meet_the_bound_of_the_product():
    keys = {"params": {"vector": [1, 0, 1], "h": 2}, "field": 11, "trials": "exact"}
    ended = result("matvec/tradeoff", {"matrix": [[1, 2, 0], [0, 1, 1]]}, "plant-roots", **keys)
    assert ended.error.exact == "31/121"
    assert ended.bound == pytest.approx(31 / 121)


@pytest.mark.parametrize(
    ("protocol", "given", "params", "cause"),
    [
        ("matvec/tradeoff", {"matrix": [[1, 2]]}, {"vector": [1]}, "2 columns"),
        ("matvec/tradeoff", {"matrix": [[2**62]]}, {}, "fits no field"),
    ],
)
def test_refusals(protocol, given, params, cause):
    with pytest.raises(InputError, match=cause):
        answer(protocol, given, **params)
