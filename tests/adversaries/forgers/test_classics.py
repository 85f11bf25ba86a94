from fractions import Fraction

import pytest

from support import assert_stopped_only_by, result, trial

FREIVALDS, MATMUL, SAT = "matmul/freivalds", "matmul/sumcheck", "sat-count/sumcheck"
GKR, BLIND = "circuit/gkr", "non-isomorphism/private-coin"
FACTORS = {"a": {"matrix": [[1, 0], [0, -1], [1, 1]]}, "b": {"matrix": [[0, 1, 0], [1, 0, 0]]}}
FORMULA = {"clauses": [[1, 2], [-1, 3], [-2, -3]]}
TWO_LAYERS = [[["add", 0, 1], ["mul", 1, 2], ["copy", 0]], [["mul", 0, 1], ["sub", 2, 1]]]
PATH, OTHER_PATH, TRIANGLE = [[0, 1], [1, 2]], [[0, 2], [2, 1]], [[0, 1], [1, 2], [0, 2]]


def graphs(a, b, **keys):
    return {"a": {"edges": a, **keys}, "b": {"edges": b, **keys}}


@pytest.mark.parametrize(
    ("layer", "check", "round"),
    [(2, "gates-agree", 6), (1, "final-evaluation", 10), (0, "final-evaluation", 10)],
)
def test_a_faulty_gate_is_caught_where_it_is(layer, check, round):
    keys = {"params": {"circuit": TWO_LAYERS}, "provers": [{"name": "faulty-gate", "layer": layer}]}
    assert_stopped_only_by(check, GKR, {"frequencies": [1, 2, 3]}, "faulty-gate", **keys)
    assert trial(GKR, {"frequencies": [1, 2, 3]}, "faulty-gate", **keys).round == round


@pytest.mark.parametrize(
    ("protocol", "input", "prover", "keys", "chance"),
    [
        (FREIVALDS, FACTORS, "collide", {"field": 7}, 1 - Fraction(5, 7) ** 2),
        (
            MATMUL,
            {"a": {"matrix": [[1, 0]]}, "b": {"matrix": [[0], [1]]}},
            "wrong-entry",
            {"field": 5},
            1 - Fraction(4 * 4 * 3, 5**3),
        ),
        (SAT, FORMULA, "plant-roots", {"field": 11}, 1 - Fraction(9, 11) ** 3),
        (
            GKR,
            {"frequencies": [1, 1]},
            "faulty-gate",
            {"field": 5, "params": {"circuit": "product"}},
            1 - Fraction(4 * 3 * 3, 5**3),
        ),
        (BLIND, graphs(PATH, OTHER_PATH), "guess", {"params": {"repetitions": 2}}, Fraction(1, 4)),
        (
            BLIND,
            graphs(PATH, OTHER_PATH),
            "guess",
            {"params": {"repetitions": 2}, "field": 3},
            Fraction(1, 4),
        ),
    ],
)
def test_the_bound_is_met_exactly(protocol, input, prover, keys, chance):
    measured = result(protocol, input, prover, trials="exact", **keys)
    assert (Fraction(measured.error.exact), measured.bound) == (chance, float(chance))


@pytest.mark.parametrize(
    ("check", "protocol", "input", "prover"),
    [
        ("fingerprints-agree", FREIVALDS, FACTORS, "collide"),
        ("round-consistent", MATMUL, FACTORS, "bluff"),
        ("final-evaluation", MATMUL, FACTORS, "wrong-entry"),
        ("round-consistent", SAT, FORMULA, "bluff"),
        ("final-evaluation", SAT, FORMULA, "plant-roots"),
        ("round-consistent", GKR, {"frequencies": [1, 2, 3]}, "bluff"),
        ("origins-right", BLIND, graphs(PATH, OTHER_PATH), "guess"),
        ("edges-match", BLIND, graphs(PATH, TRIANGLE), "any-renaming"),
        ("one-to-one", BLIND, graphs(PATH, TRIANGLE), "merge-twins"),
    ],
)
def test_each_check_is_needed(check, protocol, input, prover):
    assert_stopped_only_by(check, protocol, input, prover)


ZERO_KNOWLEDGE, TQBF = "isomorphism/zero-knowledge", "tqbf/sumcheck"
EDGELESS = {"a": {"edges": [], "vertices": 3}, "b": {"edges": [[0, 1]], "vertices": 3}}


@pytest.mark.parametrize(
    ("forger", "given", "check"),
    [
        ("guess-the-challenge", EDGELESS, "edges-match"),
        ("merge-twins", EDGELESS, "one-to-one"),
        ("guess", {"a": EDGELESS["b"], "b": EDGELESS["b"]}, "origins-right"),
    ],
)
def test_one_check_stops_each_lie_about_an_isomorphism(forger, given, check):
    assert_stopped_only_by(check, ZERO_KNOWLEDGE, given, forger)


def test_each_shuffle_halves_a_liars_chance():
    measured = result(ZERO_KNOWLEDGE, EDGELESS, "guess-the-challenge", params={"repetitions": 2}, trials=300)
    assert measured.error.low < measured.bound == 1 / 4 < measured.error.high


@pytest.mark.parametrize("quantifier", ["forall", "exists"])
@pytest.mark.parametrize("clauses", [[[1], [-1]], [[1, -1]], [[1], [1]]])
def test_the_opposite_of_any_formula_is_proved_at_exactly_the_bound(quantifier, clauses):
    given = {"quantifiers": [{quantifier: 1}], "clauses": clauses}
    assert_stopped_only_by("final-evaluation", TQBF, given, "opposite-value")
    measured = result(TQBF, given, "opposite-value", field=7, trials="exact")
    assert measured.error.estimate == pytest.approx(measured.bound)
