"""Edits to a sheet, aimed at one defect. Which kinds of edit mend which kinds of defect is learnt on the way."""

import random
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from sipsim.hunt.judging import Defect, State
from sipsim.hunt.ledgers import Entry
from sipsim.hunt.rehearsal import Step
from sipsim.hunt.sheets import Key, Row, Rows, Sheet, with_cell

Tactic: TypeAlias = tuple[Any, ...]
Cell: TypeAlias = tuple[Key, int, int]

_OF_A_COLUMN = {
    "towards": 0.3,
    "against": 0.3,
    "step": 0.3,
    "any": 0.25,
    "quote": 0.1,
    "whole": 0.1,
    "rename": 0.06,
}
_OF_A_LIST = {
    "delete": 0.3,
    "insert": 0.3,
    "copy": 0.15,
    "swap": 0.1,
    "sort": 0.06,
    "borrow": 0.3,
    "cut": 0.06,
}


class Move(NamedTuple):
    changes: Sheet
    tactics: Sequence[Tactic] = ()
    cells: Sequence[Cell] = ()  # that were set, if no row has moved


class Experience:
    """How often each tactic has helped."""

    def __init__(self) -> None:
        self._counts: dict[Tactic, list[float]] = {}

    def promise(self, tactic: Tactic, prior: float) -> float:
        helped, tried = self._counts.get(tactic, (0, 0))
        return (helped + prior) / (tried + 1)

    def learn(self, move: Move, helped: bool) -> None:
        for tactic in move.tactics:
            counts = self._counts.setdefault(tactic, [0, 0])
            counts[:] = 0.97 * counts[0] + helped, 0.97 * counts[1] + 1


