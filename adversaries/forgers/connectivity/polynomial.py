"""False counts of components and false verdicts on bipartiteness, for the schemes that check a polynomial.

Too many components need a false partition, and too few a false forest. Each forger makes the other half of the
proof true. mst/approximate counts the components of a stack of graphs, so the same forgers attack it.
"""

from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from adversaries.forgers.common.certificates import no_links, one_part_fewer, relinked
from adversaries.forgers.common.sending import first, planted, sending
from protocols.connectivity import components_frugal, components_sumcheck
from protocols.connectivity.bipartite_sumcheck import send_colours, send_walk
from protocols.connectivity.solvers.colouring import two_colouring
from protocols.parts.certificates.forest import Forest
from protocols.solvers.graphs.forest import spanning_forest, trees
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

_FRUGAL, _STACKED = "components/frugal", "mst/approximate"
_COUNTING = (_FRUGAL, "components/sumcheck", _STACKED)
_BIPARTITE = "bipartite/sumcheck"
_TRIES = 100


def _counted(briefing: Briefing) -> Graph:
    graph: Graph = briefing.data
    return briefing.plan.levels.stack(graph) if briefing.protocol.name == _STACKED else graph


def _claiming(
    briefing: Briefing,
    graph: Graph,
    certificates: Iterable[tuple[Forest, Array]],
    vertex: Array | None = None,
) -> Strategy:
    """Sends the first forest and partition that lead to a wrong answer."""
    stacked = briefing.protocol.name == _STACKED

    def wrong(certificate: tuple[Forest, Array]) -> bool:
        roots = np.flatnonzero(certificate[0].depth == 0)
        return not briefing.is_correct(briefing.plan.levels.weigh(roots) if stacked else len(roots))

    certificate = first(filter(wrong, certificates), "no such forest gives a wrong answer")
    plan = briefing.plan.stacked if stacked else briefing.plan
    send = components_frugal.send if briefing.protocol.name == _FRUGAL else components_sumcheck.send
    return sending(send, graph, plan, *certificate, vertex)


@adversary("false-partition", *_COUNTING)
def false_partition(briefing: Briefing) -> Strategy:
    """Claims that every vertex is a component of its own."""
    lone = no_links(graph := _counted(briefing))
    return _claiming(briefing, graph, [(lone, trees(lone))])


false_partition_planted = planted(false_partition)


@adversary("repeated-vertex", *_COUNTING)
def repeated_vertex(briefing: Briefing) -> Strategy:
    """Claims that every vertex is a component, by a partition that lists one vertex as each of its parts."""
    lone = no_links(graph := _counted(briefing))
    return _claiming(briefing, graph, [(lone, trees(lone))], vertex=np.zeros(graph.n, np.int64))


@adversary("broken-forest", *_COUNTING)
def broken_forest(briefing: Briefing) -> Strategy:
    """Sends a forest with no links, so that every vertex is a root, and the true partition."""
    graph = _counted(briefing)
    return _claiming(briefing, graph, [(no_links(graph), trees(spanning_forest(graph)))])


@adversary("forest-with-cycle", *_COUNTING)
def forest_with_cycle(briefing: Briefing) -> Strategy:
    """Hides a component: its links are all true edges, but they run around a cycle, so it has no root."""
    forest = spanning_forest(graph := _counted(briefing))
    part, edges = one_part_fewer(forest), graph.final

    def closed(row: int) -> Forest:
        """Turns around the path from this edge up to the root."""
        cycle, vertex, towards, copies = forest, edges.u[row], edges.v[row], edges.delta[row]
        while vertex != towards:
            cycle = relinked(cycle, vertex, towards, 1, copies)
            vertex, towards, copies = forest.parent[vertex], vertex, forest.copies[vertex]
        return cycle

    spare = np.flatnonzero((forest.parent[edges.u] != edges.v) & (forest.parent[edges.v] != edges.u))
    return _claiming(briefing, graph, ((closed(row), part) for row in spare[::-1][:_TRIES]))


@adversary("non-edge", *_COUNTING)
def non_edge(briefing: Briefing) -> Strategy:
    """Joins two trees of the forest by a link that is no edge."""
    forest = spanning_forest(graph := _counted(briefing))
    part = one_part_fewer(forest)

    def bridged() -> Iterator[tuple[Forest, Array]]:
        for root in np.flatnonzero(forest.depth == 0)[:0:-1]:
            deeper = attrs.evolve(forest, depth=forest.depth + (forest.root == root))
            yield relinked(deeper, root, 0, 1, 1), part

    return _claiming(briefing, graph, bridged())


non_edge_planted = planted(non_edge)


@adversary("false-colouring", _BIPARTITE)
def false_colouring(briefing: Briefing) -> Strategy:
    """Claims that a graph with an odd cycle is bipartite, and colours it as well as a search can."""
    if briefing.truth:
        raise NotApplicable("the graph is bipartite")
    return sending(send_colours, briefing.data, briefing.plan, two_colouring(briefing.data)[0])


false_colouring_planted = planted(false_colouring)


def _walking(briefing: Briefing, *steps: int) -> Strategy:
    """A walk among the two ends of an edge, numbered 0 and 1, and a third vertex, numbered 2."""
    graph: Graph = briefing.data
    if not briefing.truth or not len(graph.final) or graph.n < 3:
        raise NotApplicable("it needs a bipartite graph with an edge and a third vertex")
    ends = graph.final.u[0], graph.final.v[0]
    vertices = np.array([*ends, min({0, 1, 2} - set(ends))])
    return sending(send_walk, graph, briefing.plan, vertices[list(steps)])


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
