"""The two schemes built on a table of weights: shortest paths and assignments."""

import numpy as np
import pytest

from adversaries.forgers.common.rehearsed import sending
from protocols.flows import assignment_tradeoff
from protocols.paths import shortest_path_tradeoff
from sipsim import InputError
from support import answer, assert_stopped_only_by, data_file, job, published, trial

PATH = {"edges": [[0, 1, 2], [1, 2, 4]]}
LADDER = [[i, 9 + i, 2**62 - 1] for i in range(4)] + [[i + 1, 9 + i, 0] for i in range(3)]  # duals of 64 bits
HEAVY = 2**40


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


def test_without_a_promise_help_follows_the_distance_and_not_the_heaviest_arc():
    def bits(heaviest):
        given = {"edges": [[v, v + 1, 1] for v in range(4)] + [[0, 15, heaviest]], "vertices": 16}
        ended = trial("shortest-path/tradeoff", given, params={"target": 4})
        assert (ended.outcome, ended.answer) == ("correct", 4)
        return ended.cost.bits_to_verifier

    assert bits(10**6) - bits(5) < 16  # the claim itself takes a few more


@pytest.mark.parametrize(
    ("protocol", "given", "params", "cause"),
    [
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


def test_a_false_distance_over_a_heavy_arc_is_rejected_at_once():
    name, graph = "shortest-path/tradeoff", {"edges": [[0, 1, HEAVY]], "vertices": 3}
    match = job(name, graph, params={"target": 2}).match
    assert match.plan.table.weight < 10**5
    zero = sending(
        shortest_path_tradeoff.send, match.field, match.plan, match.data, 0, np.zeros(3, int), np.array([2])
    )
    assert trial(name, graph, zero, params={"target": 2}).check == "cost-as-claimed"
    assert answer(name, graph, target=2) == "infinite"


def test_a_false_assignment_over_a_heavy_edge_is_rejected_at_once():
    name, graph = "assignment/tradeoff", {"edges": [[0, 2, HEAVY], [1, 2, 1], [1, 3, 1], [0, 3, 1]]}
    match = job(name, graph, params={"h": 1}).match
    assert match.plan.table.weight < 10**5
    false = 0, np.zeros(4, int), np.arange(2)
    zero = sending(assignment_tradeoff.send_matching, match.field, match.plan, match.data, *false)
    assert trial(name, graph, zero, params={"h": 1}).check == "cost-as-claimed"
    assert answer(name, graph) == 2


def test_a_non_edge_cannot_stand_in_for_the_path_when_labels_are_cut_off():
    name, path = "shortest-path/tradeoff", {"edges": [[0, 1, 1], [1, 2, 1]], "directed": True}
    match = job(name, path).match
    false = 1, np.array([0, 1, 1]), np.array([2])
    proof = sending(shortest_path_tradeoff.send, match.field, match.plan, match.data, *false)
    assert_stopped_only_by("cost-as-claimed", name, path, proof)


def test_duals_cannot_match_the_cost_of_a_non_edge():
    name, graph = "assignment/tradeoff", {"edges": [[0, 3, 1], [1, 3, 1], [2, 3, 1], [2, 4, 1], [2, 5, 1]]}
    assert answer(name, graph) == "infeasible"  # though the graph is connected, and its sides are equal
    match = job(name, graph).match
    false = 3, np.array([1, 1, 1, 0, 0, 0]), np.arange(3)
    proof = sending(assignment_tradeoff.send_matching, match.field, match.plan, match.data, *false)
    assert_stopped_only_by("cost-as-claimed", name, graph, proof)


def test_public_files():
    distance = published("lesmis.graph")["answers"]["weighted_distance"]["value"]
    assert answer("shortest-path/tradeoff", {"file": data_file("lesmis.graph")}, target=47) == distance
    assert answer("assignment/tradeoff", {"file": data_file("sample.asn")}) == "infeasible"
