"""Triangles in two rounds, with a verifier that does the third round's work itself.

Let U(x, y) be the number of edges between x and y if x < y, and 0 otherwise, extended to a polynomial of degree
n - 1 in each. Sum-check runs on g(x, y) = U(x, y) * (the sum over z of U(y, z) * U(x, z)). To evaluate g at a
secret point, the verifier keeps the two rows U(x, .) and U(y, .), so one round less costs it 2n words.

Theorem: help 4n, space 2n, error 1 - (1 - 2(n - 1) / p)^2.

The talk sums over the whole adjacency matrix, which gives six times the number of triangles.
"""

import attrs

import sipsim as sip
from protocols.counting import triangles_sumcheck
from protocols.counting.triangles import TRIANGLES, most_triangles
from protocols.counting.triangles_sumcheck import Plan, prover
from protocols.parts import sumcheck
from protocols.parts.shape import RowSketch, Shape
from protocols.parts.sumcheck import SumCheck
from sipsim.algebra import evaluate
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, _params: sip.Params) -> Plan:
    return Plan(SumCheck(2, max(2, sizes.n), factors=2), 1, most_triangles(sizes))


def theorem(plan: Plan, p: int) -> sip.Theorem:
    return attrs.evolve(triangles_sumcheck.theorem(plan, p), space=2 * plan.digits[0])


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan) -> int:
    field, (n,), point = env.field, plan.digits, env.coins.elements(2)
    x, y = (RowSketch(field, Shape(n, n), at) for at in point)
    async for block in stream:
        x.add(block.u * n + block.v, block.delta)
        y.add(block.u * n + block.v, block.delta)
    g = evaluate(field, x.row, [y.at]) * field.dot(x.row, y.row) % field.p
    return await plan.sum.verify(prover, env, point, value=g)


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="triangles/two-round",
    problem=TRIANGLES,
    model="interactive",
    source="Thaler, Semi-Streaming Algorithms for Annotated Graph Streams",
    cost="(n, n)",
    checks=sumcheck.checks(),
    prover=prover,
)
