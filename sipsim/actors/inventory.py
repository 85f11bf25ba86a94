"""What the space meter finds, by the names that the verifier's code gives it."""

import dataclasses
from collections.abc import Coroutine, Iterator
from types import FrameType
from typing import Any

import attrs
import numpy as np

from sipsim.actors.meter import WORD, Meter, words
from sipsim.actors.verifier import Endpoint

_DEPTH = 5  # of attributes within attributes that are named
_PLAN = 3  # its place among a verifier's arguments
_TURNING = (Endpoint._next_table.__code__, Endpoint._hear_out.__code__)
_FEW = 8  # objects in a list that are named one by one


@attrs.frozen
class Holding:
    """A variable, or an attribute of one. Where it is numbers, `values` are the first of `length`."""

    name: str
    words: int
    values: list[int]
    length: int


@attrs.frozen
class Holdings:
    """`other` is what has no name in the protocol itself: the counters of the code that it calls, and temporaries."""

    named: list[Holding]
    plan: int
    other: int


class Inventory(Meter):
    """A meter that also lists what is held when the verifier first turns to the prover, and at the peak.

    `in_hand` has, for each part that it waited for, the short lists of numbers of the function that was to read it.
    """

    def __init__(self, most_values: int | None) -> None:
        super().__init__()
        self._most_values = most_values
        self.after_stream: Holdings | None = None
        self.at_peak: Holdings | None = None
        self.in_hand: list[list[list[int]]] = []

    def __call__(self, verifier: Coroutine[Any, Any, None], received: object) -> None:
        before = self.peak_bits
        super().__call__(verifier, received)
        chain = list(_awaited(verifier))
        waiting = bool(chain) and chain[-1].f_code is Endpoint._next_table.__code__
        turning = self.after_stream is None and any(frame.f_code in _TURNING for frame in chain)
        if not (waiting or turning or self.peak_bits > before):
            return
        frames = [_variables(frame) for frame in chain if not _is_runtime(frame)]
        if self.peak_bits > before:
            self.at_peak = self._list(frames, received, self.peak_bits // WORD, 0)
        if turning:
            self.after_stream = self._list(frames, None, words([verifier], []), self._most_values)
        if waiting:
            lists = (
                value for frame in frames[-1:] for value in frame.values() if isinstance(value, list | tuple)
            )
            self.in_hand.append([_numbers(value, None)[0] for value in lists if len(value) <= _FEW])

    def _list(self, frames: list[dict[str, Any]], received: object, total: int, most: int | None) -> Holdings:
        seen: dict[int, object] = {}
        own = [list(frame.items()) for frame in frames]
        plan = words([own[0].pop(_PLAN)[1]] if own and len(own[0]) > _PLAN else [], [], seen)
        variables = [
            (name, value)
            for depth, frame in enumerate(own)
            for name, value in frame
            if not (depth and (name == "self" or _is_slight(value)))
        ]
        named = [
            Holding(name, size, *_numbers(leaf, most))
            for variable in [*variables, ("the part in hand", received)]
            for name, leaf in _leaves(*variable, seen, _DEPTH)
            if (size := words([leaf], [], seen))
        ]
        rest = max(0, total - sum(holding.words for holding in named))
        return Holdings(named, min(plan, rest), rest - min(plan, rest))


def _awaited(coroutine: Any) -> Iterator[FrameType]:
    """The suspended functions, outermost first."""
    while (frame := getattr(coroutine, "cr_frame", None)) is not None:
        yield frame
        coroutine = coroutine.cr_await


def _is_runtime(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith(f"{__package__}.")


def _variables(frame: FrameType) -> dict[str, Any]:
    """Before Python 3.13 a frame keeps the dictionary that it is asked for, and the meter would count that."""
    variables = dict(kept := frame.f_locals)
    if type(kept) is dict:
        kept.clear()
    return variables


def _leaves(name: str, value: Any, seen: dict[int, object], depth: int) -> Iterator[tuple[str, Any]]:
    """The value, or else what it is made of."""
    parts = _parts(value) if depth and id(value) not in seen and words([value], []) else None
    if parts is None:
        yield name, value
        return
    seen[id(value)] = value
    for suffix, part in parts:
        yield from _leaves(name + suffix, part, seen, depth - 1)


def _parts(value: Any) -> list[tuple[str, Any]] | None:
    if attrs.has(type(value)):
        names = [field.name for field in attrs.fields(type(value))]
    elif dataclasses.is_dataclass(type(value)):
        names = [field.name for field in dataclasses.fields(value)]
    elif isinstance(value, list | tuple) and len(value) <= _FEW and not all(map(_is_number, value)):
        return [(f"[{i}]", entry) for i, entry in enumerate(value)]
    elif hasattr(value, "__dict__") and not callable(value) and not isinstance(value, int | np.ndarray):
        names = list(vars(value))
    else:
        return None
    return [(f".{name}", getattr(value, name, None)) for name in names]


def _is_slight(value: object) -> bool:
    """A counter or an argument, where it is a variable of code that the verifier calls."""
    if isinstance(value, str):
        return True
    return all(map(_is_number, value if isinstance(value, list | tuple) and len(value) <= 3 else [value]))


def _is_number(value: object) -> bool:
    return isinstance(value, int | np.integer | np.bool)


def _numbers(value: Any, most: int | None) -> tuple[list[int], int]:
    """The first of the integers that the value is, and how many there are."""
    if _is_number(value):
        value = [value]
    if isinstance(value, np.ndarray):
        value = value.flat
    elif not isinstance(value, list | tuple):
        return [], 0
    first = value[:most]
    return ([int(entry) for entry in first], len(value)) if all(map(_is_number, first)) else ([], 0)
