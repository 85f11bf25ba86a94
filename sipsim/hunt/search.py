"""The search for a false certificate on one input.

It keeps the best states met for each answer and set of failing checks. A turn takes one of those, preferring
the seldom tried, and makes a move against one defect. That usually breaks something else, such as a count
or a sorted copy, so the turn goes on to mend what it broke, without undoing itself.
"""

import math
import random
from collections.abc import Iterator
from typing import Any

import attrs

from sipsim.hunt.judging import ANSWER, Defect, Judge, State
from sipsim.hunt.moves import Cell, Experience, Move, Mover
from sipsim.hunt.sheets import Sheet, with_cell

_KEPT = 4  # states for each answer and set of failing checks
_CURIOSITY = 0.6  # what a doubling of the turns that such a set has had counts against it
_MENDING, _MISSES = 16, 4  # moves in one turn, and in a row that do not help
_STALE = 150  # proposals in a row that lead to nothing new, after which the search is over


@attrs.define
class _Niche:
    states: list[State]
    turns: int = 0


class Search:
    def __init__(self, judge: Judge, donors: list[Sheet], experience: Experience, rng: random.Random) -> None:
        self._judge, self._experience, self._rng = judge, experience, rng
        self._mover = Mover(experience, rng, donors, judge.stage.p)
        self._starts = list(reversed(donors))
        self._niches: dict[Any, _Niche] = {}
        self._seen: set[int] = set()
        self._stale = 0
        self.best: State | None = None  # with a wrong answer

    @property
    def over(self) -> bool:
        return self._stale > _STALE

    def turn(self) -> Iterator[State]:
        """Yields a state with a wrong answer, if it passes or is the first that only some one check stops."""
        if self._starts:
            start = self._try(self._starts.pop())
            if start is not None:
                yield from self._keep(start)
                if start.wrong:
                    yield from self._keep(self._mended(start, start, []))
            return
        if not self._niches:
            self._stale = _STALE + 1
            return
        niche = min(self._niches.values(), key=self._rank)
        niche.turns += 1
        state = self._rng.choice(niche.states)
        self._stale += 1
        if state.defects and (made := self._move(state, self._rng.choice(state.defects), [])):
            moved, move, helped = made
            if helped or (moved.wrong >= state.wrong and self._rng.random() < 0.3):
                moved = self._mended(moved, state, list(move.cells))
            if moved.wrong >= state.wrong:
                yield from self._keep(moved)

    def _rank(self, niche: _Niche) -> float:
        return niche.states[0].score + _CURIOSITY * math.log2(1 + niche.turns)

    def _try(self, sheet: Sheet) -> State | None:
        """None if the sheet has been tried."""
        if (name := hash(frozenset(sheet.items()))) in self._seen:
            return None
        self._seen.add(name)
        self._stale = 0
        return self._judge.state(sheet)

    def _move(self, state: State, defect: Defect, held: list[Cell]) -> tuple[State, Move, bool] | None:
        """The state after a move that leaves the held cells alone, and whether the defect has shrunk."""
        for _ in range(4):
            move = self._mover.propose(state, defect)
            if move and not any(cell in held for cell in move.cells):
                if moved := self._try(state.sheet | move.changes):
                    moved = self._interpolated(state, moved, defect, move)
                    helped = (
                        moved.wrong >= state.wrong
                        and moved.cost_of(defect.kind) < state.cost_of(defect.kind) - 1e-9
                    )
                    self._experience.learn(move, helped)
                    return moved, move, helped
        return None

    def _interpolated(self, state: State, moved: State, defect: Defect, move: Move) -> State:
        """If one cell has moved the defect but not removed it, try where a straight line says that it would."""
        if (
            len(move.cells) != 1
            or defect.ledger
            or not defect.by
            or (abs(defect.by) == 1 and not defect.keyed)
        ):
            return moved
        again = (d.by for d in moved.defects if (d.kind[:2], d.gap.row) == (defect.kind[:2], defect.gap.row))
        if (by := next(again, None)) is None or by == defect.by:
            return moved
        (key, row, column), p = move.cells[0], self._judge.stage.p
        old = state.sheet[key][row][column]
        step = move.changes[key][row][column] - old
        if not defect.keyed:
            value = old - (-step * defect.by) // (defect.by - by)
        elif (defect.by - by) % p:
            value = (old + step * defect.by * pow(defect.by - by, -1, p) + p // 2) % p - p // 2
            if abs(value) > 2**32:
                return moved
        else:
            return moved
        other = self._try(state.sheet | {key: with_cell(state.sheet[key], row, column, value)})
        return other if other and other.cost_of(defect.kind) < moved.cost_of(defect.kind) else moved

    def _mended(self, state: State, origin: State, held: list[Cell]) -> State:
        rng, best, misses = self._rng, state, 0
        for _ in range(_MENDING):
            if not state.defects or misses == _MISSES:
                break
            worse = [d for d in state.defects if state.cost_of(d.kind) > origin.cost_of(d.kind)]
            aims = (
                [d for d in worse if d.ledger]
                or worse
                or [d for d in state.defects if d.ledger and state is not best]
            )
            if origin is best and not worse:
                aims = state.defects
            if not aims:
                break
            misses += 1
            if made := self._move(state, rng.choice(aims), held):
                moved, move, helped = made
                if helped and (
                    moved.score < state.score or rng.random() < math.exp(state.score - moved.score)
                ):
                    state, misses = moved, 0
                    held += move.cells
                    best = min(state, best, key=lambda s: s.score)
        return best

    def _keep(self, state: State) -> Iterator[State]:
        failing = state.failing
        if state.wrong and (self.best is None or state.score < self.best.score):
            self.best = state
        niche = self._niches.get(name := (state.answer, failing, state.settled))
        if state.wrong and state.settled and (not failing or (len(failing) == 1 and niche is None)):
            yield state
        if not state.defects:
            return
        if niche is None:
            kin = [n.turns for (_, checks, _), n in self._niches.items() if checks == failing]
            self._niches[name] = _Niche([state], sum(kin) // 2 if failing != (ANSWER,) else 0)
        else:
            niche.states = sorted([state, *niche.states], key=lambda s: s.score)[:_KEPT]
