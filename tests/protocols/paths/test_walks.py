import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, data_file, job, trial

WALKS = "walks/sumcheck"
VERTEX = st.integers(0, 4)
FIBONACCI = {"edges": [[0, 0], [0, 1]]}


@settings(max_examples=30)
@given(
    st.lists(st.tuples(VERTEX, VERTEX), max_size=12),
    VERTEX,
    VERTEX,
    st.integers(0, 40),
    st.sampled_from([7, 2**61 - 1]),
)
def test_an_entry_of_any_power_in_any_field(arcs, source, target, k, p):
    matrix = np.zeros((5, 5), object)
    for u, v in arcs:
        matrix[u, v] += 1
    given = {"edges": arcs, "vertices": 5, "directed": True, "multigraph": True, "churn": 0.5}
    ended = trial(WALKS, given, params={"source": source, "target": target, "k": k}, field=p)
    assert (ended.outcome, ended.answer) == ("correct", np.linalg.matrix_power(matrix, k)[source, target] % p)


def test_the_modulus_is_stated_and_need_not_be_the_prime():
    assert job(WALKS, FIBONACCI, params={"k": 10}, field=101).match.written_params["modulus"] == 101
    assert answer(WALKS, FIBONACCI, k=30, modulus=1000) == 40  # of 832,040
    with pytest.raises(InputError, match="needs a prime of 64 bits"):
        job(WALKS, FIBONACCI, params={"k": 100, "modulus": 1000})


def test_help_follows_the_logarithm_of_k():
    short, long = (trial(WALKS, FIBONACCI, params={"k": 2**e}) for e in (20, 60))
    assert (long.outcome, long.cost.rounds) == ("correct", 3 * short.cost.rounds)


def test_jazz():
    prepared = job(WALKS, {"file": data_file("out.arenas-jazz")}, params={"k": 7})
    exact = np.linalg.matrix_power(prepared.match.data.adjacency().toarray(), 7)[0, -1]
    assert answer(WALKS, {"file": data_file("out.arenas-jazz")}, k=7) == exact
