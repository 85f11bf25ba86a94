import attrs
import numpy as np
import pytest

import sipsim
from adversaries.forgers.common.rehearsed import sending
from protocols.matching import weighted_matching_sumcheck
from protocols.parts.polynomial.edge_sums import ListedEdges
from protocols.solvers.graphs.weighted_matching import heaviest_matching
from protocols.solvers.sumcheck.violations import Brackets
from small_graphs import DOUBLED, GRID_FORGERS, SIMPLE
from support import assert_stopped_only_by, result, trial

SCHEMES = ["matching/semi-streaming", "matching/frugal"]


@pytest.mark.parametrize(("protocol", "params"), [(SCHEMES[0], {}), (SCHEMES[1], {"t": 3})])
@pytest.mark.parametrize(
    ("prover", "check"),
    [
        *GRID_FORGERS,
        ("non-maximum", "bound-met"),
        ("shared-vertex", "copy-increases"),
        ("false-copy", "copy-agrees"),
    ],
)
def test_each_false_matching_is_stopped_by_one_check(protocol, params, prover, check):
    for graph in (SIMPLE, DOUBLED):
        assert_stopped_only_by(check, protocol, graph, prover, params=params, block=1)


@pytest.mark.parametrize("protocol", SCHEMES)
def test_a_cancelling_value_is_stopped_only_by_its_range(protocol, monkeypatch):
    ended = trial(protocol, DOUBLED, "cancelling-value")
    assert (ended.outcome, ended.check) == ("rejected", "message-shape")
    assert "bits in 'matching'" in ended.detail
    monkeypatch.setattr(ListedEdges, "columns", {"copies": range(2**61 - 1)})
    ended = trial(protocol, DOUBLED, "cancelling-value")
    assert (ended.outcome, ended.answer) == ("fooled", 5)


def test_a_hidden_non_edge_wins_as_often_as_the_bound_allows():
    star = {"edges": [[0, 1], [0, 2], [0, 3]]}
    measured = result(SCHEMES[0], star, "non-edge-planted", field=29, trials=200)
    assert measured.error.low < measured.bound == 6 / 29 < measured.error.high


def test_in_a_multigraph_one_edge_cannot_make_up_for_another():
    given = {"edges": [[0, 1], [0, 1], [1, 2]], "vertices": 5, "multigraph": True}
    assert_stopped_only_by("edges-round-consistent", "matching/sumcheck", given, "non-edge")


def test_a_lone_set_is_paid_for():
    """By the paper's formula this dual is worth 0, and would prove the empty matching best."""

    @sipsim.adversary("empty-matching")
    def empty_matching(briefing):
        matching, family = heaviest_matching(briefing.data)
        lone = attrs.evolve(family, y=0 * family.y, lo=np.array([0]), hi=np.array([3]), z=np.array([4]))
        brackets = Brackets.of(briefing.plan.dual.tokens, lone)
        return sending(
            weighted_matching_sumcheck.send,
            briefing.field,
            briefing.plan,
            briefing.data,
            matching[:0],
            brackets,
        )

    triangle = {"edges": [[0, 1, 2], [1, 2, 2], [0, 2, 2]]}
    assert_stopped_only_by("dual-tight", "weighted-matching/sumcheck", triangle, empty_matching)
