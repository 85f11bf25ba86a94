"""Weights that arrive in increments."""

from collections import Counter

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sipsim
from support import answer, assert_stopped_only_by, builtin, job, trial, variant

PATH = "shortest-path/replay"
ADDING = [
    PATH,
    "max-flow/replay",
    "assignment/replay",
    "mst/replay",
    "sssp/memory",
    "sssp/guess",
    "apsp/memory",
]
EDGES = st.lists(st.tuples(st.sampled_from([0, 2]), st.sampled_from([1, 3]), st.integers(0, 4)), max_size=9)
TWICE = {"edges": [[0, 1, 2], [0, 1, 3]], "directed": True, "repeats": "add"}


@pytest.mark.parametrize("name", ADDING)
@settings(max_examples=8)
@given(EDGES)
def test_the_answer_is_that_of_the_summed_graph(name, edges):
    sums = Counter()
    for u, v, weight in edges:
        sums[u, v] += weight
    summed = {"edges": [[*pair, weight] for pair, weight in sums.items()], "vertices": 4}
    increments = {"edges": edges, "vertices": 4, "repeats": "add", "churn": 0.5, "order": "random"}
    assert answer(name, increments) == answer(name, summed)


def test_only_a_verifier_that_can_add_them_is_shown_the_increments():
    assert job(PATH, TWICE).match.data.weight.tolist() == [2, 3]
    assert job("shortest-path/tradeoff", TWICE).match.data.weight.tolist() == [5]


def test_an_edge_of_weight_zero_is_not_lost():
    assert answer(PATH, {"edges": [[0, 1, 0], [0, 1, 0], [1, 2, 1], [1, 2, 1]], "repeats": "add"}) == 2


def proving(*weights):
    @sipsim.adversary("other-weights")
    def other_weights(briefing):
        arcs = briefing.data.final.take(np.zeros(len(weights), int))
        return briefing.honest_on(attrs.evolve(arcs, weight=weights))

    return other_weights


def test_a_false_sum_fails_the_fingerprint():
    assert_stopped_only_by("edges-match", PATH, TWICE, proving(2))


def test_the_increments_cannot_pass_for_parallel_edges_even_if_there_is_room_for_them():
    roomy = variant(PATH, plan=lambda sizes, params: builtin(PATH).plan(attrs.evolve(sizes, edges=2), params))
    assert_stopped_only_by("edges-match", roomy, TWICE, proving(2, 3))
    assert trial(roomy, TWICE, proving(2, 3)).detail == ""  # it is the order, since the sums agree
