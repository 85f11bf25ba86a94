"""Forgers for the replayed colouring and odd cycle."""

import numpy as np

from adversaries.forgers.common.certificates import some_edges, with_edge
from adversaries.forgers.common.rehearsed import first_past, sending
from protocols.connectivity import bipartite_replay
from protocols.connectivity.solvers.colouring import two_colouring
from sipsim import Briefing, Strategy, adversary

BIPARTITE = "bipartite/replay"


@adversary("false-colouring", BIPARTITE)
def false_colouring(briefing: Briefing) -> Strategy:
    """Colours a graph with an odd cycle by the parity of a breadth-first search."""
    edges = some_edges(briefing)
    proof = sending(bipartite_replay.send_colours, briefing.plan, edges, two_colouring(edges)[0])
    return first_past(briefing, "colours-differ", [proof])


@adversary("even-walk", BIPARTITE)
def even_walk(briefing: Briefing) -> Strategy:
    """Denies that a bipartite graph is so, with a real cycle of even length."""
    import networkx

    edges = some_edges(briefing)
    cycles = map(np.array, networkx.cycle_basis(edges.to_networkx())[:1])
    proofs = (sending(bipartite_replay.send_cycle, briefing.plan, edges, cycle) for cycle in cycles)
    return first_past(briefing, "cycle-is-odd", proofs)


@adversary("false-cycle", BIPARTITE)
def false_triangle(briefing: Briefing) -> Strategy:
    """Lists a path of two edges as a triangle, though no edge closes it."""
    edges = some_edges(briefing)
    graph = edges.to_networkx()
    paths = ([ends[0], middle, ends[1]] for middle in graph if len(ends := list(graph[middle])) > 1)
    proofs = (
        sending(
            bipartite_replay.send_cycle, briefing.plan, with_edge(edges, path[0], path[2]), np.array(path)
        )
        for path in paths
    )
    return first_past(briefing, "edges-match", proofs)
