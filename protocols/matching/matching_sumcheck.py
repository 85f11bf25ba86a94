"""A maximum matching in any graph, with logarithmic space.

The prover lists a matching of k edges, and a partition of the vertices into a set S and parts that no edge
joins; a vertex that it does not list is a part of its own. Each odd part leaves a vertex unmatched, or matched
into S. So no matching has more than (n + |S| - the number of odd parts) / 2 edges, and by the Tutte-Berge
theorem some partition makes that k. Two sum-checks then run side by side: the listed edges are in the graph,
and no edge joins two parts.

Theorem: help O(k + log n), space O(log n), error O(n) / p, in 2 log n rounds. With fewer `rounds`, each has
O(n^(2 / rounds)) values. The prime must exceed m (n - 1)^2, the most that the squared differences of parts can
add up to.

The paper mentions this protocol without stating it. The parts need not be shown to be connected.
"""

from collections.abc import Mapping

import attrs

import sipsim as sip
from protocols.matching import short_partition
from protocols.matching.matching import MATCHING
from protocols.matching.short_partition import ShortPartition, shortened
from protocols.matching.solvers.blossom import maximum_matching
from protocols.parts.certificates import distinct
from protocols.parts.certificates.distinct import Distinct, MatchingList
from protocols.parts.certificates.edges import Edges
from protocols.parts.numbers.lengths import words
from protocols.parts.sumcheck import edge_lookup
from protocols.parts.sumcheck.batch import prove_together, verify_together, with_sums
from protocols.parts.sumcheck.edge_lookup import Lookup
from protocols.parts.sumcheck.variables import graph_rounds
from protocols.solvers.sumcheck.proofs import lookup_proof, penalty_proof
from sipsim.algebra import Array, Field
from sipsim.streams import Graph, GraphSizes


@attrs.frozen
class Plan:
    lookup: Lookup
    parts: ShortPartition

    @property
    def matching(self) -> MatchingList:
        return MatchingList(self.lookup.n, self.lookup.columns)


def plan(sizes: GraphSizes, params: sip.Params) -> Plan:
    rounds = params["rounds"]
    return Plan(Lookup.of(sizes, sizes.n // 2, rounds), ShortPartition.of(sizes, rounds))


def theorem(plan: Plan, p: int) -> sip.Theorem:
    matching, parts = plan.matching, plan.parts
    k = min(parts.n // 2, parts.edges)
    lists = sip.Theorem(
        error=max(matching.error(p), parts.distinct.error(p)),
        help=words(matching.edges(), k) + words(Distinct(parts.n).copy(), 2 * k) + parts.help(k),
        space=16,
        field_above=max(plan.lookup.field_above, plan.parts.field_above),
        prover_words=plan.lookup.prover_words,
    )
    return with_sums(lists, p, plan.lookup.sum, plan.parts.form.sum)


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan) -> int:
    edges, crossing = plan.lookup.sketch(env), plan.parts.form.sketch(env)
    async for block in stream:
        edges.add_stream(block)
        crossing.add_stream(block)
    size = await plan.matching.verify(prover, env, edges.add_listed)
    census = await plan.parts.read(prover, env, crossing)
    env.check_equal("parts-tight", census.tutte_berge(plan.lookup.n), size)
    await verify_together(prover, env, edges.obligation(), crossing.obligation())
    return size


async def send(
    verifier: sip.ProverEndpoint,
    field: Field,
    plan: Plan,
    graph: Graph,
    matching: Edges,
    listing: Mapping[str, Array],
) -> None:
    await plan.matching.send(verifier, **matching.columns)
    await verifier.send(plan.parts.listing, listing)
    await plan.parts.distinct.send(verifier, listing["vertex"])
    sums = (
        lookup_proof(plan.lookup, field, graph, matching),
        penalty_proof(plan.parts.form, field, graph, *plan.parts.features(listing)),
    )
    await prove_together(verifier, field, *sums)


async def prover(graph: Graph, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Plan) -> None:
    found = maximum_matching(graph)
    await send(
        verifier, env.field, plan, graph, Edges.between(graph, found.u, found.v), shortened(found.part)
    )


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="matching/sumcheck",
    problem=MATCHING,
    model="interactive",
    source="after Abdullah, Daruki, Dutta Roy, Venkatasubramanian, section 7",
    cost="(matching + log n, log n)",
    version=2,
    params=(graph_rounds(plan, theorem),),
    variants=({"rounds": 2},),
    checks={
        **distinct.CHECKS,
        "parts-tight": "the partition's Tutte-Berge bound is the size of the matching",
        **edge_lookup.CHECKS,
        **short_partition.CHECKS,
    },
)
