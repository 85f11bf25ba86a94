"""Forgers for the replayed flow and cut."""

from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.forgers.common.rehearsed import TRIES, first_past, sending
from protocols.flows import max_flow_replay
from protocols.flows.solvers.max_flow import MaximumFlow, maximum_flow
from protocols.paths.solvers.distances import shortest_paths
from sipsim import Briefing, Strategy, adversary

FLOWS = "max-flow/replay", "min-cut/replay"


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
