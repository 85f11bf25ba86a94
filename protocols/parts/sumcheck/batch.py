"""Several sums in the rounds of one: side by side, or mixed into a single sum.

Side by side, every sum keeps its own point and its own checks, and a message carries one polynomial of each.
Mixing saves those bits, but needs one grid for all the sums and one more challenge.
"""

import copy
from collections.abc import Sequence
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.sumcheck import SumCheck, Summand
from protocols.parts.sumcheck.rounds import named
from sipsim.algebra import Array, Field, extend, horner


@attrs.frozen
class Obligation:
    """For the verifier: F must sum to `total`, and is `value` at the secret point."""

    sumcheck: SumCheck
    point: Sequence[int]
    value: int
    total: int = 0


@attrs.frozen
class Proof:
    """For the prover: the summand that answers an obligation."""

    sumcheck: SumCheck
    summand: Summand
    total: int = 0


async def verify_together(prover: sip.Endpoint, env: sip.VerifierEnv, *sums: Obligation) -> None:
    """Takes as many rounds as the longest. The first is part of the message that the prover has begun."""
    claims = [one.total for one in sums]
    for i in range(max(one.sumcheck.rounds for one in sums)):
        for one in sums:
            if 0 < i < one.sumcheck.rounds:
                await one.sumcheck.reveal(prover, env.field, i - 1, one.point)
        for k, one in enumerate(sums):
            if i < one.sumcheck.rounds:
                claims[k] = (await one.sumcheck.hear(prover, env, i, one.point, claims[k])).value
    for one, claim in zip(sums, claims, strict=True):
        one.sumcheck.conclude(env, claim, one.value)


async def prove_together(verifier: sip.ProverEndpoint, field: Field, *sums: Proof) -> None:
    for i in range(max(one.sumcheck.rounds for one in sums)):
        running = [one for one in sums if i < one.sumcheck.rounds]
        for one in running if i else ():
            await one.sumcheck.follow(verifier, one.summand)
        for one in running:
            await one.sumcheck.say(verifier, field, i, one.summand, one.total)


def with_sums(lists: sip.Theorem, p: int, *sums: SumCheck) -> sip.Theorem:
    """The theorem of a protocol that hears some lists, and then verifies these sums side by side."""
    return sip.Theorem(
        error=lists.error + sum(one.error(p) for one in sums),
        help=lists.help + sum(one.help for one in sums),
        space=lists.space + sum(one.variables + 2 * (one.span(0)[1] + 1) for one in sums),
        field_above=max(lists.field_above, *(one.degree for one in sums)),
        rounds=max(one.rounds for one in sums),
        prover_words=lists.prover_words + 8 * sum(max(one.lengths) for one in sums),
    )


async def verify_mixed(
    sumcheck: SumCheck,
    prover: sip.Endpoint,
    env: sip.VerifierEnv,
    point: Sequence[int],
    values: Sequence[int],
    totals: Sequence[int],
) -> None:
    """F_k sums to totals[k], and is values[k] at the point. Verifies the sum of t^k F_k, for a random t.

    The prover must be bound to the totals before this is called, since it then learns t.
    """
    t = env.coins.element()
    await prover.send(
        sip.Value(named(sumcheck.name, "mix"), env.field.elements, about="makes one sum of several"), t
    )
    await sumcheck.verify(prover, env, point, _mixed(env.field, values, t), _mixed(env.field, totals, t))


async def prove_mixed(
    sumcheck: SumCheck,
    verifier: sip.ProverEndpoint,
    field: Field,
    summands: Sequence[Summand],
    totals: Sequence[int],
) -> None:
    """A summand may have a lower degree than the sum-check allows."""
    t = await verifier.receive()
    await sumcheck.prove(
        verifier, field, _Mixture(field, t, summands, sumcheck.degrees), _mixed(field, totals, t)
    )


def mixed_error(sumcheck: SumCheck, sums: int, p: int) -> Fraction:
    return Fraction(sums - 1, p) + sumcheck.error(p)


def _mixed(field: Field, terms: Sequence[int], t: int) -> int:
    return int(horner(field, terms, np.array(t)))


@attrs.define
class _Mixture:
    field: Field
    t: int
    summands: Sequence[Summand]
    degrees: tuple[int, ...]

    def polynomial(self) -> Array:
        total = np.zeros(self.degrees[0] + 1, np.int64)
        for summand in reversed(self.summands):
            values = extend(self.field, summand.polynomial(), len(total))
            total = self.field.add(self.field.mul(total, self.t), values)
        return total

    def bind(self, challenge: int) -> None:
        self.summands, self.degrees = [copy.copy(summand) for summand in self.summands], self.degrees[1:]
        for summand in self.summands:
            summand.bind(challenge)
