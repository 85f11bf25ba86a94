import pytest

from support import assert_stopped_only_by, result

ITEMS = {"items": [5, 1, 5, 7, 1, 5, 1, 5, 2, 14]}
HEAVY, DISTINCT = "heavy-hitters/sumcheck", "distinct-items/annotated"


@pytest.mark.parametrize(
    ("protocol", "forger", "check"),
    [
        ("quantile/annotated", "item-too-small", "rank-reached"),
        ("quantile/annotated", "item-too-large", "rank-not-passed"),
        ("quantile/annotated", "false-count", "polynomial-agrees"),
        ("quantile/line", "item-too-small", "rank-reached"),
        ("quantile/line", "item-too-large", "rank-not-passed"),
        ("quantile/line", "false-count", "line-agrees"),
        (HEAVY, "merged-interval", "heavy-ones-alone"),
        (HEAVY, "short-tiling", "intervals-tile"),
        (HEAVY, "false-count", "round-consistent"),
        (HEAVY, "false-count-planted", "final-evaluation"),
        (DISTINCT, "false-count", "counts-right"),
        (DISTINCT, "false-count-planted", "mismatch-agrees"),
        (DISTINCT, "plant-roots", "polynomial-agrees"),
    ],
)
def test_one_check_stops_each_forger(protocol, forger, check):
    assert_stopped_only_by(check, protocol, ITEMS, forger, block=2)


@pytest.mark.parametrize(
    ("protocol", "forger", "params"),
    [("quantile/annotated", "false-count", {"h": 4}), (DISTINCT, "false-count-planted", {"h": 4, "k": 3})],
)
def test_one_polynomial_is_forged_at_exactly_its_bound(protocol, forger, params):
    measured = result(protocol, ITEMS, forger, params=params, field=53, trials="exact")
    assert measured.error.estimate == pytest.approx(measured.bound)


def test_a_line_is_forged_at_its_bound():
    measured = result("quantile/line", ITEMS, "false-count", field=17, trials=300)
    assert measured.error.low < measured.bound == 4 / 16 < measured.error.high
