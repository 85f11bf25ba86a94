"""Why the lists must come before the challenges."""

import attrs
import numpy as np

import sipsim
from protocols.connectivity.bipartite_sumcheck import VERDICT
from sipsim.algebra import grid_basis
from support import builtin, result, variant

# A misordered bipartite/sumcheck, which hears the colours after the rounds. Every check is as before.

ODD_CYCLE = {"edges": [[v, (v + 1) % 13] for v in range(13)]}


async def late_colours(stream, prover, env, plan):
    clashes = plan.clashes.sketch(env)
    async for block in stream:
        clashes.add_stream(block)
    await prover.receive(VERDICT)
    sumcheck, claim = plan.clashes.sum, 0
    for i in range(sumcheck.rounds):
        claim = (await sumcheck.hear(prover, env, i, clashes.point, claim)).value
        await sumcheck.reveal(prover, env.field, i, clashes.point)
    async for block in await prover.read(plan.colours):
        clashes.add_vertices(block.positions, block.value[None])
    sumcheck.conclude(env, claim, clashes.obligation().value)
    return True


class Zero:
    def polynomial(self):
        return np.zeros(3, np.int64)

    def bind(self, challenge):
        pass


def fitting_colours(colours_first):
    """Sends the zero polynomial in each round, and the colouring that makes that true at the point it knows."""

    def prepare(briefing):
        plan, field = briefing.plan, briefing.field
        colourings = np.arange(2**plan.n)[:, None] >> np.arange(plan.n) & 1

        def fitted(point):
            halves = np.reshape(point, (2, -1))
            u, v = (
                colourings @ grid_basis(field, plan.clashes.digits, half, np.arange(plan.n))
                for half in halves
            )
            return colourings[np.argmin((1 - u - v + 2 * u * v) % field.p)]

        async def strategy(verifier, env):
            await verifier.send(VERDICT, 1)
            if colours_first:
                await verifier.send(
                    plan.colours, fitted(env.rng.integers(field.p, size=plan.clashes.sum.variables))
                )
                await plan.clashes.sum.prove(verifier, field, Zero(), total=0)
            else:
                point = await plan.clashes.sum.prove_reduction(verifier, field, Zero(), total=0)
                await verifier.send(plan.colours, fitted(point))

        return strategy

    return sipsim.adversary("fitted-colours")(prepare)


def test_a_list_that_follows_the_challenges_can_be_fitted_to_them():
    def theorem(plan, p):
        true = builtin("bipartite/sumcheck").theorem(plan, p)
        return attrs.evolve(true, rounds=true.rounds + 1)

    misordered = variant("bipartite/sumcheck", verifier=late_colours, theorem=theorem)
    late = result(misordered, ODD_CYCLE, fitting_colours(colours_first=False), field=1009, trials=60)
    in_time = result(
        "bipartite/sumcheck", ODD_CYCLE, fitting_colours(colours_first=True), field=1009, trials=60
    )
    assert late.bound == in_time.bound < 0.02
    assert late.fooled >= 57
    assert in_time.rejected_by["colours-final-evaluation"] >= 57