class Mover:
    """`donors` are honest proofs of other inputs, whose rows and parts may be borrowed."""

    def __init__(self, experience: Experience, rng: random.Random, donors: list[Sheet], p: int) -> None:
        self._experience, self._rng, self._donors, self._p = experience, rng, donors, p

    def propose(self, state: State, defect: Defect) -> Move | None:
        rng = self._rng
        if defect.ledger and rng.random() < 0.8 and (move := self._for_a_tuple(state, defect)):
            return move
        options: list[tuple[Tactic, float, Any]] = []
        for i in state.editable:
            if i <= defect.step:
                step = state.steps[i]
                kind, near = (defect.kind, step.key[0]), 1.5 if i == defect.step else 1
                for column, (_, size, _) in enumerate(step.spec.layout.columns if step.rows else ()):
                    if size > 1:
                        options += [((kind, column, how), near * x, i) for how, x in _OF_A_COLUMN.items()]
                if step.spec.count.stop > 2 or len(step.spec.count) > 1:
                    options += [((kind, None, how), near * x, i) for how, x in _OF_A_LIST.items()]
        for tactic, i in self._choose(options, 6):
            _, column, how = tactic
            edit = self._of_a_list if column is None else self._of_a_column
            move = edit(state, state.steps[i], defect, column, how)
            if move and any(state.sheet[key] != rows for key, rows in move.changes.items()):
                return move._replace(tactics=(tactic,))
            self._experience.learn(Move({}, (tactic,)), False)
        return None

    def _choose(self, options: list[tuple[Tactic, float, Any]], count: int = 1) -> list[tuple[Tactic, Any]]:
        promise = self._experience.promise
        weights = [promise(tactic, prior) ** 2 for tactic, prior, _ in options]
        return (
            [(tactic, what) for tactic, _, what in self._rng.choices(options, weights, k=count)]
            if options
            else []
        )

    # A tuple is left over in a fingerprint. The ledger says which rows to look at.

    def _for_a_tuple(self, state: State, defect: Defect) -> Move | None:
        assert defect.ledger and defect.item is not None and defect.by
        item, count, ledger = defect.item, defect.by, defect.ledger
        mine = [e for e in ledger.entries if e.item == item and e.step in state.editable]
        missing = [
            other for other, n in ledger.left_over.items() if n * count < 0 and len(other) == len(item)
        ]
        options: list[tuple[Tactic, float, Any]] = []
        if missing:
            other = min(
                missing,
                key=lambda o: sum(a != b for a, b in zip(item, o, strict=True)) + 1.5 * self._rng.random(),
            )
            place = self._rng.choice([k for k, (a, b) in enumerate(zip(item, other, strict=True)) if a != b])
            theirs = [e for e in ledger.entries if e.item == other and e.step in state.editable]
            for entries, by, sign in (
                (mine, other[place] - item[place], count),
                (theirs, item[place] - other[place], -count),
            ):
                entries = [entry for entry in entries if entry.times * sign > 0]
                for entry in entries[:3]:
                    options += [
                        (t, x, ("turn", (entries, entry, place, by, shift)))
                        for t, x, shift in self._turnings(state, entry, place, by)
                    ]
        for entry in mine[:4]:
            options += self._recountings(state, entry, count)
        options += self._creations(state, defect)
        for tactic, (how, what) in self._choose(options):
            if how == "turn":
                return self._turn(state, tactic, *what)
            if how == "shift":
                return _shifted(state, [what], [tactic])
            step, row = what
            if how == "create":
                return Move({step.key: self._with_row(step, self._row_like(step, item, row))}, (tactic,))
            rows = (
                step.rows[:row] + step.rows[row + 1 :]
                if how == "delete"
                else step.rows[: row + 1] + step.rows[row:]
            )
            return Move({step.key: rows}, (tactic,))
        return None

    def _row_of(self, step: Step, entry: Entry) -> int | None:
        if entry.row is not None and self._rng.random() < 0.9:
            return entry.row if entry.row < len(step.rows) else None
        return self._resembling(step.rows, entry.item) if step.rows else None

    def _resembling(self, rows: Sequence[Row], item: Row) -> int:
        fits = [
            sum([x == i or x in row for x in item]) + 1.2 * self._rng.random() for i, row in enumerate(rows)
        ]
        return fits.index(max(fits))

    def _turnings(self, state: State, entry: Entry, place: int, by: int) -> list[tuple[Tactic, float, Any]]:
        """Cells of the entry's row that may be where this place of its tuple comes from."""
        step = state.steps[entry.step]
        if (row := self._row_of(step, entry)) is None:
            return []
        options = []
        for column, (value, (start, size, _)) in enumerate(
            zip(step.rows[row], step.spec.layout.columns, strict=True)
        ):
            offset = entry.item[place] - value
            for sign in (1, -1) if offset else (1,):
                if start <= value + sign * by < start + size:
                    tactic = (
                        step.key[0],
                        entry.site,
                        place,
                        column,
                        offset if abs(offset) < 2 and sign > 0 else (sign,),
                    )
                    prior = 0.7 if not offset else 0.2 if abs(offset) < 2 and sign > 0 else 0.08
                    options.append((tactic, prior, ((step.key, row, column), sign * by)))
        return options

    def _turn(
        self,
        state: State,
        tactic: Tactic,
        entries: list[Entry],
        entry: Entry,
        place: int,
        by: int,
        shift: Any,
    ) -> Move:
        """Turn one entry into the missing tuple, or all those like it at once."""
        shifts, tactics = [shift], [tactic]
        if len(entries) > 1 and self._rng.random() < 0.7:
            for other in entries:
                if other is not entry and (options := self._turnings(state, other, place, by)):
                    best = max(options, key=lambda option: self._experience.promise(*option[:2]))
                    if all(best[2][0] != cell for cell, _ in shifts):
                        shifts.append(best[2])
        return _shifted(state, shifts, tactics)

    def _recountings(self, state: State, entry: Entry, count: int) -> list[tuple[Tactic, float, Any]]:
        step = state.steps[entry.step]
        if (row := self._row_of(step, entry)) is None:
            return []
        site, options = (step.key[0], entry.site), list[tuple[Tactic, float, Any]]()
        for column, (value, (start, size, _)) in enumerate(
            zip(step.rows[row], step.spec.layout.columns, strict=True)
        ):
            for sign in (1, -1):
                if abs(value) == abs(entry.times) and sign * value == entry.times:
                    if start <= value - sign * count < start + size:
                        options.append(
                            (
                                (site, "times", column, sign),
                                0.5,
                                ("shift", ((step.key, row, column), -sign * count)),
                            )
                        )
        if entry.times * count > 0 and len(step.rows) - 1 in step.spec.count:
            options.append(((site, "delete"), 0.5, ("delete", (step, row))))
        if entry.times * count < 0 and len(step.rows) + 1 in step.spec.count:
            options.append(((site, "copy"), 0.3, ("copy", (step, row))))
        return options

    def _creations(self, state: State, defect: Defect) -> list[tuple[Tactic, float, Any]]:
        steps = [state.steps[i] for i in state.editable if i <= defect.step]
        return [
            ((defect.kind, step.key[0], "create", shift), 0.3, ("create", (step, shift)))
            for step in steps
            if len(step.rows) + 1 in step.spec.count
            for shift in range(min(3, len(step.spec.layout.columns) - len(defect.item or ()) + 1))
        ]

    def _row_like(self, step: Step, item: Row, shift: int) -> Row:
        """A known row, with the tuple written into it from this column on."""
        rows = [*step.rows, *(row for donor in self._donors for row in donor.get(step.key, ()))]
        exact = [row for row in rows if row[shift : shift + len(item)] == item]
        row = self._rng.choice(exact or rows or [(0,) * len(step.spec.layout.columns)])
        return (*row[:shift], *item, *row[shift + len(item) :])

    def _with_row(self, step: Step, row: Row) -> Rows:
        """In its place, if the list is in order."""
        rows = step.rows
        in_order = list(rows) == sorted(rows) and self._rng.random() < 0.8
        place = sum(other < row for other in rows) if in_order else self._rng.randint(0, len(rows))
        return (*rows[:place], row, *rows[place:])

    # Any other defect.

    def _row_for(self, step: Step, defect: Defect) -> int:
        rng, rows, gap = self._rng, len(step.rows), defect.gap
        if defect.item is not None and rng.random() < 0.6:
            return self._resembling(step.rows, defect.item)
        if gap.rows in (rows, rows - 1) and gap.rows and rng.random() < 0.8:
            return min(rows - 1, max(0, gap.row + rng.choice((0, 0, 0, 0, -1, 1))))
        return rng.randrange(rows)

    def _of_a_column(self, state: State, step: Step, defect: Defect, column: int, how: str) -> Move | None:
        rng, (start, size, _) = self._rng, step.spec.layout.columns[column]
        row = self._row_for(step, defect)
        old = step.rows[row][column]
        if how == "whole":
            return self._whole_column(step, column, old)
        if how in ("towards", "against"):
            by = defect.by or rng.choice((1, -1))
            by = by if abs(by) == 1 or rng.random() < 0.7 else by // abs(by)
            new = old + (by if how == "towards" else -by)
        elif how == "quote":
            new = rng.choice(defect.item or (defect.gap.left or 0, defect.gap.right or 0))
        elif how == "step":
            new = old + rng.choice((1, -1) if old > start else (1,))
        else:
            new = self._any(state, old, start, size)
        if (start, size) == (0, self._p):
            new %= self._p
        if not start <= new < start + size:
            return None
        if how == "rename":
            return self._renamed(state, (start, size), old, new)
        return Move({step.key: with_cell(step.rows, row, column, new)}, (), ((step.key, row, column),))

    def _any(self, state: State, old: int, start: int, size: int) -> int:
        rng, p = self._rng, self._p
        if size <= 6:
            return start + (old - start + rng.randrange(1, size)) % size
        rows = state.steps[rng.choice(state.editable)].rows
        other = rng.choice(rng.choice(rows)) if rows else 1
        near = [0, -old, 2 * old, old // 2, other, -other, old + other, old - other, rng.randint(-3, 6)]
        far = [start, start + size - 1, start + rng.randrange(size), old + p, old - p, old + p - 1]
        values = [x for x in (near if rng.random() < 0.75 else far) if x != old and start <= x < start + size]
        return rng.choice(values or [start])

    def _whole_column(self, step: Step, column: int, pivot: int) -> Move:
        rng, old = self._rng, [row[column] for row in step.rows]
        borrowed = [row[column] for row in rng.choice(self._donors).get(step.key, ()) if column < len(row)]
        new = rng.choice(
            [
                [0] * len(old),
                [pivot] * len(old),
                [x + 1 for x in old],
                [x - 1 for x in old],
                [x + (x >= pivot) for x in old],
                [x - (x >= pivot) for x in old],
                [-x for x in old],
                [2 * x for x in old],
                borrowed + old[len(borrowed) :],
            ]
        )
        return Move(
            {
                step.key: tuple(
                    (*r[:column], x, *r[column + 1 :]) for r, x in zip(step.rows, new, strict=False)
                )
            }
        )

    def _renamed(self, state: State, within: tuple[int, int], old: int, new: int) -> Move:
        """One value for another, in all the columns with this range, or in about half of them."""
        changes, share = {}, self._rng.choice((1, 0.5))
        for step in (state.steps[i] for i in state.editable):
            alike = [c[:2] == within and self._rng.random() < share for c in step.spec.layout.columns]
            if any(alike):
                changes[step.key] = tuple(
                    tuple(new if x == old and it else x for x, it in zip(row, alike, strict=True))
                    for row in step.rows
                )
        return Move(changes)

    def _of_a_list(self, _state: State, step: Step, defect: Defect, _column: None, how: str) -> Move | None:
        rng, rows, count = self._rng, step.rows, step.spec.count
        borrowed = rng.choice(self._donors).get(step.key, ())
        if how == "borrow":
            return Move({step.key: borrowed})
        if how == "insert":
            if len(rows) + 1 not in count:
                return None
            known = rng.choice(borrowed or rows or [()])
            if len(known) != len(step.spec.layout.columns) or rng.random() < 0.3:
                known = tuple(
                    max(start, min(0, start + size - 1)) + rng.randrange(min(size, 4))
                    for start, size, _ in step.spec.layout.columns
                )
            return Move({step.key: self._with_row(step, known)})
        if not rows:
            return None
        one, other, edited = self._row_for(step, defect), rng.randrange(len(rows)), list(rows)
        if how == "delete" and len(rows) - 1 in count:
            del edited[one]
        elif how == "cut" and one in count:
            del edited[one:]
        elif how == "copy":
            edited[other : other + (len(rows) + 1 not in count)] = [rows[one]]
        elif how == "swap" and rng.random() < 0.5:
            edited[one], edited[other] = rows[other], rows[one]
        elif how == "swap":
            edited.insert(other, edited.pop(one))
        elif how == "sort":
            edited.sort()
        return Move({step.key: tuple(edited)})


def _shifted(state: State, shifts: list[tuple[Cell, int]], tactics: list[Tactic]) -> Move:
    changes: Sheet = {}
    for (key, row, column), by in shifts:
        rows = changes.get(key, state.sheet[key])
        changes[key] = with_cell(rows, row, column, rows[row][column] + by)
    return Move(changes, tactics, [cell for cell, _ in shifts])
