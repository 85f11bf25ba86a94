import math

import pytest

from adversaries.forgers.common.rehearsed import sending
from protocols.linear import eigenvalue
from protocols.linear.eigenvalue_tradeoff import largest_pair, send
from protocols.parts.certificates.claimed_product import Witness
from sipsim import InputError
from support import answer, assert_stopped_only_by, job, result

PATH = {"edges": [[0, 1, 2], [1, 2, 4]]}


@pytest.mark.parametrize("epsilon", [0.5, 1e-3, 1e-11])
def test_an_irrational_eigenvalue(epsilon):
    assert answer("eigenvalue/tradeoff", PATH, epsilon=epsilon) == pytest.approx(math.sqrt(2), abs=epsilon)
    assert answer("eigenvalue/tradeoff", PATH, epsilon=epsilon, matrix="laplacian") == pytest.approx(
        3, abs=epsilon
    )


@pytest.mark.parametrize("dense", [2000, 10])
def test_any_eigenvalue_is_correct_and_nothing_else(dense, monkeypatch):
    monkeypatch.setattr(eigenvalue, "_DENSE", dense)
    match = job("eigenvalue/tradeoff", {"edges": [[0, leaf] for leaf in range(1, 26)]}).match
    verdicts = [
        eigenvalue.EIGENVALUE.correct(t, match.truth, match.data, match.params)
        for t in (5, -5, 0, 9e-7, 1, 5.00001, 1.1e-6)
    ]
    assert verdicts == [True, True, True, True, False, False, False]


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
def test_two_eigenvalues_that_floats_can_barely_tell_apart(matrix):
    tail = [[v, v + 1] for v in range(2, 60)]  # the triangles at its ends hardly feel each other
    dumbbell = {"edges": [[0, 1], [0, 2], [1, 2], *tail, [60, 61], [60, 62], [61, 62]]}
    params = {"matrix": matrix, "epsilon": 1e-10}
    largest = job("eigenvalue/tradeoff", dumbbell, params=params).match.truth
    assert answer("eigenvalue/tradeoff", dumbbell, **params) == pytest.approx(largest, abs=1e-10)


def test_the_epsilon_that_a_refusal_names_is_accepted():
    thick = {"edge_updates": [[0, 1, 2**50]], "multigraph": True}
    with pytest.raises(InputError, match=r"below 5\.1e\+02"):
        answer("eigenvalue/tradeoff", thick)
    assert answer("eigenvalue/tradeoff", thick, epsilon=510) == pytest.approx(2**50, abs=510)


def test_a_large_star_has_its_eigenvalue_proved():
    star = {"edges": [[0, leaf] for leaf in range(1, 401)]}
    assert answer("eigenvalue/tradeoff", star) == pytest.approx(20, abs=1e-6)


@pytest.mark.parametrize(
    ("protocol", "given", "params", "cause"),
    [
        ("eigenvalue/tradeoff", {"edges": []}, {}, "no eigenvalue"),
        ("eigenvalue/tradeoff", PATH, {"epsilon": 1e-18}, "floats cannot meet"),
    ],
)
def test_refusals(protocol, given, params, cause):
    with pytest.raises(InputError, match=cause):
        answer(protocol, given, **params)


def test_an_eigenvalue_is_never_claimed_of_a_directed_graph():
    ran = result("eigenvalue/tradeoff", {"edges": [[0, 1]], "directed": True})
    assert (ran.answer, ran.correct) == (1, 1)
    assert any("directions were dropped" in note for note in ran.notes)


LAPLACIAN = {"params": {"matrix": "laplacian"}}


@pytest.mark.parametrize("dense", [2000, 10])
def test_zero_is_an_eigenvalue_of_a_laplacian_only_if_the_graph_falls_apart(dense, monkeypatch):
    monkeypatch.setattr(eigenvalue, "_DENSE", dense)
    star = {"edges": [[0, leaf] for leaf in range(1, 26)]}
    for graph, apart in ((star, False), (star | {"vertices": 27}, True)):
        match = job("eigenvalue/tradeoff", graph, **LAPLACIAN).match
        assert [match.is_correct(t) for t in (0, 9e-7, -9e-7, 1, 2e-6)] == [apart, apart, apart, True, False]


def test_the_constant_vector_proves_nothing_even_in_disguise():
    assert_stopped_only_by("vector-not-zero", "eigenvalue/tradeoff", PATH, "constant-vector", **LAPLACIAN)
    match = job("eigenvalue/tradeoff", PATH, **LAPLACIAN).match
    matrix, large = largest_pair(match.data, match.plan)[1].matrix, 2 ** (match.plan.bits - 1)
    nearly = sending(send, match.field, match.plan, 0, Witness.of(matrix, [large, large, large + 1]))
    assert_stopped_only_by("residual-small", "eigenvalue/tradeoff", PATH, nearly, **LAPLACIAN)
