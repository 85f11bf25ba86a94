import pytest

from protocols.linear.solvers import voltages
from sipsim import InputError
from support import answer, command, job

PATH = {"edges": [[0, 1, 2], [1, 2, 4]]}


@pytest.mark.parametrize(("weights", "ohms"), [("conductances", 0.75), ("resistances", 6)])
def test_resistors_in_series(weights, ohms):
    low, high = answer("resistance/tradeoff", PATH, weights=weights, epsilon=1e-4)
    assert low <= ohms <= high <= low + 1e-4


def test_resistance_corners():
    assert answer("resistance/tradeoff", {"edges": [[0, 1], [2, 3]]}) == "infinite"
    assert answer("resistance/tradeoff", PATH, target=0) == [0, 0]
    assert answer("resistance/tradeoff", {"edges": [[0, 1], [0, 1]], "multigraph": True}) == [0.5, 0.5]


@pytest.mark.parametrize("refinements", [8, 0])
def test_resistance_of_a_badly_scaled_network(refinements, monkeypatch):
    monkeypatch.setattr(voltages, "_REFINEMENTS", refinements)
    network = {"edges": [[0, 1, 2**56], [1, 2, 1], [2, 3, 2**55], [3, 4, 3]]}
    assert answer("resistance/tradeoff", network, epsilon=1e-12) == pytest.approx([4 / 3] * 2, abs=1e-12)


@pytest.mark.parametrize("strong", [10**9 + 7, 2**52 + 1])
def test_the_truth_of_a_large_and_badly_scaled_network(strong):
    chain = {"edges": [[v, v + 1, 3 if v % 2 else strong] for v in range(120)]}
    assert answer("resistance/tradeoff", chain) == pytest.approx([20 + 60 / strong] * 2, abs=1e-6)


def test_the_user_is_told_that_parallel_resistors_were_merged():
    ran = command("trace", "resistance/tradeoff", "{edges: [[0, 1, 2], [0, 1, 3]]}")
    assert "`multigraph: true` keeps them" in " ".join(ran.stderr.split())


@pytest.mark.parametrize(
    ("protocol", "given", "params", "cause"),
    [
        ("resistance/tradeoff", {"edges": [[0, 1, 0]]}, {"weights": "resistances"}, "short circuit"),
    ],
)
def test_refusals(protocol, given, params, cause):
    with pytest.raises(InputError, match=cause):
        answer(protocol, given, **params)


@pytest.mark.parametrize("resistors", [2, 200])
def test_an_interval_that_misses_by_half_of_epsilon_is_wrong_however_large_the_resistance(resistors):
    series = {"edges": [[v, v + 1, 100_000 // resistors] for v in range(resistors)]}
    match = job("resistance/tradeoff", series, params={"weights": "resistances", "epsilon": 1e-6}).match
    verdicts = [match.is_correct([100_000 + miss, 100_000 + miss + 5e-7]) for miss in (-2e-7, 5e-7, 8e-5)]
    assert verdicts == [True, False, False]
