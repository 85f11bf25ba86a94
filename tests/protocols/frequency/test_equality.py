from collections import Counter
from fractions import Fraction

import attrs
from hypothesis import given
from hypothesis import strategies as st

import sipsim
from support import answer, builtin, result, trial, variant

EQUALITY = "equality/fingerprint"
ITEMS = st.lists(st.integers(0, 2), max_size=3)
THREE_ROOTS = {"a": {"items": [3]}, "b": {"items": [1]}}


@given(ITEMS, ITEMS)
def test_multisets_are_compared(a, b):
    assert answer(EQUALITY, {"a": {"items": a}, "b": {"items": b}, "churn": 1}) is (Counter(a) == Counter(b))


def test_items_that_differ_by_the_order_of_the_field_are_told_apart_without_help():
    ended = trial(EQUALITY, {"a": {"items": [1]}, "b": {"items": [2**61 - 1]}})
    assert (ended.answer, ended.cost.bits_to_verifier) == (False, 0)


def test_an_honest_run_errs_exactly_as_often_as_the_theorem_allows():
    measured = result(EQUALITY, THREE_ROOTS, field=13, trials="exact")
    assert (measured.fooled, measured.trials, measured.bound, measured.as_promised) == (3, 13, 3 / 13, True)


def test_erring_more_often_than_that_breaks_a_promise():
    def theorem(plan, p):
        return attrs.evolve(builtin(EQUALITY).theorem(plan, p), honest_error=Fraction(0))

    boastful = variant(EQUALITY, theorem=theorem)
    assert not result(boastful, THREE_ROOTS, field=13, trials="exact").as_promised
    assert not sipsim.audit(boastful.name, plugins=[boastful], quick=True, jobs=1).protocols[0].complete
