import pytest

from support import assert_stopped_only_by, result

LINEAR, QUADRATIC = ["lp/replay", "lp/tradeoff", "lp/rounded"], ["qp/replay", "qp/tradeoff"]
WORKSHOP = {"maximise": [3, 2], "subject_to": [[2, 1, "<=", 4], [1, 3, "<=", 6]]}
NO_POINT = {
    "maximise": [0, 1],
    "subject_to": [[1, 0, "<=", 1], [1, 0, ">=", 2]],
    "bounds": [[None, None], [0, None]],
}
WIDE = {"maximise": [1, 1], "subject_to": [[3**21, 1, "<=", 5**15], [1, 7**12, "<=", 11**10]]}
PATH = {"edges": [[0, 1, 2], [1, 2, 4]]}


@pytest.mark.parametrize("protocol", LINEAR + QUADRATIC)
def test_a_large_program_is_fooled_by_a_miss_in_the_eighth_digit(protocol):
    box = {"maximise": [1] * 80, "bounds": [[0, 10**6]] * 80}
    assert_stopped_only_by("no-gap", protocol, box, "suboptimal-point")


@pytest.mark.parametrize("protocol", LINEAR + QUADRATIC)
@pytest.mark.parametrize(
    ("prover", "check", "program"),
    [
        ("suboptimal-point", "no-gap", WORKSHOP),
        ("infeasible-point", "point-feasible", WORKSHOP),
        ("infeasible-dual", "dual-feasible", WORKSHOP),
        ("negative-multiplier", "multipliers-not-negative", WORKSHOP),
        ("zero-denominator", "denominator-positive", WORKSHOP),
        ("negative-denominator", "denominator-positive", NO_POINT),
        ("ray-without-point", "point-feasible", NO_POINT),
        ("null-ray", "ray-improves", WORKSHOP),
        ("blocked-ray", "ray-feasible", WORKSHOP),
        ("false-image", "sums-agree", WORKSHOP),
    ],
)
def test_each_forger_of_a_program_is_stopped_by_its_check(protocol, prover, check, program):
    assert_stopped_only_by(check, protocol, program, prover)


@pytest.mark.parametrize(
    ("protocol", "check"), [("lp/replay", "labels-consistent"), ("lp/tradeoff", "polynomial-agrees")]
)
def test_a_value_that_wraps_is_caught(protocol, check):
    assert_stopped_only_by(check, protocol, WIDE, "wrap-around")


def test_planted_roots_meet_the_bound_but_for_the_limbs():
    tiny = {"maximise": [1], "subject_to": [[1, "<=", 1]], "bounds": "free"}
    ended = result("lp/tradeoff", tiny, "planted-image", field=53, trials=2000, params={"h": 3})
    expected = 1 - (1 - 2 / 53) * (1 - 4 / 53)
    assert ended.error.low <= expected <= ended.error.high
    assert expected <= ended.bound + 1e-12


@pytest.mark.parametrize(
    ("protocol", "given", "prover", "check"),
    [
        ("eigenvalue/tradeoff", PATH, "zero-vector", "vector-not-zero"),
        ("eigenvalue/tradeoff", PATH, "near-miss", "residual-small"),
        ("eigenvalue/tradeoff", PATH, "planted-image", "polynomial-agrees"),
        ("resistance/tradeoff", PATH, "half-voltage", "currents-balance"),
        ("resistance/tradeoff", PATH, "level-voltage", "terminals-differ"),
        ("resistance/tradeoff", PATH, "crossed-cut", "no-current"),
    ],
)
def test_each_forger_is_stopped_by_its_check(protocol, given, prover, check):
    assert_stopped_only_by(check, protocol, given, prover)


@pytest.mark.parametrize(
    ("forger", "check"),
    [
        ("hidden-edge", "edges-match"),
        ("suboptimal-point", "no-gap"),
        ("infeasible-point", "point-feasible"),
        ("zero-denominator", "denominator-positive"),
        ("uncancelled-combination", "combination-cancels"),
        ("false-entry", "entries-agree"),
    ],
)
def test_the_forgers_of_programs_also_attack_a_flow(forger, check):
    network = {"arcs": [["s", "a", 2, 1], ["a", "t", 2, 1], ["s", "t", 4, 3]], "supplies": {"s": 3, "t": -3}}
    assert_stopped_only_by(check, "min-cost-flow/lp", network, forger)
