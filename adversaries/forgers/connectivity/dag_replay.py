"""Forgers for the replayed topological order and cycle."""

import attrs
import numpy as np

from adversaries.forgers.common.certificates import some_edges
from adversaries.forgers.common.rehearsed import first_past, sending
from protocols.connectivity import dag_replay
from sipsim import Briefing, Strategy, adversary
from sipsim.streams import Graph

DAG = "dag/replay"


@adversary("false-order", DAG)
def false_order(briefing: Briefing) -> Strategy:
    """Calls a graph with a cycle acyclic. No arc goes down: the vertices of each cycle share one rank."""
    from scipy.sparse.csgraph import connected_components

    arcs: Graph = briefing.data.final
    part = connected_components(arcs.adjacency(), connection="strong")[1].astype(np.int64)
    contracted = attrs.evolve(arcs, u=part[arcs.u], v=part[arcs.v])
    rank = dag_replay.ranks(contracted.take(np.flatnonzero(contracted.u != contracted.v)))[part]
    return first_past(briefing, "arcs-go-up", [sending(dag_replay.send_ranks, briefing.plan, arcs, rank)])


@adversary("false-cycle", DAG)
def false_cycle(briefing: Briefing) -> Strategy:
    """Lists the two ends of an arc as a cycle, though no arc leads back."""
    arcs = some_edges(briefing)
    cycle = np.array([arcs.u[0], arcs.v[0]])
    back = attrs.evolve(arcs, u=arcs.v, v=arcs.u).take(np.array([0]), np.array([1]))
    proof = sending(dag_replay.send_cycle, briefing.plan, arcs.followed_by(back), cycle)
    return first_past(briefing, "edges-match", [proof])
