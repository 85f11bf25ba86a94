import pytest

from sipsim import InputError
from support import answer, job, trial

LINE = "hidden-matching/line"


@pytest.mark.parametrize("parity", [0, 1])
@pytest.mark.parametrize("keys", [{}, {"order": "random", "churn": 1}])
def test_the_promised_bit_is_found_in_any_order(parity, keys):
    assert answer(LINE, {"generate": "hidden-matching", "n": 30, "parity": parity, **keys}) == parity


def test_the_bits_may_be_any_vector():
    matching = [[0, 3, 1], [1, 2, 0]]
    assert answer(LINE, {"bits": [1, 1, 0, 1], "matching": matching}) == 1
    assert answer(LINE, {"bits": {"items": [0, 1, 3]}, "matching": matching}) == 1


def test_a_false_bit_meets_the_sketch():
    assert trial(LINE, {"generate": "hidden-matching", "n": 30}, "plant-roots").check == "line-agrees"


@pytest.mark.parametrize(
    ("input", "cause"),
    [
        ({"bits": [1, 0, 0, 0], "matching": [[0, 1, 0], [2, 3, 0]]}, r"parity on \(0, 1\) and \(2, 3\)"),
        ({"bits": [1, 0, 0, 0], "matching": [[0, 1, 0], [1, 3, 1]]}, "not perfect"),
        ({"bits": [1, 0, 0, 0], "matching": [[0, 1, 0]]}, "not perfect"),
        ({"bits": [], "matching": []}, "not perfect"),
        ({"bits": [2, 0], "matching": [[0, 1, 0]]}, "no bit"),
        ({"bits": [1, 0], "matching": [[0, 1, 2]]}, "two indices, and a bit"),
        ({"generate": "hidden-matching", "n": 5}, "even n"),
        ({"items": [1]}, "this problem reads"),
    ],
)
def test_a_broken_promise_is_refused_by_name(input, cause):
    with pytest.raises(InputError, match=cause):
        job(LINE, input)
