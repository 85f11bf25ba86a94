import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, assert_stopped_only_by, result


@given(st.lists(st.tuples(st.integers(0, 20), st.integers(-9, 9))), st.integers(1, 25), st.integers(1, 6))
def test_f2(updates, h, rounds):
    expected = sum(sum(d for i, d in updates if i == index) ** 2 for index in range(21))
    given = {"updates": updates, "universe": 21}
    assert answer("f2/annotated", given, h=h) == answer("f2/sumcheck", given, rounds=rounds) == expected


def test_sum_check_never_touches_a_huge_universe():
    assert answer("f2/sumcheck", {"items": [5, 2**59, 5], "universe": 2**60}) == 5


@pytest.mark.parametrize("updates", [[], [[1, 1], [1, -1]]])
@pytest.mark.parametrize("protocol", ["f2/annotated", "f2/sumcheck"])
def test_nothing_to_prove(protocol, updates):
    assert answer(protocol, {"updates": updates, "universe": 4}) == 0


@pytest.mark.parametrize(("items", "p", "works"), [([0] * 5, 5, 29), ([1], 2, 3), ([1], 91, 97)])
def test_a_field_that_will_not_do_is_refused_naming_one_that_will(items, p, works):
    with pytest.raises(InputError, match=f"is {works}$"):
        result("f2/sumcheck", {"items": items}, field=p)
    assert result("f2/sumcheck", {"items": items}, field=works).correct == 1


@pytest.mark.parametrize(
    ("prover", "check"), [("bluff", "round-consistent"), ("plant-roots", "final-evaluation")]
)
def test_each_check_of_sum_check_is_needed(prover, check):
    assert_stopped_only_by(check, "f2/sumcheck", {"frequencies": [2, 1, 0, 1]}, prover)
