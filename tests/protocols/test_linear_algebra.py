import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.linear import eigenvalue
from protocols.linear.solvers import voltages
from protocols.parts.numbers.limbs import Limbs, Runs
from sipsim import InputError
from support import answer, assert_stopped_only_by, command, data_file, job, published, result, trial

SEEDED = settings(max_examples=40, derandomize=True, deadline=None)
PATH = {"edges": [[0, 1, 2], [1, 2, 4]]}
DETOUR = {"edges": [[0, 1, 1], [1, 3, 2], [0, 2, 3], [2, 3, 2]], "directed": True}
JOBS = {"edges": [[0, 4, 1], [0, 3, 2], [1, 4, 2], [1, 5, 1], [2, 5, 1], [2, 3, 3]]}
LADDER = [[i, 9 + i, 2**62 - 1] for i in range(4)] + [[i + 1, 9 + i, 0] for i in range(3)]  # duals of 64 bits


@SEEDED
@given(st.lists(st.integers(-(2**200), 2**200), min_size=1), st.sampled_from([3, 101, 2**61 - 1]))
def test_limbs_add_up_to_the_number_and_fit_the_field(numbers, p):
    limbs = Limbs.covering(max(map(abs, numbers)), p)
    cut = limbs.cut(np.array(numbers, object))
    assert (limbs.worth(np.arange(limbs.count)) @ cut).tolist() == numbers
    assert 2 * int(np.abs(cut).max()) < p


@pytest.mark.parametrize("block", [1, 2, 3, 6])
def test_runs_carry_across_blocks(block):
    keys, values, runs = np.array([0, 0, 0, 4, 0, 0]), np.full(6, 2**62), Runs(6)
    ended = [runs.add(keys[i : i + block], values[i : i + block]) for i in range(0, 6, block)]
    assert np.concatenate(ended, axis=1).tolist() == [[0, 4, 0], [3 * 2**62, 2**62, 2**63]]


@SEEDED
@given(st.data(), st.integers(1, 4), st.integers(1, 6), st.integers(1, 7), st.sampled_from([257, 2**61 - 1]))
def test_any_product_in_any_shape(data, rows, columns, h, p):
    def row(most):
        return data.draw(st.lists(st.integers(-most, most), min_size=columns, max_size=columns))

    matrix, vector = [row(9) for _ in range(rows)], row(2**80)
    ended = trial("matvec/tradeoff", {"matrix": matrix}, params={"vector": vector, "h": h}, field=p, block=3)
    assert ended.answer == (np.array(matrix, object) @ np.array(vector, object)).tolist()


def test_planted_roots_meet_the_bound_of_the_product():
    keys = {"params": {"vector": [1, 0, 1], "h": 2}, "field": 11, "trials": "exact"}
    ended = result("matvec/tradeoff", {"matrix": [[1, 2, 0], [0, 1, 1]]}, "plant-roots", **keys)
    assert ended.error.exact == "31/121"
    assert ended.bound == pytest.approx(31 / 121)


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


@pytest.mark.parametrize("seed", range(15))
def test_random_graphs_in_any_shape(seed):
    keys = {"seed": seed, "params": {"h": 1 + seed}, "block": 1 + seed % 3}
    digraph = {"generate": "gnp", "n": 7, "p": 0.3, "max_weight": 6, "directed": True, "churn": 0.5}
    sides = {"generate": "bipartite", "n": 4, "p": 0.6, "max_weight": 6, "churn": 0.5}
    assert trial("shortest-path/tradeoff", digraph, **keys).outcome == "correct"
    assert trial("assignment/tradeoff", sides, **keys).outcome == "correct"


def test_an_arc_that_points_the_wrong_way_is_no_path():
    assert (
        answer("shortest-path/tradeoff", {"edges": [[1, 0, 1]], "directed": True}, source=0, target=1)
        == "infinite"
    )


