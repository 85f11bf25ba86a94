"""The sum-check part itself: mixed variables, grouped rounds, reductions and batches."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sipsim
from adversaries.editing import rewriting
from adversaries.roots import planting
from protocols.frequency.f2 import F2
from protocols.parts.sumcheck import SumCheck, batch, checks
from protocols.parts.sumcheck.variables import extension, over_cells, over_tuples
from protocols.solvers.sumcheck.products import SparseProduct
from protocols.solvers.summands import SparseTables
from sipsim.algebra import Field, extension_at
from support import answer, assert_stopped_only_by, result, trial

ENTRIES = [2, 0, 1, 1, 0, 1]
VECTOR, SQUARES, CUBES = {"frequencies": ENTRIES}, 7, 11


def powers(vector, field, sumcheck, k):
    entries = field.of(vector.final.delta)[None]
    return SparseTables(field, sumcheck, vector.final.index, entries, lambda f: field.power(f, k))


async def sketch(stream, field, sumcheck, point):
    f = 0
    async for block in stream:
        f += extension_at(field, sumcheck.sizes, point, block.index, block.delta)
    return f % field.p


def protocol(sumcheck, verifier, prover, names=("",), error=None, extra_rounds=0):
    def theorem(_plan, p):
        bound = error(p) if error else sumcheck.error(p)
        return sipsim.Theorem(
            error=bound, help=99, space=9, field_above=11, rounds=sumcheck.rounds + extra_rounds
        )

    return sipsim.Protocol(
        name="f2/test",
        problem=F2,
        model="interactive",
        source="",
        cost="",
        idea="",
        checks={name: doc for part in names for name, doc in checks(part).items()},
        plan=lambda sizes, params: None,
        theorem=theorem,
        verifier=verifier,
        prover=prover,
    )


def plain(sumcheck):
    async def verifier(stream, prover, env, plan):
        point = env.coins.elements(sumcheck.variables)
        f = await sketch(stream, env.field, sumcheck, point)
        return await sumcheck.verify(prover, env, point, f * f % env.field.p)

    async def prover(vector, verifier, env, plan):
        await sumcheck.prove(verifier, env.field, powers(vector, env.field, sumcheck, 2))

    return protocol(sumcheck, verifier, prover)


@pytest.mark.parametrize(
    "sumcheck",
    [SumCheck(2, (3, 2), 2), SumCheck(2, (2, 3), (3, 2)), SumCheck(1, (2, 3), 2, variables=2)],
    ids=["bases", "degrees", "grouped"],
)
def test_planted_roots_meet_the_bound_whatever_the_variables(sumcheck):
    measured = result(plain(sumcheck), VECTOR, "plant-roots", field=13, trials="exact")
    assert Fraction(measured.error.exact) == sumcheck.error(13)
    ended = trial(plain(sumcheck), VECTOR)
    assert (ended.answer, ended.cost.rounds) == (SQUARES, sumcheck.rounds)
    assert ended.cost.bits_to_verifier == 61 * sum(sumcheck.lengths)


def test_variables_are_shared_out_evenly():
    sumcheck = SumCheck(3, 2, 2, variables=8)
    assert sumcheck.lengths == [9, 27, 27]
    assert answer(plain(sumcheck), VECTOR) == SQUARES
    assert_stopped_only_by("final-evaluation", plain(sumcheck), VECTOR, "plant-roots")


@pytest.mark.parametrize("arguments", [(0, 2, 2), (3, 2, 2, "", 2), (2, (2, 2, 2), 2), (2, 2, (2,))])
def test_a_sum_check_that_makes_no_sense_is_refused(arguments):
    with pytest.raises(ValueError, match=r"rounds|entries"):
        SumCheck(*arguments)


@pytest.mark.parametrize(
    ("change", "round"),
    [
        (lambda i, part: [sipsim.Part(part.spec, part.table[:0]) if i == 1 else part], 2),
        (lambda i, part: [sipsim.Part(part.spec, part.table[[0, 1, 2, 2]]) if i == 1 else part], 2),
        (lambda i, part: [part] * (1 + (i == 2)), 3),
    ],
    ids=["empty", "long", "extra"],
)
def test_the_verifier_owns_the_shape_of_every_round(change, round):
    forger = sipsim.adversary("misshapen")(lambda briefing: rewriting(briefing.honest, change))
    ended = trial(plain(SumCheck(3, 2, 2)), VECTOR, forger)
    assert (ended.outcome, ended.check, ended.round) == (
        "rejected",
        trial("f2/sumcheck", VECTOR, "drop").check,
        round,
    )


def test_a_reduction_reveals_its_point_and_leaves_the_last_claim_to_the_caller():
    sumcheck, points = SumCheck(2, 2, 2, variables=3), []

    async def verifier(stream, prover, env, plan):
        left = await sumcheck.reduce(prover, env)
        points.append(left.point)
        f = extension_at(env.field, sumcheck.sizes, left.point, np.arange(6), np.array(ENTRIES))
        sumcheck.conclude(env, left.value, f * f % env.field.p)
        return left.total

    async def prover(vector, verifier, env, plan):
        points.append(
            await sumcheck.prove_reduction(verifier, env.field, powers(vector, env.field, sumcheck, 2))
        )

    assert answer(protocol(sumcheck, verifier, prover), VECTOR) == SQUARES
    assert points[0] == points[1]
    assert_stopped_only_by("final-evaluation", protocol(sumcheck, verifier, prover), VECTOR, "plant-roots")


def test_sums_side_by_side_keep_their_own_points_and_their_own_lies():
    squares, cubes = SumCheck(2, 3, 2, "squares"), SumCheck(3, 2, 3, "cubes")

    def claiming(total):
        async def verifier(stream, prover, env, plan):
            field, points = env.field, (env.coins.elements(2), env.coins.elements(3))
            f, g = (
                extension_at(field, one.sizes, point, np.arange(6), np.array(ENTRIES))
                for one, point in zip((squares, cubes), points, strict=True)
            )
            await batch.verify_together(
                prover,
                env,
                batch.Obligation(squares, points[0], f**2 % field.p, total),
                batch.Obligation(cubes, points[1], g**3 % field.p, CUBES),
            )
            return total

        async def prover(vector, verifier, env, plan):
            sums = (squares, 2, total), (cubes, 3, CUBES)
            proofs = [batch.Proof(one, powers(vector, env.field, one, k), sum_) for one, k, sum_ in sums]
            await batch.prove_together(verifier, env.field, *proofs)

        return protocol(cubes, verifier, prover, names=("squares", "cubes"))

    ended = trial(claiming(SQUARES), VECTOR)
    assert (ended.outcome, ended.cost.rounds) == ("correct", 3)
    planter = sipsim.adversary("planter")(lambda briefing: planting(briefing.honest))
    assert_stopped_only_by("squares-final-evaluation", claiming(SQUARES + 1), VECTOR, planter)


@given(st.integers(0, 2**90), st.integers(5, 70))
def test_digits_cover_the_cells_within_the_rounds(cells, rounds):
    sumcheck = over_cells(cells, rounds, 2)
    assert math.prod(sumcheck.sizes) >= cells
    assert sumcheck.rounds <= rounds


@pytest.mark.parametrize("rounds", [2, 3, 4, 5, 6])
def test_a_round_on_triples_has_about_the_right_root_of_their_number(rounds):
    n = 4096
    assert max(over_tuples(n, 3, rounds).lengths) <= 30 * n ** (3 / rounds)


@pytest.mark.parametrize(("base", "digits", "entries"), [(2, 70, 9), (3, 4, 40), (100, 2, 30), (100, 1, 90)])
def test_a_sparse_product_is_the_product_of_its_tables(base, digits, entries):
    rng, field, sumcheck = np.random.default_rng(base), Field(10007), SumCheck(digits, base, 2)
    cells = np.array(
        sorted({int(x) * 2**20 % base**digits + int(x) % 2 for x in rng.integers(2**60, size=entries)}),
        object,
    )
    cells = cells if base == 2 else np.unique(rng.integers(base**digits, size=entries))
    tables = rng.integers(field.p, size=(2, len(cells)))
    fast = SparseProduct(field, sumcheck.sizes, (cells, tables[0]), (cells, tables[1]))
    slow, point = (
        SparseTables(field, sumcheck, cells, tables, field.mul),
        rng.integers(field.p, size=digits).tolist(),
    )
    for challenge in point:
        assert fast.polynomial().tolist() == slow.polynomial().tolist()
        fast.bind(challenge)
        slow.bind(challenge)
    assert fast.a[1].tolist() == [extension(field, sumcheck.sizes, point, cells, tables[0])]
