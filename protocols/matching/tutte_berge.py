"""The proof of a maximum matching that both one-message schemes send, on a grid of either shape.

No more: a set S, and a partition of the rest that no edge crosses. Each odd part has a vertex that is
unmatched or matched into S, so no matching has more than (n + |S| - odd parts) / 2 edges (Tutte, Berge).
No fewer: that many edges of the graph, of which no two share a vertex.
"""

import sipsim as sip
from protocols.matching.solvers.blossom import maximum_matching
from protocols.parts.certificates import distinct
from protocols.parts.certificates.distinct import MatchingList
from protocols.parts.certificates.edges import Edges
from protocols.parts.polynomial import edge_sums
from protocols.parts.polynomial.edge_sums import Grid, ListedEdges, Separation
from protocols.solvers.polynomial.edge_sums import send_lookup, send_separation
from sipsim.algebra import Array, Field
from sipsim.streams import Graph

CHECKS = {
    **edge_sums.CHECKS,
    **distinct.CHECKS,
    "bound-met": "the matching has as many edges as the partition's Tutte-Berge bound",
}


def matching_list(plan: Grid) -> MatchingList:
    return MatchingList(plan.n, ListedEdges(plan).columns)


def theorem(plan: Grid, p: int) -> sip.Theorem:
    edges = matching_list(plan)
    return plan.theorem(p, sip.Theorem(error=edges.error(p), help=edges.help, space=0, field_above=plan.n))


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Grid) -> int:
    adjacency = await plan.sketch(stream, env)
    bound = (await Separation(plan).verify(prover, env, adjacency)).tutte_berge(plan.n)
    lookup = ListedEdges(plan)
    marks = lookup.marks(adjacency)

    def note(block: sip.Block) -> None:
        lookup.note(adjacency, marks, block.u, block.v, block.copies if lookup.columns else None)

    size = await matching_list(plan).verify(prover, env, note)
    env.check_equal("bound-met", size, bound)
    await lookup.verify(prover, env, adjacency, marks)
    return size


async def send(
    graph: Graph,
    verifier: sip.ProverEndpoint,
    field: Field,
    plan: Grid,
    matching: Edges,
    part: Array,
    vertex: Array | None = None,
) -> None:
    await send_separation(Separation(plan), verifier, field, graph, part, vertex)
    await matching_list(plan).send(verifier, **matching.columns)
    await send_lookup(ListedEdges(plan), verifier, field, graph, matching)


async def prover(graph: Graph, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Grid) -> None:
    found = maximum_matching(graph)
    await send(graph, verifier, env.field, plan, Edges.between(graph, found.u, found.v), found.part)
