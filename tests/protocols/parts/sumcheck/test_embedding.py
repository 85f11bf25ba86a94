"""A user's protocol can run sum-check twice on one channel, or on a batch of two sums, by public names."""

from fractions import Fraction

import attrs
import pytest

import sipsim
from protocols.parts.sumcheck import SumCheck, checks
from protocols.solvers.summands import SparseTables
from sipsim.algebra import extension_at
from sipsim.streams import Vectors
from support import answer, assert_stopped_only_by

VECTOR = {"frequencies": [3, 0, 1, 2, 0, 0, 1, 0]}
SQUARES, CUBES = SumCheck(3, 2, 2, "squares"), SumCheck(3, 2, 3, "cubes")
CLAIMS = sipsim.Values("claims", range(1000), 2, answer=True)


async def sketch(stream, env, points):
    values = [0] * len(points)
    async for block in stream:
        for i, point in enumerate(points):
            values[i] += extension_at(env.field, SQUARES.sizes, point, block.index, block.delta)
    return values


def summand(vector, field, sumcheck, combine):
    return SparseTables(field, sumcheck, vector.final.index, field.of(vector.final.delta)[None], combine)


async def verify_twice(stream, prover, env, plan):
    points, p = [env.coins.elements(3), env.coins.elements(3)], env.field.p
    a, b = await sketch(stream, env, points)
    return [
        await SQUARES.verify(prover, env, points[0], a**2 % p),
        await CUBES.verify(prover, env, points[1], b**3 % p),
    ]


async def prove_twice(vector, verifier, env, plan):
    field = env.field
    await SQUARES.prove(verifier, field, summand(vector, field, SQUARES, lambda f: field.power(f, 2)))
    await CUBES.prove(verifier, field, summand(vector, field, CUBES, lambda f: field.power(f, 3)))


async def verify_batch(stream, prover, env, plan):
    point, mix, p = env.coins.elements(3), env.coins.element(), env.field.p
    (f,) = await sketch(stream, env, [point])
    squares, cubes = (await prover.receive(CLAIMS)).tolist()
    await prover.send(sipsim.Value("mix", env.field.elements), mix)
    await CUBES.verify(prover, env, point, (f**2 + mix * f**3) % p, total=(squares + mix * cubes) % p)
    return [squares, cubes]


async def prove_batch(vector, verifier, env, plan):
    field = env.field
    await verifier.send(CLAIMS, moments(vector, {}))
    mix = await verifier.receive()
    mixed = summand(vector, field, CUBES, lambda f: field.mul(f, f, field.add(1, field.mul(mix, f))))
    await CUBES.prove(verifier, field, mixed, total=(15 + mix * 37) % field.p)


def moments(vector, params):
    return [int((vector.dense() ** k).sum()) for k in (2, 3)]


TWICE = sipsim.Protocol(
    name="moments/twice",
    problem=sipsim.Problem(name="moments", question="F2 and F3?", reads=Vectors(), truth=moments),
    model="interactive",
    source="",
    cost="",
    idea="",
    checks=checks("squares") | checks("cubes"),
    plan=lambda sizes, params: None,
    theorem=lambda plan, p: sipsim.Theorem(
        error=Fraction(16, p), help=30, space=8, field_above=1000, rounds=5
    ),
    verifier=verify_twice,
    prover=prove_twice,
)
BATCH = attrs.evolve(TWICE, name="moments/batch", verifier=verify_batch, prover=prove_batch)


@pytest.mark.parametrize(
    ("protocol", "prover", "check"),
    [(TWICE, "plant-roots", "squares-final-evaluation"), (BATCH, "bluff", "cubes-round-consistent")],
)
def test_embedded_sum_checks(protocol, prover, check):
    assert answer(protocol, VECTOR) == [15, 37]
    assert_stopped_only_by(check, protocol, VECTOR, prover)