def test_a_promised_distance_makes_heavy_arcs_cheap():
    heavy = {"edges": [[0, 1, 1], [1, 2, 2], [0, 2, 10**9]]}
    assert answer("shortest-path/tradeoff", heavy, d=3) == 3


@pytest.mark.parametrize(
    ("protocol", "given", "prover", "check"),
    [
        ("eigenvalue/tradeoff", PATH, "zero-vector", "vector-not-zero"),
        ("eigenvalue/tradeoff", PATH, "near-miss", "residual-small"),
        ("eigenvalue/tradeoff", PATH, "planted-image", "polynomial-agrees"),
        ("resistance/tradeoff", PATH, "half-voltage", "currents-balance"),
        ("resistance/tradeoff", PATH, "level-voltage", "terminals-differ"),
        ("resistance/tradeoff", PATH, "crossed-cut", "no-current"),
        ("shortest-path/tradeoff", DETOUR, "non-edge", "cost-as-claimed"),
        ("shortest-path/tradeoff", DETOUR, "planted-cost", "cost-agrees"),
        ("shortest-path/tradeoff", DETOUR, "suboptimal", "labels-span-distance"),
        ("shortest-path/tradeoff", DETOUR, "infeasible-dual", "none-violated"),
        ("assignment/tradeoff", JOBS, "non-edge", "cost-as-claimed"),
        ("assignment/tradeoff", JOBS, "planted-violations", "violations-agree"),
        ("assignment/tradeoff", JOBS, "shared-partner", "matching-perfect"),
        ("assignment/tradeoff", JOBS, "large-cover", "cover-small"),
    ],
)
def test_each_forger_is_stopped_by_its_check(protocol, given, prover, check):
    assert_stopped_only_by(check, protocol, given, prover)


@pytest.mark.parametrize(
    ("protocol", "given", "params", "cause"),
    [
        ("matvec/tradeoff", {"matrix": [[1, 2]]}, {"vector": [1]}, "2 columns"),
        ("matvec/tradeoff", {"matrix": [[2**62]]}, {}, "fits no field"),
        ("eigenvalue/tradeoff", {"edges": []}, {}, "no eigenvalue"),
        ("eigenvalue/tradeoff", PATH, {"epsilon": 1e-18}, "floats cannot meet"),
        ("resistance/tradeoff", {"edges": [[0, 1, 0]]}, {"weights": "resistances"}, "short circuit"),
        ("shortest-path/tradeoff", PATH, {"d": 5}, "at most 5, but it is 6"),
        ("shortest-path/tradeoff", {"edges": [[0, 1, 10**9]]}, {}, "steps.*shortest-path/replay"),
        ("assignment/tradeoff", {"edges": [[0, 1, 10**9]]}, {}, "steps.*assignment/replay"),
        ("assignment/tradeoff", {"edges": LADDER}, {}, "steps.*assignment/replay"),
        ("assignment/tradeoff", {"edges": [[0, 1], [0, 1]], "multigraph": True}, {}, "parallel edges"),
    ],
)
def test_refusals(protocol, given, params, cause):
    with pytest.raises(InputError, match=cause):
        answer(protocol, given, **params)


def test_public_files():
    def known(name, key):
        return published(name)["answers"][key]["value"]

    def on(protocol, name, **params):
        return answer(protocol, {"file": data_file(name)}, **params)

    assert on("matvec/tradeoff", "Ragusa16.mtx") == known("Ragusa16.mtx", "matrix_times_1_to_n")
    largest = known("out.arenas-jazz", "largest_adjacency_eigenvalue")
    assert on("eigenvalue/tradeoff", "out.arenas-jazz") == pytest.approx(largest, abs=1e-6)
    assert on("shortest-path/tradeoff", "lesmis.graph", target=47) == known(
        "lesmis.graph", "weighted_distance"
    )
    assert on("assignment/tradeoff", "sample.asn") == "infeasible"
    low, high = on("resistance/tradeoff", "lesmis.graph")
    assert 0 < low <= high < low + 1e-6
