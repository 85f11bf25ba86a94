"""Counting satisfying assignments by sum-check (Lund, Fortnow, Karloff, Nisan).

Arithmetise the formula: "not x" becomes 1 - x, "and" a product, and a clause 1 minus the product of its
literals' negations. The result F is 1 on assignments that satisfy the formula and 0 on the others, so its sum
over all 2^n of them is the answer. The verifier evaluates F just once, at a secret point, as the clauses
stream by. Sum-check reduces the prover's count to that one value.

The honest prover takes time exponential in n, as any known algorithm does, and the verifier linear time.

Theorem: if no variable occurs more than d times, n rounds, help n(d + 2), space n, and error
1 - (1 - d / p)^n. The prime must be above 2^n, for the count to be exact. With fewer `rounds`, each binds
several variables, and has (d + 1)^(n / rounds) values.
"""

from fractions import Fraction

import attrs

import sipsim as sip
from protocols.classics.sat_count import SAT_COUNT
from protocols.classics.solvers.models import FormulaSummand
from protocols.parts import sumcheck
from protocols.parts.sumcheck import SumCheck
from sipsim.options import whole
from sipsim.streams import Formula, FormulaSizes

MOST_VARIABLES = 32
MOST_VALUES = 10**5  # in a polynomial of several variables


@attrs.frozen
class Plan:
    variables: int
    clauses: int
    degree: int
    rounds: int

    @property
    def sum(self) -> SumCheck:
        return SumCheck(self.rounds, 2, factors=self.degree, variables=self.variables)


def plan(sizes: FormulaSizes, params: sip.Params) -> Plan:
    if sizes.variables > MOST_VARIABLES:
        raise sip.InputError(
            f"the formula has {sizes.variables:,} variables, past the limit of {MOST_VARIABLES}: "
            "the honest prover may have to visit every assignment"
        )
    degree, rounds = max(1, sizes.occurrences), min(params["rounds"], sizes.variables)
    if rounds < sizes.variables and (longest := (degree + 1) ** -(-sizes.variables // rounds)) > MOST_VALUES:
        raise sip.InputError(
            f"with rounds: {rounds}, one polynomial would have {longest:.3g} values, past the limit of "
            f"{MOST_VALUES:,}; allow more rounds"
        )
    return Plan(sizes.variables, sizes.clauses, degree, rounds)


def theorem(plan: Plan, p: int) -> sip.Theorem:
    n = plan.variables
    if not n:
        return sip.Theorem(error=Fraction(0), help=0, space=0, field_above=2)
    return sip.Theorem(
        error=plan.sum.error(p),
        round_error=plan.sum.round_error(p),
        help=plan.sum.help,
        space=n,
        field_above=max(2**n, plan.degree),
        rounds=plan.rounds,
        prover_words=4 * plan.clauses * (plan.degree + 1),
    )


@attrs.define
class Evaluation:
    """F at one point, a literal at a time."""

    p: int
    point: tuple[int, ...]
    clause: int = 0  # the one being read
    false: int = 1  # the product of 1 - literal over that clause so far
    value: int = 1  # the product of the clauses before it

    def add(self, block: sip.Block) -> None:
        for clause, variable, sign in zip(block.clause, block.variable, block.sign, strict=True):
            self.close_clauses_before(int(clause))
            x = self.point[variable]
            self.false = self.false * (1 - x if sign > 0 else x) % self.p

    def close_clauses_before(self, clause: int) -> None:
        while self.clause < clause:
            self.value = self.value * (1 - self.false) % self.p
            self.clause, self.false = self.clause + 1, 1


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan) -> int:
    f = Evaluation(env.field.p, env.coins.elements(plan.variables))
    async for block in stream:
        f.add(block)
    f.close_clauses_before(plan.clauses)
    if not plan.variables:  # there is one assignment, and the verifier has just tried it
        return f.value
    return await plan.sum.verify(prover, env, f.point, value=f.value)


async def prover(formula: Formula, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Plan) -> None:
    if plan.variables:
        await plan.sum.prove(verifier, env.field, FormulaSummand(env.field, formula, plan.degree))


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="sat-count/sumcheck",
    problem=SAT_COUNT,
    model="interactive",
    source="Lund, Fortnow, Karloff, Nisan, 1992",
    cost="(nd, n)",
    params=(
        sip.Param(
            "rounds",
            "the most messages from the prover; by default, one for each variable",
            whole(1),
            lambda formula, _: max(1, formula.variables),
        ),
    ),
    checks=sumcheck.checks(),
)
