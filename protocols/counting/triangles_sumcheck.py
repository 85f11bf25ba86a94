"""Triangles by sum-check, with logarithmic help and space.

Let U(x, y) be the number of edges between x and y if x < y, and 0 otherwise. Then U(x, y) * U(y, z) * U(x, z)
sums to the number of triangles. Write each vertex in digits and extend U to a polynomial. The verifier picks
a secret point (x, y, z), and keeps three numbers: U at each pair of its thirds. Sum-check reduces the count to
their product. Each digit is in two of the factors.

Theorem: by default the digits are bits, and there are 3 log n rounds of 3 values each, space O(log n) and
error 6 log n / p. With fewer `rounds`, each has O(n^(3 / rounds)) values.

The paper's table gives n^(1 / rounds), but the sum has n^3 cells. Using the upper half of the adjacency matrix
counts each triangle once, where the whole would count it six times.
"""

import math
from fractions import Fraction

import attrs

import sipsim as sip
from protocols.counting.solvers.triangle_sum import triangle_sum
from protocols.counting.triangles import TRIANGLES, most_triangles
from protocols.parts import sumcheck
from protocols.parts.sumcheck import SumCheck
from protocols.parts.sumcheck.batch import with_sums
from protocols.parts.sumcheck.variables import graph_rounds, over_tuples
from sipsim.algebra import Field, extension_at
from sipsim.streams import Graph, GraphSizes


@attrs.frozen
class Plan:
    sum: SumCheck
    width: int  # the digits of one vertex
    largest: int

    @property
    def digits(self) -> tuple[int, ...]:
        return self.sum.sizes[: self.width]


def plan(sizes: GraphSizes, params: sip.Params) -> Plan:
    rounds = over_tuples(sizes.n, 3, params["rounds"], edges=sizes.edges)
    return Plan(rounds, rounds.variables // 3, most_triangles(sizes))


def theorem(plan: Plan, p: int) -> sip.Theorem:
    words = plan.digits[0] * (64 if plan.width == 1 else 2 * plan.digits[0])
    sketches = sip.Theorem(error=Fraction(0), help=0, space=3, field_above=plan.largest, prover_words=words)
    return with_sums(sketches, p, plan.sum)


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan) -> int:
    point, factors = env.coins.elements(plan.sum.variables), [0, 0, 0]
    async for block in stream:
        factors = _updated(factors, block, env.field, plan, point)
    return await plan.sum.verify(prover, env, point, value=math.prod(factors) % env.field.p)


def _updated(
    factors: list[int], block: sip.Block, field: Field, plan: Plan, point: tuple[int, ...]
) -> list[int]:
    x, y, z = (point[start : start + plan.width] for start in range(0, len(point), plan.width))
    cells = block.u * math.prod(plan.digits) + block.v
    return [
        (factor + extension_at(field, 2 * plan.digits, pair, cells, block.delta)) % field.p
        for factor, pair in zip(factors, (x + y, y + z, x + z), strict=True)
    ]


async def prover(graph: Graph, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Plan) -> None:
    await plan.sum.prove(verifier, env.field, triangle_sum(env.field, graph, plan.digits))


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="triangles/sumcheck",
    problem=TRIANGLES,
    model="interactive",
    source="Abdullah, Daruki, Dutta Roy, Venkatasubramanian, Table 1",
    cost="(log n, log n)",
    params=(graph_rounds(plan, theorem),),
    variants=({"rounds": 2}, {"rounds": 6}),
    checks=sumcheck.checks(),
)
