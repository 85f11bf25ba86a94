"""The edges between two sets, in two passes, with help and space both below n.

Let L and F be the sets' indicator vectors, so that the answer is the sum of L[u] A[u, v] F[v]. Write each
vertex as (x, y), with x below t and y below s = n / t, and let p(X1, X2) be the sum over y1 and y2 of

    l(X1, y1) a(X1, y1, X2, y2) f(X2, y2).

The first pass sketches l and f at a secret point. The second multiplies each edge into the sketch of l as it
goes by, so the s by s table of a is never kept. The prover sends p. If the sets come first in the stream
(`ordered`), the two passes are one.

An undirected edge with both ends in both sets is counted twice. With `unique`, each term has the further
factor 1 - f(X1, y1) l(X2, y2) / 2, which is one half on just those edges.

Theorem: help (2t - 1)^2, space 3s, error below 4(t - 1) / p; so both costs can be n^(2/3). With `unique`,
help (3t - 2)^2, space 4s, error below 6(t - 1) / p.

For `unique` the paper subtracts the double-counted edges twice over, and takes the degree to be 2(t - 1).
"""

import attrs

import sipsim as sip
from protocols.counting.cross_edges import CROSS_EDGES
from protocols.parts.polynomial.shaped_sum import CHECKS, rows_param
from protocols.parts.polynomial.sparse_matrix import Entries
from protocols.parts.polynomial.walk_count import Walks
from protocols.parts.polynomial.walk_ends import Sets
from protocols.parts.shape import RowSketch
from protocols.solvers.polynomial.walk_count import end_vectors, walk_values
from protocols.solvers.polynomial.walk_sums import walk_sums
from sipsim.streams import Graph, GraphSizes


@attrs.frozen
class UniqueEdges(Walks):
    """The further factor needs both sets at both coordinates of the point, so it has a verifier of its own."""

    def theorem(self, p: int) -> sip.Theorem:
        return attrs.evolve(Walks.theorem(self, p), space=4 * self.sum.shape.v)

    async def count(self, stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv) -> int:
        field, r, value = env.field, env.coins.elements(2), 0
        left, right = ([RowSketch(field, self.sum.shape, at) for at in r] for _ in range(2))

        def mark(block: sip.Block) -> None:
            for i in range(2):
                left[i].add(*self.ends.left(block))
                right[i].add(*self.ends.right(block))

        def terms(arcs: Entries) -> int:
            y1, y2 = self.sum.shape.split(arcs.u)[1], self.sum.shape.split(arcs.v)[1]
            share = field.sub(1, field.mul(right[0].row[y1], left[1].row[y2], field.divide(1, 2)))
            return field.dot(
                field.mul(left[0].weigh(arcs.u), right[1].weigh(arcs.v), share), field.of(arcs.delta)
            )

        if not self.ordered:
            async for block in stream:
                mark(block)
        async for block in stream:
            if self.ordered:
                mark(block)
            value = (value + terms(self.ends.between(block))) % field.p
        return await self.sum.verify(prover, env, r, value)


def plan(sizes: GraphSizes, params: sip.Params) -> Walks:
    once = sizes.directed or params["unique"]
    edges = Walks.over_one_edge(sizes.n, params, Sets(sizes.directed), sizes.edges * (1 if once else 2))
    if params["unique"] and not sizes.directed:
        return UniqueEdges(attrs.evolve(edges.sum, factors=3), edges.ends, edges.ordered)
    return edges


def theorem(plan: Walks, p: int) -> sip.Theorem:
    return plan.theorem(p)


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Walks) -> int:
    return await plan.count(stream, prover, env)


async def prover(graph: Graph, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Walks) -> None:
    field, final, shape = env.field, graph.final, plan.sum.shape
    values = walk_values(plan, field, final)
    if isinstance(plan, UniqueEdges):
        both = field.mul(*(shape.extended(field, v, plan.sum.nodes) for v in end_vectors(plan, field, final)))
        twice = walk_sums(field, plan.ends.between(final), shape, both, both, shape, steps=1)
        values = field.sub(values, field.mul(twice, field.divide(1, 2)))
    await verifier.send(plan.sum.polynomial(field), values)


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="cross-edges/two-pass",
    problem=CROSS_EDGES,
    model="annotation",
    source="Chakrabarti, Ghosh, Theorem 5.1 and Proposition 5.3",
    cost="(t^2, s) with ts = n, in two passes",
    params=(rows_param("t", plan, theorem),),
    variants=({"t": 3, "ordered": True},),
    checks=CHECKS,
)
