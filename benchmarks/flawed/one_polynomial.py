"""F2 from one polynomial, which is sent as plain coefficients, so that no description tells what it is."""

from fractions import Fraction
from typing import Any

import flint
import numpy as np

import sipsim
from benchmarks.flawed.common import SQUARES, declare
from protocols.parts.shape import RowSketch, Shape
from sipsim.algebra import Field, basis, horner

FLAWS = {
    "fixed-point": "the secret point is a constant",
    "point-from-the-input": "the secret point is computed from the public sizes",
    "small-coin": "the secret point is one of 16",
    "short-coin": "the secret point has 32 bits",
    "sleepy": "the verifier compares only half the time, and declares an error of 1/3",
    "one-root-assumed": "the bound is 1/p",
    "spare-coefficient": "one coefficient more is admitted than the bound allows for",
    "point-told": "the secret point is sent to the prover",
    "low-bits": "only the low six bits of the two sides are compared",
    "field-for-the-mass": "the prime need only exceed the sum of the frequencies",
    "zero-is-believed": "a claim of 0 is not compared",
}
ROWS = 3


def protocol(flaw: str | None) -> sipsim.Protocol:
    count = 2 * ROWS - 1 + (flaw == "spare-coefficient")

    def coefficients(field: Field) -> sipsim.Values:
        return sipsim.Values("coefficients", field.elements, count)

    def theorem(sizes: Any, p: int) -> sipsim.Theorem:
        error = {"sleepy": Fraction(1, 3), "one-root-assumed": Fraction(1, p)}
        return sipsim.Theorem(
            error=error.get(flaw or "", Fraction(2 * ROWS - 2, p)),
            help=count + 1,
            space=sizes.universe + count,
            field_above=max(16, sizes.mass * (1 if flaw == "field-for-the-mass" else sizes.peak)),
        )

    async def verifier(stream: Any, prover: Any, env: sipsim.VerifierEnv, sizes: Any) -> int:
        field = env.field
        if flaw in ("fixed-point", "point-from-the-input"):
            r = pow(7, 1234 if flaw == "fixed-point" else 99 + sizes.mass, field.p)
        else:
            r = env.coins.below(
                min(field.p, {"small-coin": 16, "short-coin": 2**32}.get(flaw or "", field.p))
            )
        sketch = RowSketch(field, Shape.covering(max(ROWS, sizes.universe), ROWS), r)
        async for block in stream:
            sketch.add(block.index, block.delta)
        if flaw == "point-told":
            await prover.send(sipsim.Value("point", field.elements), r)
        s = (await prover.receive(coefficients(field))).tolist()
        total = field.sum(horner(field, s, np.arange(ROWS)))
        said, own = int(horner(field, s, np.array(r))), field.dot(sketch.row, sketch.row)
        asleep = (flaw == "sleepy" and env.coins.below(2)) or (flaw == "zero-is-believed" and not total)
        if not asleep:
            env.check("agrees", said % 64 == own % 64 if flaw == "low-bits" else said == own)
        return total

    async def prover(vector: Any, verifier: Any, env: sipsim.ProverEnv, sizes: Any) -> None:
        field, shape = env.field, Shape.covering(max(ROWS, sizes.universe), ROWS)
        if flaw == "point-told":
            await verifier.receive()
        f = field.of(vector.dense(shape.cells)).reshape(shape.h, shape.v)
        rows = [field.matmul(basis(field, shape.h, x), f) for x in range(count)]
        powers = flint.nmod_mat([[x**k for k in range(count)] for x in range(count)], field.p)
        s = powers.solve(flint.nmod_mat([[field.dot(row, row)] for row in rows], field.p))
        await verifier.send(coefficients(field), [int(c) for c in s.entries()])

    model = "interactive" if flaw == "point-told" else "annotation"
    return declare(
        flaw, FLAWS, "agrees", problem=SQUARES, model=model, theorem=theorem, verifier=verifier, prover=prover
    )
