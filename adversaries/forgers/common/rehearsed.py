"""Sending a false certificate, and finding one by trying candidates on coins of the forger's own."""

import itertools
from collections.abc import Awaitable, Callable, Iterable, Iterator
from typing import Any, TypeVar

import attrs
import numpy as np

from adversaries.roots import planting
from sipsim import Adversary, Briefing, NotApplicable, Outcome, Part, ProverEndpoint, ProverEnv, Strategy
from sipsim.streams import Graph

T = TypeVar("T")
TRIES = 40
MARKS = ("tree", "used", "matched", "flow")  # columns of a replay that pick out the edges of a solution


def sending(send: Callable[..., Awaitable[None]], *arguments: Any) -> Strategy:
    """The strategy that calls a protocol's own `send(verifier, *arguments)`."""
    return lambda verifier, _env: send(verifier, *arguments)


def reciting(parts: list[Part]) -> Strategy:
    async def strategy(verifier: ProverEndpoint, _env: ProverEnv) -> None:
        for part in parts:
            await verifier.send_part(part)

    return strategy


def first(candidates: Iterable[T], lacking: str) -> T:
    for candidate in candidates:
        return candidate
    raise NotApplicable(lacking)


def fooling(briefing: Briefing, check: str, candidate: Strategy) -> list[Part] | None:
    """What the candidate sends, if that fools a verifier without this check."""
    trial = briefing.rehearse(candidate, skip_checks=[check])
    if trial.outcome is not Outcome.FOOLED:
        return None
    return [event.frame.part() for event in trial.transcript.sent("prover")]


def first_past(briefing: Briefing, check: str, candidates: Iterable[Strategy]) -> Strategy:
    """The first candidate that proves a wrong answer, with nothing but this check in its way."""
    for candidate in itertools.islice(candidates, TRIES):
        if (parts := fooling(briefing, check, candidate)) is not None:
            return reciting(parts)
    raise NotApplicable(f"no false proof was found here that only {check!r} would stop")


def planted(blunt: Adversary) -> Adversary:
    """The forger whose false sum is stopped by the last evaluation, where the blunt one's is by the sum."""
    hiding = "It plants roots to hide the false sum, and wins if the verifier picks one."
    return attrs.evolve(
        blunt,
        name=f"{blunt.name}-planted",
        idea=f"{blunt.idea} {hiding}",
        prepare=lambda briefing: planting(blunt.prepare(briefing)),
    )


def without(edges: Graph, rows: Any) -> Graph:
    return edges.take(np.delete(np.arange(len(edges)), rows))


def one_edge_less(briefing: Briefing) -> Iterator[tuple[int, Graph]]:
    """Rows of the final graph, each with the graph that lacks it. Those of the honest solution come first."""
    edges: Graph = briefing.data.final
    priority = briefing.rng.random(len(edges))
    for part in briefing.script:
        for column, name in enumerate(part.spec.columns):
            if name in MARKS and len(part.table) == len(edges):
                priority -= part.table[:, column] > 0
    for row in np.argsort(priority)[:TRIES].tolist():
        yield row, without(edges, row)


def with_cells(part: Part, row: int, **values: int) -> Part:
    """The part with some columns of one record changed."""
    table = part.table.copy()
    for name, value in values.items():
        table[row, list(part.spec.columns).index(name)] = value
    return Part(part.spec, table)
