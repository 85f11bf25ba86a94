"""F2 by a sum-check that is written out by hand, with its polynomials as plain values."""

from fractions import Fraction
from typing import Any

import sipsim
from benchmarks.flawed.common import SQUARES, declare
from sipsim.algebra import Field, evaluate, extension_at

FLAWS = {
    "one-challenge": "every round has the same challenge",
    "challenges-first": "each challenge is told before its polynomial is heard",
    "last-challenge-first": "only the last one is",
    "third-round-skipped": "the third polynomial is not compared with the claim",
    "challenges-in-a-row": "each challenge is the last plus 1",
    "one-round-bound": "the bound is that of one round",
    "cubic-rounds": "polynomials of degree 3 are admitted, and the bound is for 2",
    "bits-for-challenges": "each challenge is 0 or 1",
}


def protocol(flaw: str | None) -> sipsim.Protocol:
    nodes = 4 if flaw == "cubic-rounds" else 3

    def rounds(sizes: Any) -> int:
        return max(1, (sizes.universe - 1).bit_length())

    def is_early(i: int, sizes: Any) -> bool:
        return flaw == "challenges-first" or (flaw == "last-challenge-first" and i == rounds(sizes) - 1)

    def parts(field: Field) -> tuple[sipsim.Values, sipsim.Value]:
        return sipsim.Values("g", field.elements, nodes), sipsim.Value("r", field.elements)

    def theorem(sizes: Any, p: int) -> sipsim.Theorem:
        v = rounds(sizes)
        error = Fraction(2 if flaw == "one-round-bound" else 2 * v, p)
        return sipsim.Theorem(
            error=error, help=5 * v, space=v, rounds=v, field_above=max(4, sizes.mass * sizes.peak)
        )

    async def verifier(stream: Any, prover: Any, env: sipsim.VerifierEnv, sizes: Any) -> int:
        field, v, (values, challenge) = env.field, rounds(sizes), parts(env.field)
        point = [env.coins.below(2 if flaw == "bits-for-challenges" else field.p) for _ in range(v)]
        if flaw in ("one-challenge", "challenges-in-a-row"):
            point = [(point[0] + i * (flaw != "one-challenge")) % field.p for i in range(v)]
        f = total = claim = 0
        async for block in stream:
            f = (f + extension_at(field, (2,) * v, point, block.index, block.delta)) % field.p
        for i, r in enumerate(point):
            if is_early(i, sizes):
                await prover.send(challenge, r)
            g = await prover.receive(values)
            if i == 0:
                total = field.sum(g[:2])
            elif (flaw, i) != ("third-round-skipped", 2):
                env.check_equal("round", field.sum(g[:2]), claim)
            claim = evaluate(field, g, [r])
            if i < v - 1 and not is_early(i, sizes):
                await prover.send(challenge, r)
        env.check_equal("last", claim, f * f % field.p)
        return total

    async def prover(vector: Any, verifier: Any, env: sipsim.ProverEnv, sizes: Any) -> None:
        field, v = env.field, rounds(sizes)
        table = field.of(vector.dense(2**v))
        for i in range(v):
            low, high = table.reshape(2, -1)
            r = await verifier.receive() if is_early(i, sizes) else None
            lines = (field.add(low, field.mul(field.sub(high, low), x)) for x in range(nodes))
            await verifier.send(parts(field)[0], [field.dot(line, line) for line in lines])
            if i < v - 1:
                table = field.add(
                    low, field.mul(field.sub(high, low), await verifier.receive() if r is None else r)
                )

    return declare(
        flaw,
        FLAWS,
        "round last",
        problem=SQUARES,
        model="interactive",
        theorem=theorem,
        verifier=verifier,
        prover=prover,
    )
