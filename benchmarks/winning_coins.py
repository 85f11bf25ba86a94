"""`rare` against enumeration, and how often its interval covers that: python -m benchmarks.winning_coins"""

import statistics
from fractions import Fraction
from typing import Any

import numpy as np

import sipsim
from adversaries.editing import rewriting
from sipsim.algebra import MultisetFingerprint, horner
from sipsim.streams import Vectors

SEEDS = 100
VECTOR = {"frequencies": [1, 0, 2, 0, 0, 1, 1, 0]}
PAIRS = sipsim.Records("pairs", {"item": range(8), "count": range(4)}, 3, answer="count")


async def replayed(stream: Any, prover: Any, env: sipsim.VerifierEnv, plan: None) -> int:
    seen = MultisetFingerprint(env.field, *env.coins.elements(2))
    async for block in stream:
        seen.add(block.index, block.delta)
    said = await prover.receive(PAIRS)
    seen.remove(said["item"], said["count"])
    env.check("same", seen.balanced)
    return int(said["count"].sum())


REPLAY = sipsim.Protocol(
    name="total/replay",
    problem=sipsim.Problem(name="total", question="", reads=Vectors(), truth=lambda v, _: int(v.delta.sum())),
    model="annotation",
    source="",
    cost="",
    idea="",
    checks={"same": ""},
    plan=lambda sizes, params: None,
    theorem=lambda plan, p: sipsim.Theorem(error=Fraction(3, p), help=6, space=9, field_above=8),
    verifier=replayed,
    prover=lambda v, verifier, env, plan: verifier.send(PAIRS, {"item": v.index, "count": v.delta}),
)


@sipsim.adversary("miscounts")
def miscounts(briefing: sipsim.Briefing) -> sipsim.Strategy:
    return lambda verifier, env: verifier.send(PAIRS, [(0, 1), (1, 3), (3, 2)])


def with_roots(part: Any, count: int) -> sipsim.Part:
    """The polynomial plus one with this many roots in the field, all of them past the summed nodes."""
    field, nodes = part.spec.field, np.arange(len(part.table))
    error = np.ones(len(nodes), np.int64)
    for root in range(10, 10 + count):
        error = field.mul(error, horner(field, [-root, 1], nodes))
    return sipsim.Part(part.spec, field.add(part.table, error[:, None]))


def planting(count: int) -> sipsim.Adversary:
    def prepare(briefing: sipsim.Briefing) -> sipsim.Strategy:
        return rewriting(briefing.honest, lambda _, part: [with_roots(part, count)])

    return sipsim.adversary("fixed")(prepare)


@sipsim.adversary("moody")
def moody(briefing: sipsim.Briefing) -> sipsim.Strategy:
    """Plants 6 roots one time in five, and otherwise 1: 2 on average."""

    async def strategy(verifier: sipsim.ProverEndpoint, env: sipsim.ProverEnv) -> None:
        count = 6 if env.rng.random() < 0.2 else 1
        await rewriting(briefing.honest, lambda _, part: [with_roots(part, count)])(verifier, env)

    return strategy


def measure(scenario: dict[str, Any], prover: str | sipsim.Adversary, **keys: Any) -> Any:
    plugins = [REPLAY] if isinstance(prover, str) else [REPLAY, prover]
    provers = [prover if isinstance(prover, str) else prover.name]
    return sipsim.run(scenario | {"provers": provers, **keys}, plugins=plugins, jobs=1).results[0]


def main() -> None:
    one = {"protocol": "f2/annotated", "input": VECTOR, "params": {"h": 4}, "field": 1009}
    sums = {"protocol": "f2/sumcheck", "input": {"frequencies": [2, 1, 0, 1]}, "field": 251}
    replay = {"protocol": REPLAY.name, "input": {"frequencies": [1, 2, 0, 1]}, "field": 251}
    cases: list[tuple[str, dict[str, Any], Any, list[tuple[Any, float]]]] = [
        ("One polynomial", one, "plant-roots", [("plant-roots", 1)]),
        ("Sum-check", sums, "plant-roots", [("plant-roots", 1)]),
        ("A fingerprint in two coins", replay, miscounts, [(miscounts, 1)]),
        ("Roots that vary", one, moody, [(planting(6), 0.2), (planting(1), 0.8)]),
    ]
    for name, scenario, prover, mixture in cases:
        exact = sum(
            share * measure(scenario, fixed, trials="exact").error.estimate for fixed, share in mixture
        )
        found = [measure(scenario, prover, rare=True, seed=seed).rare for seed in range(SEEDS)]
        mean = statistics.fmean(rare.estimate for rare in found)
        covered = sum(rare.low <= exact <= rare.high for rare in found)
        print(
            f"| {name} | {scenario['field']} | {exact:.5f} | {mean:.5f} | {covered} of {SEEDS} |", flush=True
        )


if __name__ == "__main__":
    main()
