"""False guesses at the distances, in a memory that is honest."""

from collections.abc import Callable

import attrs

from adversaries.forgers.common.rehearsed import first_past
from protocols.parts import simulation
from sipsim import Briefing, Strategy, adversary

GUESS = "sssp/guess"


def _guessing(briefing: Briefing, check: str, at_zero: Callable[[int], bool]) -> Strategy:
    """Puts some vertices at distance 0, and the others out of reach."""
    guesses = [guess for v in range(briefing.data.n) for guess in (int(at_zero(v)), 0)]
    plan = attrs.evolve(briefing.plan, guesses=lambda _graph, _params: guesses)
    return first_past(
        briefing, check, [lambda verifier, env: simulation.prover(briefing.data, verifier, env, plan)]
    )


@adversary("nothing-reached", GUESS)
def nothing_reached(briefing: Briefing) -> Strategy:
    """Says that no vertex can be reached, not even the source."""
    return _guessing(briefing, "source-at-zero", lambda _v: False)


@adversary("source-alone", GUESS)
def source_alone(briefing: Briefing) -> Strategy:
    """Says that no other vertex can be reached from the source."""
    return _guessing(briefing, "no-shortcut", lambda v: bool(v == briefing.params["source"]))


@adversary("all-at-zero", GUESS)
def all_at_zero(briefing: Briefing) -> Strategy:
    """Says that every vertex is at distance 0. No arc offers less than that."""
    return _guessing(briefing, "has-parent", lambda _v: True)
