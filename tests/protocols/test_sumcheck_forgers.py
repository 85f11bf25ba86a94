"""Each forger of the sum-check schemes is stopped by one check, and why the lists must come first."""

import itertools

import attrs
import numpy as np
import pytest

import sipsim
from adversaries.forgers.common.rehearsed import sending
from protocols.connectivity.bipartite_sumcheck import VERDICT, send_colours
from protocols.matching import weighted_matching_sumcheck
from protocols.solvers.graphs.weighted_matching import heaviest_matching
from protocols.solvers.sumcheck.violations import Brackets
from sipsim.actors.transcript import VERIFIER
from sipsim.algebra import grid_basis
from support import assert_stopped_only_by, builtin, result, trial, variant

STAR_AND_EDGES = {"edges": [[0, 1, 7], [0, 2, 7], [0, 3, 7], [4, 5, 7], [6, 7, 7], [8, 9, 7]]}
TWO_PIECES = {"edges": [[0, 1, 1], [1, 2, 1], [0, 2, 7], [2, 3, 7], [0, 3, 7], [4, 5, 1]]}
PENTAGON = {"edges": [[v, (v + 1) % 5] for v in range(5)]}
TWO_TOWNS = {"edges": [[u, v, 1 if u // 4 == v // 4 else 14] for u, v in itertools.combinations(range(8), 2)]}


def spoiling(forger, sum_):
    return {forger: f"{sum_}-round-consistent", f"{forger}-planted": f"{sum_}-final-evaluation"}


def against_dual(name, odd=""):
    return spoiling(f"infeasible-{odd}dual", name) | {
        f"hidden-{odd}vertices": f"{name}-vertices-laid-out",
        f"crossed-{odd}brackets": f"{name}-brackets-nest",
    }


MATCHINGS = spoiling("non-edge", "edges") | {"shared-vertex": "copy-increases", "false-copy": "copy-agrees"}
PARTITIONS = spoiling("false-partition", "parts") | {"repeated-vertex": "each-vertex-once"}
COUNTS = PARTITIONS | spoiling("non-edge", "edges")
COUNTS |= {"forest-with-cycle": "forest-acyclic", "broken-forest": "counts-agree"}
TREES = spoiling("false-weight", "edges") | {"forest-with-cycle": "forest-acyclic"}
COVERS = spoiling("false-cover", "cover") | {
    "non-maximum": "cover-tight",
    "repeated-cover-vertex": "cover-increases",
}
TOURS = {
    "heavier-tree": "tree-tight",
    "heavier-matching": "matching-tight",
    "wrong-vertices": "odd-vertices-matched",
}
WALKS = spoiling("non-edge", "edges") | {"even-walk": "walk-odd", "open-walk": "walk-closed"}
ATTACKS = [
    ("bipartite-matching/sumcheck", STAR_AND_EDGES, MATCHINGS | COVERS),
    ("matching/sumcheck", STAR_AND_EDGES, MATCHINGS | PARTITIONS | {"non-maximum": "parts-tight"}),
    (
        "weighted-matching/sumcheck",
        STAR_AND_EDGES,
        MATCHINGS | against_dual("dual") | {"lighter-matching": "dual-tight"},
    ),
    ("components/sumcheck", TWO_PIECES, COUNTS),
    ("mst/approximate", TWO_PIECES, COUNTS),
    ("bipartite/sumcheck", PENTAGON, spoiling("false-colouring", "colours")),
    ("bipartite/sumcheck", STAR_AND_EDGES, WALKS),
    ("mst/sumcheck", TWO_PIECES, TREES | against_dual("dual") | {"heavier-tree": "dual-tight"}),
    ("tsp/sumcheck", TWO_TOWNS, TREES | TOURS | against_dual("tree") | against_dual("matching", "odd-")),
]


@pytest.mark.parametrize(
    ("protocol", "given", "forger", "check"),
    [
        pytest.param(protocol, given, forger, check, id=f"{protocol}-{forger}")
        for protocol, given, stops in ATTACKS
        for forger, check in stops.items()
    ],
)
def test_one_check_stops_each_forger(protocol, given, forger, check):
    assert_stopped_only_by(check, protocol, given, forger)


@pytest.mark.parametrize("protocol", sorted({protocol for protocol, _, _ in ATTACKS}))
def test_every_check_has_its_forger(protocol):
    needed = {check for name, _, stops in ATTACKS if name == protocol for check in stops.values()}
    assert needed == set(builtin(protocol).checks)


def test_in_a_multigraph_one_edge_cannot_make_up_for_another():
    given = {"edges": [[0, 1], [0, 1], [1, 2]], "vertices": 5, "multigraph": True}
    assert_stopped_only_by("edges-round-consistent", "matching/sumcheck", given, "non-edge")


def test_the_clashes_of_a_colouring_cannot_add_up_to_the_prime():
    given = {"edges": [*PENTAGON["edges"], [0, 2], [0, 3]]}
    one_colour = sipsim.adversary("one-colour")(
        lambda briefing: sending(
            send_colours, briefing.field, briefing.plan, briefing.data, np.zeros(5, np.int64)
        )
    )
    with pytest.raises(sipsim.InputError, match="smallest prime that works is 11"):
        trial("bipartite/sumcheck", given, one_colour, field=7)
    assert trial("bipartite/sumcheck", given, one_colour, field=11).check == "colours-round-consistent"


def test_a_lone_set_is_paid_for():
    """By the paper's formula this dual is worth 0, and would prove the empty matching best."""

    @sipsim.adversary("empty-matching")
    def empty_matching(briefing):
        matching, family = heaviest_matching(briefing.data)
        lone = attrs.evolve(family, y=0 * family.y, lo=np.array([0]), hi=np.array([3]), z=np.array([4]))
        brackets = Brackets.of(briefing.plan.dual.tokens, lone)
        return sending(
            weighted_matching_sumcheck.send,
            briefing.field,
            briefing.plan,
            briefing.data,
            matching[:0],
            brackets,
        )

    triangle = {"edges": [[0, 1, 2], [1, 2, 2], [0, 2, 2]]}
    assert_stopped_only_by("dual-tight", "weighted-matching/sumcheck", triangle, empty_matching)


def test_a_lie_is_carried_through_rounds_of_several_variables():
    assert_stopped_only_by(
        "dual-final-evaluation", "mst/sumcheck", TWO_PIECES, "infeasible-dual-planted", params={"rounds": 7}
    )


@pytest.mark.parametrize(("protocol", "given"), [attack[:2] for attack in ATTACKS])
def test_no_list_follows_a_challenge(protocol, given):
    sent = trial(protocol, given).transcript.sent()
    later = itertools.dropwhile(lambda event: event.sender != VERIFIER, sent)
    assert {type(event.frame.spec) for event in later if event.sender != VERIFIER} == {sipsim.Polynomial}


@pytest.mark.parametrize(("protocol", "given"), [attack[:2] for attack in ATTACKS])
def test_no_list_crashes_the_verifier_even_with_every_check_off(protocol, given):
    class Scrambler(sipsim.Relay):
        async def send_part(self, part):
            if isinstance(part.spec, sipsim.Records | sipsim.Values):
                ranges = [[within.start, within.stop] for within in part.spec.columns.values()]
                part = sipsim.Part(
                    part.spec, rng.integers(*np.array(ranges).T, (part.spec.count[-1], len(ranges)))
                )
            await self.verifier.send_part(part)

    rng = np.random.default_rng(0)
    scrambling = sipsim.adversary("scramble")(
        lambda briefing: lambda line, env: briefing.honest(Scrambler(line), env)
    )
    for block in (1, 3, 100):
        assert (
            trial(protocol, given, scrambling, skip_checks=list(builtin(protocol).checks), block=block).check
            is None
        )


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
