"""What the forgers of the polynomial schemes share: sending a false certificate, bluntly or with planted roots."""

from collections.abc import Awaitable, Callable, Iterable
from typing import Any, TypeVar

import attrs

from adversaries.roots import planting
from sipsim import Adversary, NotApplicable, Strategy
from sipsim.streams import Graph

T = TypeVar("T")


def sending(send: Callable[..., Awaitable[None]], graph: Graph, plan: Any, *certificate: Any) -> Strategy:
    """The protocol's own `send`, which proves each sum truthfully for whatever certificate it is given."""
    return lambda verifier, env: send(graph, verifier, env.field, plan, *certificate)


def first(candidates: Iterable[T], lacking: str) -> T:
    for candidate in candidates:
        return candidate
    raise NotApplicable(lacking)


def planted(blunt: Adversary) -> Adversary:
    """The forger whose false sum is stopped by the last evaluation, where the blunt one's is by the sum."""
    hiding = "It plants roots to hide the false sum, and wins if the verifier picks one."
    return attrs.evolve(
        blunt,
        name=f"{blunt.name}-planted",
        idea=f"{blunt.idea} {hiding}",
        prepare=lambda briefing: planting(blunt.prepare(briefing)),
    )
