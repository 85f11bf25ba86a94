"""Provers whose memory lies once. They attack any scheme made by `simulation`; see `forgers_for`."""

import abc
import contextlib
from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.forgers.common.rehearsed import TRIES, first_past
from adversaries.forgers.common.replay import hidden_edge
from protocols.parts import simulation
from protocols.parts.fingerprints.memory_checking import FIRST, Fault, Machine, RealMemory
from sipsim import Adversary, Briefing, NotApplicable, ProverEndpoint, ProverEnv, Strategy, adversary
from sipsim.algebra import Array

__all__ = ["forgers_for"]

SIMULATIONS = ("sssp/memory", "sssp/guess", "apsp/memory")


class _Liar(RealMemory, abc.ABC):
    """Honest, but for the first read from the time `after` on at which its lie makes a difference."""

    def __init__(self, machine: Machine, after: int) -> None:
        super().__init__(machine)
        self.after: int | None = after
        self.overwritten: dict[int, int] = {}  # for each cell, the number of the access that last changed it

    async def access(self, address: int, new: int | None) -> int:
        if new is None and self.after is not None and self.now >= self.after and address in self.overwritten:
            self.after = None
            return await self.lie(address, self.overwritten[address])
        number, old = self.now - FIRST, await super().access(address, new)
        if new not in (None, old):
            self.overwritten[address] = number
        return old

    @abc.abstractmethod
    async def lie(self, address: int, change: int) -> int:
        """Serve a read of a cell that access number `change` last changed."""


class _Stale(_Liar):
    async def lie(self, address: int, change: int) -> int:
        self.values[address], self.times[address] = self.found_values[change], self.found_times[change]
        return await self.access(address, None)


class _Relabelled(_Stale):
    async def lie(self, address: int, change: int) -> int:
        present = self.values[address], self.times[address]
        stale = await super().lie(address, change)
        self.found_times[change] = self.times[address]  # the write now seems to have come after this read
        self.values[address], self.times[address] = present
        return stale


class _Reborn(_Liar):
    first_life: tuple[tuple[int, int, int], ...] = ()

    async def lie(self, address: int, change: int) -> int:
        self.first_life = ((address, self.values[address], self.times[address]),)
        self.values[address] = self.times[address] = 0
        return await self.access(address, None)

    def touched(self) -> Array:
        return np.array(sorted([*super().touched().tolist(), *map(list, self.first_life)]))


class _Lazy(_Liar):
    async def lie(self, address: int, change: int) -> int:
        raise Fault("the prover stops here")


def _lying(briefing: Briefing, liar: type[_Liar], check: str) -> Strategy:
    plan, arcs = briefing.plan, briefing.data.final
    if not isinstance(plan, simulation.Plan):
        raise NotApplicable("the protocol is not a simulation")
    accesses = next(len(part.table) for part in briefing.script if part.spec.label == "accesses")

    def at(after: int) -> Strategy:
        async def strategy(verifier: ProverEndpoint, _env: ProverEnv) -> None:
            cells = liar(plan.machine(), after)
            with contextlib.suppress(Fault):
                await simulation.run(plan, arcs, cells)
            await simulation.send(verifier, plan, arcs, cells)

        return strategy

    def candidates() -> Iterator[Strategy]:
        """The last reads often fetch the answer. Failing those, any."""
        for back in (1, 2, 4, 8, *(1 + briefing.rng.permutation(accesses)[:TRIES]).tolist()):
            yield at(FIRST + accesses - back)

    return first_past(briefing, check, candidates())


@adversary("stale-read", *SIMULATIONS)
def stale_read(briefing: Briefing) -> Strategy:
    """Answers one read with what the cell held before its last change, and the true time of that."""
    return _lying(briefing, _Stale, "memory-consistent")


@adversary("relabelled-times", *SIMULATIONS)
def relabelled_times(briefing: Briefing) -> Strategy:
    """Answers one read with a stale value, and relabels times so that the fingerprints still agree.

    The write that replaced the value is said to have found it as this later read left it.
    """
    return _lying(briefing, _Relabelled, "reads-are-older")


@adversary("swept-twice", *SIMULATIONS)
def swept_twice(briefing: Briefing) -> Strategy:
    """Lets a cell start again from zero, and accounts for both of its lives in the closing sweep."""
    return _lying(briefing, _Reborn, "sweep-increases")


@adversary("cut-short", *SIMULATIONS)
def cut_short(briefing: Briefing) -> Strategy:
    """Stops in the middle of the run, and sweeps the memory honestly as it stands."""
    return _lying(briefing, _Lazy, "run-fits")


def forgers_for(protocol: str) -> tuple[Adversary, ...]:
    """One forger for each of the five checks of a user's simulation. Give each a top-level name."""
    forgers = hidden_edge, stale_read, relabelled_times, swept_twice, cut_short
    return tuple(attrs.evolve(forger, protocols=(protocol,)) for forger in forgers)
