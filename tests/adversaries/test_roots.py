"""Planted roots win exactly as often as each theorem allows."""

import pytest

from support import result

SEMI_STREAMING = "triangles/semi-streaming"
K3 = [[0, 1], [1, 2], [0, 2]]
TRIANGLE = [[0, 1], [1, 2], [0, 2]]
SETS = {"a": {"items": [1, 4, 11]}, "b": {"items": [0, 1, 4, 15]}}


@pytest.mark.parametrize(
    ("protocol", "input", "params", "p", "fooled"),
    [
        ("f2/annotated", {"frequencies": [1, 0, 2, 0, 0, 1, 1, 0]}, {"h": 4}, 97, "6/97"),
        ("f2/sumcheck", {"frequencies": [2, 1, 0, 1]}, {}, 37, "144/1369"),
        (SEMI_STREAMING, {"edges": [*K3, [2, 3], [3, 4]]}, {}, 1009, "8/1009"),
        (SEMI_STREAMING, {"edges": [], "vertices": 5}, {}, 1009, "8/1009"),
    ],
)
def test_planted_roots_meet_the_bound_exactly(protocol, input, params, p, fooled):
    measured = result(protocol, input, "plant-roots", params=params, field=p, trials="exact")
    assert (measured.error.exact, measured.error.estimate) == (fooled, measured.bound)
    assert f"{measured.fooled}/{measured.trials}" == fooled


@pytest.mark.parametrize(
    ("protocol", "input"),
    [
        ("f2/annotated", {"items": [0, 3, 3, 8]}),
        ("f2/sumcheck", {"items": [0, 3, 3]}),
        (SEMI_STREAMING, {"edges": K3}),
    ],
)
def test_the_honest_prover_is_accepted_on_every_challenge(protocol, input):
    measured = result(protocol, input, field=11, trials="exact")
    assert measured.correct == measured.trials >= 11


@pytest.mark.parametrize(
    ("protocol", "params", "p", "fooled"),
    [
        ("triangles/tradeoff", {"h": 3}, 11, "6/11"),
        ("triangles/frugal", {"t": 2}, 5, "98/125"),
        ("subgraphs/shaped", {"pattern": [[0, 1]], "t": 3}, 7, "24/49"),
        ("cross-edges/two-pass", {"left": [0, 1], "right": [1, 0], "unique": True, "t": 2}, 7, "33/49"),
        ("induced-edges/two-pass", {"set": [0, 1], "t": 2}, 7, "24/49"),
        ("independent-set/two-pass", {"set": [0, 1], "t": 2}, 7, "24/49"),
        ("rooted-triangles/two-pass", {"t": 2}, 7, "24/49"),
    ],
)
def test_on_every_secret_point_the_honest_win_and_planted_roots_meet_the_bound(protocol, params, p, fooled):
    keys = {"params": params, "field": p, "trials": "exact"}
    honest, cheat = (
        result(protocol, {"edges": TRIANGLE}, prover, **keys) for prover in ("honest", "plant-roots")
    )
    assert honest.correct == honest.trials
    assert (cheat.error.exact, cheat.error.estimate) == (fooled, cheat.bound)


@pytest.mark.parametrize(
    ("protocol", "input", "params", "fooled"),
    [
        ("frequency-sum/annotated", {"items": [0, 3, 3, 9]}, {"polynomial": [1, 0, 0, 1]}, "9/97"),
        ("inner-product/annotated", SETS, {}, "6/97"),
        ("subset/annotated", SETS, {}, "6/97"),
        ("index/annotated", {"items": [0, 7, 7, 9]}, {"index": 7}, "3/97"),
    ],
)
def test_planted_roots_meet_the_bound_of_a_shaped_vector(protocol, input, params, fooled):
    measured = result(protocol, input, "plant-roots", params=params | {"h": 4}, field=97, trials="exact")
    assert (measured.error.exact, measured.error.estimate) == (fooled, measured.bound)


@pytest.mark.parametrize(
    ("protocol", "given", "params"),
    [
        ("frequency-sum/sumcheck", {"items": [0, 0, 3]}, {"polynomial": [1, 0, 0, 1]}),
        ("inverse-frequency/sumcheck", {"items": [0, 0, 3]}, {"values": [2]}),
        ("inner-product/sumcheck", {"a": {"items": [0, 3]}, "b": {"items": [1, 2]}}, {}),
        ("subset/sumcheck", {"a": {"items": [0, 3]}, "b": {"items": [0, 2]}}, {}),
    ],
)
def test_planted_roots_meet_the_bound_of_a_sum_check(protocol, given, params):
    measured = result(protocol, given, "plant-roots", params=params, field=13, trials="exact")
    assert measured.error.estimate == pytest.approx(measured.bound)
