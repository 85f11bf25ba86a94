"""False counts of components, for the schemes that check a polynomial.

Too many components need a false partition, and too few a false forest. Each forger makes the other half of the
proof true. mst/approximate counts the components of a stack of graphs, so the same forgers attack it.
"""

from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from adversaries.forgers.common.certificates import closed_up, no_links, one_part_fewer, relinked
from adversaries.forgers.common.rehearsed import first, planted, sending
from protocols.connectivity import components_frugal, components_sumcheck
from protocols.parts.certificates.forest import Forest
from protocols.solvers.graphs.forest import spanning_forest, trees
from sipsim import Briefing, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

_FRUGAL, _STACKED = "components/frugal", "mst/approximate"
_COUNTING = (_FRUGAL, "components/sumcheck", _STACKED)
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
    return sending(send, briefing.field, plan, graph, *certificate, vertex)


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
    spare = np.flatnonzero((forest.parent[edges.u] != edges.v) & (forest.parent[edges.v] != edges.u))
    return _claiming(briefing, graph, ((closed_up(forest, edges, row), part) for row in spare[::-1][:_TRIES]))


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
