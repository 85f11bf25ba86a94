"""What the space meter finds, by the names that the verifier's code gives it."""

import dataclasses
from collections.abc import Coroutine, Iterator
from typing import Any

import attrs
import numpy as np

from sipsim.actors.meter import WORD, Meter, words
from sipsim.actors.verifier import Endpoint

_DEPTH = 5  # of attributes within attributes that are named
_PLAN = 3  # its place among a verifier's arguments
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
    """A meter that also lists what is held when the verifier first turns to the prover, and at the peak."""

    def __init__(self, most_values: int | None) -> None:
        super().__init__()
        self._most_values = most_values
        self.after_stream: Holdings | None = None
        self.at_peak: Holdings | None = None

    def __call__(self, verifier: Coroutine[Any, Any, None], received: object) -> None:
        before = self.peak_bits
        super().__call__(verifier, received)
        if self.peak_bits == before and self.after_stream is not None:
            return
        frames, listening = _frames(verifier)
        if self.peak_bits > before:
            self.at_peak = self._list(frames, received, self.peak_bits // WORD, 0)
        if listening and self.after_stream is None:
            self.after_stream = self._list(frames, None, words([verifier], []), self._most_values)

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


def _frames(coroutine: Any) -> tuple[list[dict[str, Any]], bool]:
    """The variables of the protocol's suspended functions, outermost first; and whether they await the prover."""
    frames, listening = [], False
    while (frame := getattr(coroutine, "cr_frame", None)) is not None:
        variables = dict(live := frame.f_locals)
        if (
            type(live) is dict
        ):  # before Python 3.13 the frame keeps this copy, which the meter would then count
            live.clear()
        if not frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
            frames.append(variables)
        listening |= isinstance(variables.get("self"), Endpoint)
        coroutine = coroutine.cr_await
    return frames, listening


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
