import pytest

from support import assert_stopped_only_by, result

PATH = {"edges": [[0, 1], [1, 2], [2, 3]]}


@pytest.mark.parametrize(
    ("check", "protocol", "prover", "params"),
    [
        ("layer-agrees", "k-path/layers", "no-path", {"k": 3}),
        ("layer-agrees", "k-path/layers", "shortcut", {"k": 2}),
        ("layer-agrees", "reachability/layers", "no-path", {}),
        ("layer-agrees", "hop-distance/layers", "no-path", {}),
        ("layer-agrees", "hop-distance/layers", "shortcut", {}),
        ("source-inside", "hop-distance/layers", "empty-set", {}),
        ("target-outside", "hop-distance/layers", "whole-graph", {}),
        ("no-arc-leaves", "hop-distance/layers", "leaky-set", {}),
        ("polynomial-agrees", "three-path/two-pass", "no-path", {"t": 2}),
        ("polynomial-agrees", "k-path/multi-pass", "no-path", {"k": 4, "h": 2}),
    ],
)
def test_each_forger_is_stopped_by_one_check(check, protocol, prover, params):
    assert_stopped_only_by(check, protocol, PATH, prover, params=params)


@pytest.mark.parametrize(
    ("protocol", "params", "fooled"),
    [
        ("reachability/layers", {}, "3/13"),
        ("three-path/two-pass", {"t": 2}, "48/169"),
        ("k-path/multi-pass", {"k": 3, "h": 2}, "48/169"),
    ],
)
def test_a_false_no_path_meets_the_bound_exactly(protocol, params, fooled):
    measured = result(protocol, PATH, "no-path", params=params, field=13, trials="exact")
    assert (measured.error.exact, measured.error.estimate) == (fooled, measured.bound)


@pytest.mark.parametrize(
    ("forger", "check"),
    [("nothing-reached", "source-at-zero"), ("source-alone", "no-shortcut"), ("all-at-zero", "has-parent")],
)
def test_one_check_stops_each_false_guess(forger, check):
    assert_stopped_only_by(check, "sssp/guess", {"edges": [[0, 1, 2], [1, 2, 0]]}, forger)


def test_a_ring_of_arcs_of_weight_zero_does_not_reach_itself():
    ring = {"edges": [[1, 2, 0], [2, 1, 0]], "vertices": 3, "directed": True}
    assert_stopped_only_by("has-parent", "sssp/guess", ring, "all-at-zero")


@pytest.mark.parametrize(("k", "share"), [(2, 1), (3, 0.9), (4, 0.9)])
def test_one_more_walk_is_carried_to_the_last_evaluation(k, share):
    """It falls short of the bound only on coins at which a power of the matrix vanishes."""
    lie = "walks/sumcheck", {"edges": [[0, 0], [0, 1]]}, "one-more-walk"
    assert_stopped_only_by("final-evaluation", *lie, params={"k": k})
    measured = result(*lie, params={"k": k}, field=5, trials="exact")
    assert share * measured.bound - 1e-9 <= measured.error.estimate <= measured.bound + 1e-9
