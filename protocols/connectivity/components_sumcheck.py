"""The number of connected components, with logarithmic space.

The prover lists a forest with k roots, so there are at most k components; and a partition into k parts that no
edge joins, so there are at least k. Two sum-checks then run side by side: the forest's links are edges of the
graph, and no edge joins two parts.

Theorem: help O(n), space O(log n), error O(n) / p, in 2 log n rounds. With fewer `rounds`, each has O(n^(2 /
rounds)) values. The prime must exceed m (n - 1)^2, the most that the squared differences of parts can add up
to.

The paper states the result without a protocol.
"""

from collections.abc import Callable

import attrs
import numpy as np

import sipsim as sip
from protocols.connectivity.components import COMPONENTS
from protocols.parts import sumcheck
from protocols.parts.certificates import forest, partition
from protocols.parts.certificates.edges import Edges
from protocols.parts.certificates.forest import Forest, ForestList, Links
from protocols.parts.certificates.partition import SQUARE, Partition, powers
from protocols.parts.numbers.lengths import words
from protocols.parts.sumcheck import edge_lookup
from protocols.parts.sumcheck.batch import prove_together, verify_together, with_sums
from protocols.parts.sumcheck.edge_lookup import Lookup, LookupSketch
from protocols.parts.sumcheck.edge_penalty import EdgeForm, FormSketch
from protocols.parts.sumcheck.variables import graph_rounds
from protocols.solvers.graphs.forest import spanning_forest, trees
from protocols.solvers.sumcheck.proofs import lookup_proof, penalty_proof
from sipsim.algebra import Array, Field
from sipsim.streams import Graph, GraphSizes


@attrs.frozen
class Plan:
    lookup: Lookup
    partition: Partition
    crossing: EdgeForm  # the penalty (part(u) - part(v))^2
    edges: int

    @property
    def forest(self) -> ForestList:
        return ForestList(self.lookup.n, multiplicity=self.lookup.multiplicity)


def plan(sizes: GraphSizes, params: sip.Params, level: int | None = None) -> Plan:
    rounds = params["rounds"]
    lookup, crossing = Lookup.of(sizes, sizes.n, rounds), EdgeForm.of(SQUARE, sizes, rounds, "parts")
    return Plan(lookup, Partition(sizes.n, removes=False, level=level), crossing, sizes.edges)


def theorem(plan: Plan, p: int) -> sip.Theorem:
    parts = plan.partition
    lists = sip.Theorem(
        error=max(plan.forest.error(p), parts.error(p)),
        help=plan.forest.help + words(parts.listing()),
        space=16,
        field_above=max(plan.lookup.field_above, parts.n, parts.largest_sum(plan.edges)),
        prover_words=plan.lookup.prover_words + 100 * parts.n + 20 * plan.edges,
    )
    return with_sums(lists, p, plan.lookup.sum, plan.crossing.sum)


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan) -> int:
    edges, crossing = plan.lookup.sketch(env), plan.crossing.sketch(env)
    async for block in stream:
        edges.add_stream(block)
        crossing.add_stream(block)
    return await hear(prover, env, plan, edges, crossing, edges.add_listed)


async def hear(
    prover: sip.Endpoint,
    env: sip.VerifierEnv,
    plan: Plan,
    edges: LookupSketch,
    crossing: FormSketch,
    take: Callable[[Links], None],
) -> int:
    """All that follows the stream. `take` must add each block of the forest to `edges`."""
    links = await plan.forest.read(prover, env, env.coins.elements(2), take)
    census = await plan.partition.verify(prover, env, lambda v, part: crossing.add_vertices(v, powers(part)))
    env.check_equal("counts-agree", links.roots, census.parts)
    await verify_together(prover, env, edges.obligation(), crossing.obligation())
    return links.roots


async def send(
    verifier: sip.ProverEndpoint,
    field: Field,
    plan: Plan,
    graph: Graph,
    found: Forest,
    part: Array,
    vertex: Array | None = None,
) -> None:
    await plan.forest.send(verifier, found)
    await plan.partition.send(verifier, part, vertex)
    links = lookup_proof(plan.lookup, field, graph, Edges.of_forest(found))
    listed = np.arange(len(part)) if vertex is None else vertex
    await prove_together(
        verifier, field, links, penalty_proof(plan.crossing, field, graph, listed, powers(part))
    )


async def prover(graph: Graph, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Plan) -> None:
    found = spanning_forest(graph)
    await send(verifier, env.field, plan, graph, found, trees(found))


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="components/sumcheck",
    problem=COMPONENTS,
    model="interactive",
    source="after Abdullah, Daruki, Dutta Roy, Venkatasubramanian, Lemma 8",
    cost="(n, log n)",
    params=(graph_rounds(plan, theorem),),
    variants=({"rounds": 2},),
    checks={
        **forest.CHECKS,
        "counts-agree": "the forest has as many roots as the partition has parts",
        **edge_lookup.CHECKS,
        **partition.CHECKS,
        **sumcheck.checks("parts"),
    },
)
