"""Quantiles, heavy hitters and distinct items."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sipsim
from protocols.frequency.frequent_items import FrequentItems
from support import answer, builtin, job, trial, variant

QUANTILES = ["quantile/annotated", "quantile/line"]
HEAVY, DISTINCT = "heavy-hitters/sumcheck", "distinct-items/annotated"
ITEMS = st.lists(st.integers(0, 15) | st.sampled_from([3, 15]), min_size=1, max_size=25)
few = settings(max_examples=25)


@few
@given(ITEMS, st.integers(0, 99), st.integers(1, 17))
def test_quantiles(items, place, h):
    rank, given = 1 + place % len(items), {"items": items, "churn": 0.5}
    assert answer("quantile/annotated", given, rank=rank, h=h) == sorted(items)[rank - 1]
    assert answer("quantile/line", given, rank=rank) == sorted(items)[rank - 1]


@pytest.mark.parametrize("name", QUANTILES)
def test_the_default_rank_is_the_lower_median(name):
    assert [answer(name, {"items": items}) for items in ([7, 1, 4], [7, 1, 4, 9], [])] == [4, 4, "none"]


@pytest.mark.parametrize("name", QUANTILES)
def test_the_rank_cannot_be_used_during_the_stream(name):
    async def peeking(stream, prover, env, plan):
        int(plan.rank)
        return await builtin(name).verifier(stream, prover, env, plan)

    with pytest.raises(sipsim.Crash, match="known only when the stream has ended"):
        trial(variant(name, verifier=peeking), {"items": [1, 2, 3]})


@pytest.mark.parametrize(
    ("name", "input", "params", "cause"),
    [
        ("quantile/line", {"items": [1, 2]}, {"rank": 3}, "no rank 3"),
        ("quantile/line", {"frequencies": [2, -1]}, {}, "negative"),
        (HEAVY, {"items": [1]}, {"phi": 5}, "at most 1"),
        (HEAVY, {"items": [1]}, {"phi": 0}, "above 0"),
        (DISTINCT, {"items": [1], "churn": 1}, {}, "does not accept deletions"),
    ],
)
def test_bad_input_is_refused_by_name(name, input, params, cause):
    with pytest.raises(sipsim.InputError, match=cause):
        job(name, input, params=params)


@few
@given(ITEMS, st.fractions(Fraction(1, 30), 1, max_denominator=30))
def test_heavy_hitters(items, phi):
    heavy = sorted(item for item, count in Counter(items).items() if count > phi * len(items))
    assert answer(HEAVY, {"items": items, "churn": 0.5}, phi=str(phi)) == heavy


def test_a_vast_universe_costs_only_its_bits():
    items = {"items": [5, 2**61, 5, 2**60, 5, 2**61], "universe": 2**62 - 1}
    assert answer(HEAVY, items, phi=0.3) == [5, 2**61]
    assert answer("quantile/line", items, rank=4) == 2**60


@few
@given(
    st.lists(st.tuples(st.integers(0, 15), st.integers(0, 9)), max_size=25),
    st.integers(1, 6),
    st.integers(1, 5),
)
def test_distinct_items(updates, k, h):
    given = {"updates": updates, "universe": 16}
    assert answer(DISTINCT, given, k=k, h=h) == len({item for item, count in updates if count})


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 30)), min_size=1), st.integers(1, 5))
def test_an_item_that_is_no_key_is_rare(updates, k):
    (index, delta), summary = np.array(updates).T, FrequentItems(k)
    summary.add(index, delta)
    counts = np.bincount(index, delta)
    assert len(summary.keys) <= k
    assert np.delete(counts, summary.keys).max(initial=0) <= delta.sum() // (k + 1)


def test_distinct_items_cost_the_two_thirds_power_however_skewed_the_stream():
    for u in 512, 4096:
        theorem = job(DISTINCT, {"generate": "zipf", "universe": u, "length": u}).match.theorem
        assert max(theorem.help, theorem.space) < 5 * u ** (2 / 3)
