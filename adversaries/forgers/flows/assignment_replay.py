"""Forgers for the replayed assignment."""

from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.forgers.common.rehearsed import first_past, one_edge_less, sending
from protocols.flows import assignment_replay
from protocols.flows.solvers.assignment import Assignment, assign
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

ASSIGNMENT = "assignment/replay"


def _true_assignment(briefing: Briefing) -> Assignment:
    found = assign(briefing.data)
    if not isinstance(found, Assignment) or not len(found.rows):
        raise NotApplicable("there is no perfect matching with an edge")
    return found


def _matching(briefing: Briefing, found: Assignment) -> Strategy:
    return sending(assignment_replay.send_matching, briefing.plan, briefing.data.final, found)


def _heavier(briefing: Briefing) -> Iterator[Assignment]:
    """Lightest perfect matchings of graphs that lack one edge."""
    for row, rest in one_edge_less(briefing):
        if isinstance(found := assign(rest), Assignment):
            yield attrs.evolve(found, rows=found.rows + (found.rows >= row))


def _lowered(found: Assignment, by: int) -> Assignment:
    """The duals stay feasible if one on the right is lowered."""
    duals = found.duals.copy()
    duals[len(duals) // 2 + np.argmax(duals[len(duals) // 2 :])] -= by
    return Assignment(found.rows, duals, found.weight - by)


@adversary("heavier-matching", ASSIGNMENT)
def heavier_matching(briefing: Briefing) -> Strategy:
    """Marks a perfect matching that is not the lightest, beside the true prices."""
    duals = _true_assignment(briefing).duals
    proofs = (_matching(briefing, attrs.evolve(found, duals=duals)) for found in _heavier(briefing))
    return first_past(briefing, "prices-have-weight", proofs)


@adversary("infeasible-dual", ASSIGNMENT)
def infeasible_prices(briefing: Briefing) -> Strategy:
    """Marks a heavier perfect matching, with prices that overlook one edge of the lightest."""
    return first_past(
        briefing, "prices-feasible", (_matching(briefing, found) for found in _heavier(briefing))
    )


@adversary("understated", ASSIGNMENT)
def understated_weight(briefing: Briefing) -> Strategy:
    """Claims one less than the least weight, with prices to match, and marks the true matching."""
    return first_past(
        briefing, "matching-has-weight", [_matching(briefing, _lowered(_true_assignment(briefing), 1))]
    )


@adversary("partial-matching", ASSIGNMENT)
def partial_matching(briefing: Briefing) -> Strategy:
    """Leaves the heaviest edge out of the matching, and claims the weight of the rest."""
    found, weight = _true_assignment(briefing), briefing.data.final.weight
    rows = found.rows[np.argsort(weight[found.rows])]
    partial = _lowered(attrs.evolve(found, rows=rows[:-1]), int(weight[rows[-1]]))
    return first_past(briefing, "matching-is-perfect", [_matching(briefing, partial)])


def _cover(briefing: Briefing, size: int) -> list[Strategy]:
    edges: Graph = briefing.data.final
    cover: Array = np.arange(edges.n) < size
    return [sending(assignment_replay.send_cover, briefing.plan, edges, cover)]


@adversary("large-cover", ASSIGNMENT)
def large_cover(briefing: Briefing) -> Strategy:
    """Denies a perfect matching, with the whole left side as its cover: exactly half of the vertices."""
    return first_past(briefing, "cover-is-small", _cover(briefing, briefing.plan.left))


@adversary("leaky-cover", ASSIGNMENT)
def leaky_cover(briefing: Briefing) -> Strategy:
    """Denies a perfect matching, with all of the left side but one vertex as its cover."""
    return first_past(briefing, "cover-touches-all", _cover(briefing, briefing.plan.left - 1))
