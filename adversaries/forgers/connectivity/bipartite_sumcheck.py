"""False verdicts on bipartiteness, for the sum-check."""

import numpy as np

from adversaries.forgers.common.rehearsed import planted, sending
from protocols.connectivity.bipartite_sumcheck import send_colours, send_walk
from protocols.connectivity.solvers.colouring import two_colouring
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.streams import Graph

_BIPARTITE = "bipartite/sumcheck"


@adversary("false-colouring", _BIPARTITE)
def false_colouring(briefing: Briefing) -> Strategy:
    """Claims that a graph with an odd cycle is bipartite, and colours it as well as a search can."""
    if briefing.truth:
        raise NotApplicable("the graph is bipartite")
    return sending(
        send_colours, briefing.field, briefing.plan, briefing.data, two_colouring(briefing.data)[0]
    )


false_colouring_planted = planted(false_colouring)


def _walking(briefing: Briefing, *steps: int) -> Strategy:
    """A walk among the two ends of an edge, numbered 0 and 1, and a third vertex, numbered 2."""
    graph: Graph = briefing.data
    if not briefing.truth or not len(graph.final) or graph.n < 3:
        raise NotApplicable("it needs a bipartite graph with an edge and a third vertex")
    ends = graph.final.u[0], graph.final.v[0]
    vertices = np.array([*ends, min({0, 1, 2} - set(ends))])
    return sending(send_walk, briefing.field, briefing.plan, graph, vertices[list(steps)])


@adversary("even-walk", _BIPARTITE)
def even_walk(briefing: Briefing) -> Strategy:
    """Offers a closed walk of two steps, along an edge and back, as if it were an odd cycle."""
    return _walking(briefing, 0, 1, 0)


@adversary("open-walk", _BIPARTITE)
def open_walk(briefing: Briefing) -> Strategy:
    """Offers a walk of one true edge, which is odd but does not come back."""
    return _walking(briefing, 0, 1)


@adversary("non-edge", _BIPARTITE)
def false_triangle(briefing: Briefing) -> Strategy:
    """Offers a triangle, although a bipartite graph cannot have all three of its edges."""
    return _walking(briefing, 0, 1, 2, 0)


false_triangle_planted = planted(false_triangle)
