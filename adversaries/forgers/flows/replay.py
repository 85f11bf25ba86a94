"""Forgers for the replayed flows, cuts and assignments."""

from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.forgers.common.rehearsed import TRIES, first_past, one_edge_less, sending
from protocols.flows import assignment_replay, max_flow_replay
from protocols.flows.solvers.assignment import Assignment, assign
from protocols.flows.solvers.max_flow import MaximumFlow, maximum_flow
from protocols.paths.solvers.distances import shortest_paths
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

FLOWS, ASSIGNMENT = ("max-flow/replay", "min-cut/replay"), "assignment/replay"


def _true_flow(briefing: Briefing) -> MaximumFlow:
    return maximum_flow(briefing.data, briefing.plan.source, briefing.plan.target)


def _flow(briefing: Briefing, found: MaximumFlow) -> Strategy:
    return sending(max_flow_replay.send, briefing.plan, briefing.data.final, found)


def _larger_cuts(briefing: Briefing) -> Iterator[MaximumFlow]:
    """The true flow, with the capacity and the sides of a cut that is not minimum."""
    plan, arcs, found = briefing.plan, briefing.data.final, _true_flow(briefing)
    vertices = np.arange(arcs.n)
    near = (found.beyond ^ (vertices == v) for v in briefing.rng.permutation(arcs.n)[:TRIES])
    for beyond in (vertices != plan.source, vertices == plan.target, *near):
        capacity = sum((arcs.weight * arcs.delta)[beyond[arcs.u] < beyond[arcs.v]].tolist())
        if beyond[plan.source] < beyond[plan.target] and found.value < capacity <= plan.most:
            yield MaximumFlow(capacity, found.flow, beyond)


@adversary("non-minimum-cut", *FLOWS)
def non_minimum_cut(briefing: Briefing) -> Strategy:
    """Claims the capacity of a real cut that is not the smallest, beside the true flow."""
    return first_past(briefing, "flow-has-value", (_flow(briefing, cut) for cut in _larger_cuts(briefing)))


@adversary("leaky-flow", *FLOWS)
def leaky_flow(briefing: Briefing) -> Strategy:
    """Fills every arc out of the source, and lets what cannot go on leak away."""
    arcs, source = briefing.data.final, briefing.plan.source
    flow = np.where(
        arcs.u == source, arcs.weight * arcs.delta, _true_flow(briefing).flow * (arcs.v != source)
    )
    leaky = MaximumFlow(int(flow[arcs.u == source].sum()), flow, np.arange(arcs.n) != source)
    return first_past(briefing, "flow-conserved", [_flow(briefing, leaky)])


@adversary("overflow", *FLOWS)
def overflow(briefing: Briefing) -> Strategy:
    """Pushes extra flow along one path, past its capacity, until it matches a larger cut."""
    plan = briefing.plan
    path = shortest_paths(briefing.data, plan.source).path(plan.target)
    on_path = np.bincount(path, minlength=len(briefing.data.final))
    flows = (
        attrs.evolve(cut, flow=cut.flow + (cut.value - briefing.truth) * on_path)
        for cut in _larger_cuts(briefing)
    )
    return first_past(briefing, "within-capacity", (_flow(briefing, found) for found in flows))


@adversary("small-flow", *FLOWS)
def small_flow(briefing: Briefing) -> Strategy:
    """Claims that nothing can flow, beside the true minimum cut."""
    found = _true_flow(briefing)
    return first_past(
        briefing, "cut-has-capacity", [_flow(briefing, MaximumFlow(0, 0 * found.flow, found.beyond))]
    )


@adversary("empty-cut", *FLOWS)
def empty_cut(briefing: Briefing) -> Strategy:
    """Claims that nothing can flow, and puts every vertex on the same side, so that no arc crosses."""
    arcs = briefing.data.final
    nothing = MaximumFlow(0, np.zeros(len(arcs), np.int64), np.zeros(arcs.n, bool))
    return first_past(briefing, "cut-separates", [_flow(briefing, nothing)])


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
