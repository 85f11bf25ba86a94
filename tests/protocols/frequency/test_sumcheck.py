"""The interactive schemes for vectors."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, assert_stopped_only_by, result, trial

ENTRIES = st.lists(st.integers(-4, 4), min_size=1, max_size=20)
COUNTS = st.lists(st.integers(0, 3), min_size=9, max_size=9)
ROUNDS = st.integers(1, 6)
FEW = settings(max_examples=30)


def vector(entries):
    return {"frequencies": entries, "churn": 0.5}


@FEW
@given(ENTRIES, st.lists(st.integers(-5, 5), min_size=1, max_size=5), ROUNDS)
def test_frequency_sum(entries, polynomial, rounds):
    expected = sum(c * f**k for f in entries for k, c in enumerate(polynomial))
    assert answer("frequency-sum/sumcheck", vector(entries), polynomial=polynomial, rounds=rounds) == expected


@FEW
@given(ENTRIES, st.lists(st.integers(-6, 6)), ROUNDS)
def test_inverse_frequency(entries, values, rounds):
    expected = sum(f in values for f in entries)
    assert answer("inverse-frequency/sumcheck", vector(entries), values=values, rounds=rounds) == expected


@FEW
@given(ENTRIES, ENTRIES, ROUNDS)
def test_inner_product(a, b, rounds):
    expected = sum(x * y for x, y in zip(a, b, strict=False))
    assert answer("inner-product/sumcheck", {"a": vector(a), "b": vector(b)}, rounds=rounds) == expected


@FEW
@given(COUNTS, COUNTS, ROUNDS)
def test_subset(a, b, rounds):
    both = [x + y for x, y in zip(a, b, strict=True)]
    assert answer("subset/sumcheck", {"a": vector(a), "b": vector(both)}, rounds=rounds) is True
    assert answer("subset/sumcheck", {"a": vector(both), "b": vector(a)}, rounds=rounds) is (not any(b))


@FEW
@given(ENTRIES, st.integers(0, 19))
def test_index(entries, index):
    index %= len(entries)
    assert answer("index/line", vector(entries), index=index) == entries[index]


@pytest.mark.parametrize("rounds", [60, 45])
def test_no_prover_touches_a_huge_universe(rounds):
    huge = {"items": [5, 2**59, 5], "universe": 2**60}
    assert answer("frequency-sum/sumcheck", huge, polynomial=[1, 0, 1], rounds=rounds) == 2**60 + 5
    assert answer("inverse-frequency/sumcheck", huge, values=[0, 2], rounds=rounds) == 2**60 - 1
    assert answer("inner-product/sumcheck", {"a": huge, "b": huge}, rounds=rounds) == 5
    assert answer("subset/sumcheck", {"a": huge, "b": huge}, rounds=rounds) is True
    assert answer("index/line", huge, index=5) == 2


@pytest.mark.parametrize(
    ("protocol", "params"),
    [
        ("frequency-sum/sumcheck", {"polynomial": [1, 0, 0, 1]}),
        ("inverse-frequency/sumcheck", {"values": [1]}),
        ("inner-product/sumcheck", {}),
        ("subset/sumcheck", {}),
        ("index/line", {"index": 5}),
    ],
)
def test_space_at_most_doubles_from_64_to_4096_entries(protocol, params):
    def bits(universe):
        one = {"frequencies": [i % 3 for i in range(universe)]}
        given = one if params else {"a": one, "b": one}
        return trial(protocol, given, params=params, metered=True, block=32).verifier_bits

    assert bits(64) < bits(4096) <= 2 * bits(64)


def test_index_takes_two_messages_and_meets_its_bound_exactly():
    given, params = {"frequencies": [1, 0, 2, 1]}, {"index": 2}
    assert trial("index/line", given, params=params).cost.messages == 2
    measured = result("index/line", given, "plant-roots", params=params, field=7, trials="exact")
    assert Fraction(measured.error.exact) == Fraction(2, 6) == Fraction(measured.bound).limit_denominator(99)
    assert result("index/line", given, params=params, field=7, trials="exact").correct == 7 * 7 * 6
    assert_stopped_only_by("line-agrees", "index/line", given, "plant-roots", params=params)


def test_a_degree_beyond_reach_is_refused():
    with pytest.raises(InputError, match="1,000,001 values"):
        result("inverse-frequency/sumcheck", {"frequencies": [10**6]}, params={"values": [1]})
