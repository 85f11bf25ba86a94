"""The parity that a hidden matching promises, from one edge and two questions.

By the promise, any one edge (i, j, w) tells the answer, but x[i] and x[j] have gone by when it arrives. So the
verifier keeps the extension of x at two secret points, and the first edge that it sees. It then fetches the two
bits as index/line would, both in one round.

The input is {bits: [1, 0, ...], matching: [[i, j, w], ...]}, or {generate: hidden-matching, n: N}.

Theorem: with d = log n, help 4d + 4, space O(d), error d / (p - 1).
"""

import numpy as np

import sipsim as sip
from protocols.frequency.hidden_matching import HIDDEN_MATCHING, MatchedBits, MatchedBitsSizes
from protocols.frequency.line_questions import CHECKS, SECRET, LineQuestions
from protocols.parts.sumcheck.variables import bits
from sipsim.algebra import Array, extension_at


def plan(sizes: MatchedBitsSizes, _params: sip.Params) -> LineQuestions:
    return LineQuestions(2, bits(sizes.n))


def theorem(plan: LineQuestions, p: int) -> sip.Theorem:
    return sip.Theorem(error=plan.error(p), help=plan.help, space=plan.space + 3, field_above=plan.d)


async def verifier(
    stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: LineQuestions
) -> int:
    field, points, x, edge = env.field, plan.points(env), np.zeros(2, np.int64), None

    def add_bits(block: sip.Block) -> Array:
        delta = block.delta * (block.edge == 0)
        return field.add(x, np.array([extension_at(field, (2,) * plan.d, r, block.i, delta) for r in points]))

    async for block in stream:
        x = add_bits(block)
        edge = edge or _first_edge(block)
    assert edge is not None, "a perfect matching has an edge"
    i, j, w = edge
    x_i, x_j = await plan.ask(prover, env, points, x, [i, j])
    return (x_i + x_j + w) % 2


def _first_edge(block: sip.Block) -> tuple[int, int, int] | None:
    k = np.argmax(block.edge)
    return (int(block.i[k]), int(block.j[k]), int(block.w[k])) if block.edge[k] else None


async def prover(
    data: MatchedBits, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: LineQuestions
) -> None:
    field, x = env.field, data.bits
    await plan.answer(
        verifier, field, lambda point: extension_at(field, (2,) * plan.d, point, x.index, x.delta)
    )


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="hidden-matching/line",
    problem=HIDDEN_MATCHING,
    model="interactive",
    source="after Abdullah, Daruki, Dutta Roy, Venkatasubramanian, section 1",
    cost="(log n, log n)",
    checks=CHECKS,
    private_coins=SECRET,
)
