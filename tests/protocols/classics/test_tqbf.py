import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, job, trial

TQBF = "tqbf/sumcheck"
UNEQUAL = [[1, 2], [-1, -2]]


def by_truth_table(prefix, clauses):
    def holds(values, rest):
        if not rest:
            return all(any(values[abs(x)] == (x > 0) for x in clause) for clause in clauses)
        ((word, variable),) = rest[0].items()
        return (all if word == "forall" else any)(
            holds(values | {variable: v}, rest[1:]) for v in (False, True)
        )

    return holds({}, prefix)


@settings(max_examples=40)
@given(
    st.permutations([1, 2, 3, 4]),
    st.lists(st.sampled_from(["forall", "exists"]), min_size=4, max_size=4),
    st.lists(st.lists(st.sampled_from([-4, -3, -2, -1, 1, 2, 3, 4]), max_size=4), max_size=4),
    st.sampled_from([11, 2**61 - 1]),
)
def test_the_verifier_learns_the_value_of_any_formula(order, words, clauses, p):
    prefix = [{word: variable} for word, variable in zip(words, order, strict=True)]
    ended = trial(TQBF, {"quantifiers": prefix, "clauses": clauses}, field=p)
    assert (ended.outcome, ended.answer) == ("correct", by_truth_table(prefix, clauses))


def test_the_order_of_quantifiers_matters():
    assert answer(TQBF, {"quantifiers": [{"forall": 1}, {"exists": 2}], "clauses": UNEQUAL}) is True
    assert answer(TQBF, {"quantifiers": [{"exists": 2}, {"forall": 1}], "clauses": UNEQUAL}) is False


def test_linearising_keeps_every_degree_small():
    n = 8
    clauses = [[i, j] for i, j in itertools.pairwise(range(1, n + 1))]
    match = job(TQBF, {"quantifiers": "alternating", "clauses": clauses}).match
    assert match.theorem.rounds == n * (n + 3) // 2
    assert max(operator.degree for operator in match.plan.operators()) == 2


def test_a_bare_lie_fails_the_first_round():
    ended = trial(TQBF, {"quantifiers": "alternating", "clauses": UNEQUAL}, "bluff")
    assert (ended.outcome, ended.check, ended.round) == ("rejected", "round-consistent", 1)


def test_too_many_variables_are_refused_before_any_work():
    with pytest.raises(InputError, match="past the limit of 24"):
        job(TQBF, {"clauses": [[25]]})
