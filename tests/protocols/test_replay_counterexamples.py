"""Small cases on which the schemes go wrong as they are printed, where no forger builds the case already."""

import numpy as np
import pytest

from adversaries.editing import rewriting
from adversaries.forgers.common.rehearsed import sending
from protocols.flows import assignment_tradeoff
from protocols.paths import bfs_replay, shortest_path_tradeoff
from sipsim import Part
from sipsim.actors.verdict import RANGE, SHAPE
from support import answer, assert_stopped_only_by, job, result, trial


def replacing(name, graph, label, values, **keys):
    """The check that stops the honest prover, if it sends these values in one part."""
    honest = job(name, graph, **keys).briefing.honest
    edited = rewriting(
        honest, lambda _, part: [Part.of(part.spec, values) if part.spec.label == label else part]
    )
    return trial(name, graph, edited, **keys).check


def test_a_vertex_cannot_be_listed_with_two_ranks():
    assert replacing("dag/replay", {"edges": [[0, 1]]}, "vertices", [(0, 1), (1, 0), (1, 1)]) == SHAPE


def test_an_empty_list_is_no_cycle():
    assert replacing("dag/replay", {"edges": [[0, 1], [1, 0]]}, "cycle", []) == SHAPE


def test_a_search_cannot_have_a_second_root():
    edge = {"edges": [[0, 1]]}
    match = job("bfs/replay", edge).match
    proof = sending(bfs_replay.send, match.plan, match.data.final, np.array([0, 0]))
    assert_stopped_only_by("source-alone-at-zero", "bfs/replay", edge, proof)


def test_a_non_edge_cannot_stand_in_for_the_path_when_labels_are_cut_off():
    name, path = "shortest-path/tradeoff", {"edges": [[0, 1, 1], [1, 2, 1]], "directed": True}
    match = job(name, path).match
    false = 1, np.array([0, 1, 1]), np.array([2])
    proof = sending(shortest_path_tradeoff.send, match.field, match.plan, match.data, *false)
    assert_stopped_only_by("cost-as-claimed", name, path, proof)


def test_a_label_cannot_leave_the_range_on_which_violations_are_counted():
    assert (
        replacing("shortest-path/tradeoff", {"edges": [[0, 1, 1], [1, 2, 1]]}, "labels", [0, 3, 2]) == RANGE
    )


def test_duals_cannot_match_the_cost_of_a_non_edge():
    name, graph = "assignment/tradeoff", {"edges": [[0, 3, 1], [1, 3, 1], [2, 3, 1], [2, 4, 1], [2, 5, 1]]}
    assert answer(name, graph) == "infeasible"  # though the graph is connected, and its sides are equal
    match = job(name, graph).match
    false = 3, np.array([1, 1, 1, 0, 0, 0]), np.arange(3)
    proof = sending(assignment_tradeoff.send_matching, match.field, match.plan, match.data, *false)
    assert_stopped_only_by("cost-as-claimed", name, graph, proof)


def test_an_eigenvalue_is_never_claimed_of_a_directed_graph():
    ran = result("eigenvalue/tradeoff", {"edges": [[0, 1]], "directed": True})
    assert (ran.answer, ran.correct) == (1, 1)
    assert any("directions were dropped" in note for note in ran.notes)


def test_rounding_allows_for_a_long_column():
    rows = [[90, *line, "<=", 0] for line in (90 * np.eye(30, dtype=int)).tolist()]  # each multiplier is 1/90
    program = {"maximise": [30] + [1] * 30, "subject_to": rows, "bounds": "free"}
    assert answer("lp/rounded", program, epsilon=0.01)["value"] == pytest.approx(0, abs=0.01)
