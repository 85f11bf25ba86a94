"""The one-message schemes for vectors."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocols.frequency import index_annotated
from protocols.parts.shape import RowSketch
from protocols.solvers.polynomial import columns
from sipsim import InputError
from support import answer, job, result, trial

UPDATES = st.lists(st.tuples(st.integers(0, 12), st.integers(-5, 5)), max_size=20)
ITEMS = st.lists(st.integers(0, 6), max_size=12)
ROWS = st.integers(1, 15)


def vector(updates):
    return {"updates": updates, "universe": 13}


def entries(updates):
    return [sum(delta for i, delta in updates if i == index) for index in range(13)]


@given(UPDATES, st.lists(st.integers(-4, 4), min_size=1, max_size=5), ROWS)
def test_frequency_sum(updates, g, h):
    expected = sum(c * f**k for f in entries(updates) for k, c in enumerate(g))
    assert answer("frequency-sum/annotated", vector(updates), polynomial=g, h=h) == expected


@given(UPDATES, UPDATES, ROWS)
def test_inner_product(a, b, h):
    pair = {"a": vector(a), "b": vector(b), "order": "random"}
    assert answer("inner-product/annotated", pair, h=h) == np.dot(entries(a), entries(b))


@given(ITEMS, ITEMS, st.booleans(), ROWS)
def test_subset(a, b, contained, h):
    b = a + b if contained else b
    pair = {"a": {"items": a}, "b": {"items": b}, "churn": 0.5}
    assert answer("subset/annotated", pair, h=h) is (Counter(a) <= Counter(b))


@given(UPDATES, st.integers(0, 12), ROWS)
def test_index(updates, index, h):
    assert answer("index/annotated", vector(updates), index=index, h=h) == entries(updates)[index]


def test_what_the_verifier_keeps_does_not_depend_on_the_index(monkeypatch):
    kept = []

    def watched(*arguments, **keys):
        kept.append(RowSketch(*arguments, **keys))
        return kept[-1]

    monkeypatch.setattr(index_annotated, "RowSketch", watched)
    frequencies = [3, 1, 4, 1, 5, 9, 2, 6, 5]
    assert [answer("index/annotated", {"frequencies": frequencies}, index=i) for i in range(9)] == frequencies
    assert len(kept) == 9
    assert len({(sketch.shape, sketch.at, tuple(sketch.row)) for sketch in kept}) == 1


def test_the_last_index_in_a_field_with_no_node_to_spare():
    given = {"frequencies": [1, 2, 3, 4, 2]}
    measured = result("index/annotated", given, params={"index": 4, "h": 5}, field=5, trials="exact")
    assert (measured.answer, measured.correct) == (2, 5)


def test_columns_may_be_taken_a_few_at_a_time(monkeypatch):
    monkeypatch.setattr(columns, "BATCH", 20)
    assert answer("frequency-sum/annotated", {"frequencies": range(30)}, polynomial=[0, 0, 1], h=4) == 8555


def test_the_default_shape_balances_help_and_space():
    given = {"items": [5], "universe": 3_000_000}
    promised = job("frequency-sum/annotated", given, params={"polynomial": [0, 0, 0, 1]}).match.theorem
    assert 2990 < promised.help < 3010
    assert 2990 < promised.space < 3010


@pytest.mark.parametrize(
    ("protocol", "input", "params", "cause"),
    [
        ("frequency-sum/annotated", {"items": [1]}, {"polynomial": []}, "coefficients"),
        ("frequency-sum/annotated", {"items": [1] * 9}, {"polynomial": [0] * 30 + [1]}, "fields end at 63"),
        ("index/annotated", {"items": [1]}, {"index": 2}, "no index 2"),
        ("subset/annotated", {"a": {"frequencies": [-1]}, "b": {"items": []}}, {}, "negative"),
        ("subset/annotated", {"a": {"frequencies": [10**9]}, "b": {"items": []}}, {}, "1,000,000,001 values"),
        ("inner-product/annotated", {"a": {"items": [2**50]}, "b": {"items": []}}, {}, "memory"),
    ],
)
def test_bad_input_is_refused_by_name(protocol, input, params, cause):
    with pytest.raises(InputError, match=cause):
        trial(protocol, input, params=params)
