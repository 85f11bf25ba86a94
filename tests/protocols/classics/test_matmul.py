import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, data_file, trial

FREIVALDS, MATMUL = "matmul/freivalds", "matmul/sumcheck"
FACTORS = {"a": {"matrix": [[1, 0], [0, -1], [1, 1]]}, "b": {"matrix": [[0, 1, 0], [1, 0, 0]]}}


def matrices(rows, columns):
    return st.lists(
        st.lists(st.integers(-99, 99), min_size=columns, max_size=columns), min_size=rows, max_size=rows
    )


@given(st.tuples(*[st.integers(1, 5)] * 3), st.integers(1, 4), st.data())
def test_matrix_products(shape, rounds, data):
    a, b = data.draw(matrices(*shape[:2])), data.draw(matrices(*shape[1:]))
    given = {"a": {"matrix": a}, "b": {"matrix": b}, "order": "random", "churn": 1}
    assert answer(FREIVALDS, given) == answer(MATMUL, given, rounds=rounds) == np.matmul(a, b).tolist()


@pytest.mark.parametrize("protocol", [FREIVALDS, MATMUL])
def test_shapes_that_do_not_multiply_are_refused(protocol):
    with pytest.raises(InputError, match="a is 3 by 2 and b is 3 by 2"):
        answer(protocol, {"a": FACTORS["a"], "b": FACTORS["a"]})


@pytest.mark.parametrize("protocol", [FREIVALDS, MATMUL])
def test_products_are_exact_up_to_the_field_and_refused_past_it(protocol):
    def squaring(entry):
        return {"a": {"matrix": [[entry]]}, "b": {"matrix": [[-entry]]}}

    assert answer(protocol, squaring(2**30 - 1)) == [[-((2**30 - 1) ** 2)]]
    with pytest.raises(InputError, match="too small"):
        answer(protocol, squaring(2**30))


def test_sum_check_saves_the_space_of_freivalds():
    given = {
        "a": {"generate": "matrix", "rows": 2, "columns": 512},
        "b": {"generate": "matrix", "rows": 512, "columns": 2},
    }
    words = [trial(protocol, given, metered=True).verifier_bits // 64 for protocol in (FREIVALDS, MATMUL)]
    assert words[0] >= 1024 > 64 >= words[1]


@pytest.mark.parametrize("protocol", [FREIVALDS, MATMUL])
def test_the_karate_club_squared(protocol):
    club = {"file": data_file("karate.mtx")}
    assert np.trace(answer(protocol, {"a": club, "b": club})) == 2 * 78
