"""Counting the triangles through one vertex."""

import sipsim as sip
from protocols.counting.cross_edges import GRAPHS
from protocols.parts.polynomial.walk_ends import ORDERED, terminals_first
from protocols.parts.terminals import vertex_param
from sipsim.streams import Graph, GraphSizes


def _truth(graph: Graph, params: sip.Params) -> int:
    final, root = graph.final, params["root"]
    arcs = dict(zip(zip(final.u.tolist(), final.v.tolist(), strict=True), final.delta.tolist(), strict=True))
    joined = arcs if graph.directed else arcs | {(v, u): copies for (u, v), copies in arcs.items()}
    return sum(
        joined.get((root, u), 0) * copies * joined.get((v, root), 0) for (u, v), copies in arcs.items()
    )


def most_rooted_triangles(sizes: GraphSizes) -> int:
    """A bound on the answer from the public sizes, by the edge that is opposite the root."""
    return sizes.edges * sizes.multiplicity**2


ROOTED_TRIANGLES = sip.Problem(
    name="rooted-triangles",
    question="How many triangles pass through the vertex `root`? In a directed graph: how many 3-cycles?",
    reads=GRAPHS,
    params=(vertex_param("root", "by default the first vertex", lambda _graph: 0), ORDERED),
    prepare=lambda graph, params: terminals_first(graph, params, params["root"]),
    truth=_truth,
)
