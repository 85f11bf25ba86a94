"""The sum of a polynomial g over the entries of a streamed vector f, by sum-check on g(f).

What is summed is g(f) - g(0), so that empty cells add nothing, whether they are in the universe or pad it.
"""

from collections.abc import Callable

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.numbers.interval import Interval
from protocols.parts.sumcheck import SumCheck
from sipsim.algebra import Array, Field, extension_at


def sparse_theorem(sumcheck: SumCheck, p: int, totals: Interval, support: int, space: int = 0) -> sip.Theorem:
    """For a protocol that is one sum-check, with one digit a round, on tables with so many non-zero cells."""
    lines = min(support, sumcheck.sizes[0] ** (sumcheck.rounds - 1))
    return sip.Theorem(
        error=sumcheck.error(p),
        round_error=sumcheck.round_error(p),
        help=sumcheck.help,
        space=sumcheck.rounds + space,
        field_above=max(totals.width, sumcheck.degree),
        rounds=sumcheck.rounds,
        prover_words=8 * max(1, lines) * (sumcheck.degree + 1),
    )


@attrs.frozen
class Pointwise:
    """`totals` holds the sum of g(f) - g(0), and at most `support` entries of f are not zero."""

    sum: SumCheck
    g: Callable[[Field, Array], Array]
    totals: Interval
    support: int

    def theorem(self, p: int, space: int = 0) -> sip.Theorem:
        """`space` is what describes g."""
        return sparse_theorem(self.sum, p, self.totals, self.support, space)

    async def verify(
        self,
        stream: sip.Stream,
        prover: sip.Endpoint,
        env: sip.VerifierEnv,
        delta: Callable[[sip.Block], Array] = lambda block: block.delta,
    ) -> int:
        field, point, f = env.field, env.coins.elements(self.sum.rounds), 0
        async for block in stream:
            f = (f + extension_at(field, self.sum.sizes, point, block.index, delta(block))) % field.p
        total = await self.sum.verify(prover, env, point, value=int(self.term(field, np.array([f]))[0]))
        return self.totals.integer(total, field.p)

    def term(self, field: Field, f: Array) -> Array:
        values = self.g(field, np.append(f, 0))
        return field.sub(values[:-1], values[-1]).reshape(f.shape)
