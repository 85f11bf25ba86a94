"""Costs in words, as theorems and the course count them: measured, and on from there by the theorem."""

from collections.abc import Callable

import attrs

from sipsim.views import summary, words
from sipsim.views.sweep import Json, Sweep, size, varies


def help_words(result: Json) -> float:
    """Results that were stored without this count give their bits in elements of the field."""
    counted = result["cost"].get("help_words")
    return float(max(1, counted or summary.help_bits(result) / (result["field"] - 1).bit_length()))


def space_words(result: Json) -> float:
    return float(max(1, words.space_words(result["cost"]["verifier_bits"])))


def overhead(result: Json) -> float:
    """The words that the verifier was found to hold beyond its theorem's: the plan, counters and temporaries."""
    return float(max(0, space_words(result) - result["declared"]["space_words"]))


@attrs.frozen
class Point:
    """`line` is the lower bound's formula at this size, where the problem has one."""

    size: float
    help: float
    space: float
    line: float | None


def by_theorem(result: Json, extra: float) -> list[Point]:
    """From this result's own size on, with so many words of space added."""
    points = (result.get("curve") or {}).get("points", ())
    return [
        Point(float(n), float(max(1, help_)), max(1.0, space + extra), line and float(line))
        for n, help_, space, line in points
        if n and max(help_, space) < 1e100
    ]


def formula(floor: Json) -> str:
    return words.shortened(floor["formula"], 40).replace("^2", "²")


def extent(sweep: Sweep, results: list[Json]) -> tuple[str, str, Callable[[Json], float]] | None:
    """The swept key that makes the input grow, the name of its axis, and a result's place on that."""
    for key in sweep.numeric():
        sized = key.startswith("input.") and varies(results, lambda r: r["sizes"])
        if sized and all((sweep.number(r, key) or 0) > 0 for r in results):
            return key, sweep.heading(key), lambda r: sweep.number(r, key) or 1  # noqa: B023
    inputs = [key for key in sweep.keys if key.split(".")[0] == "input"]
    names = {sized and sized[0] for sized in map(size, results)}
    if inputs and len(names) == 1 and varies(results, size):
        return inputs[0], str(names.pop()), lambda r: max(1, (size(r) or ("", 1))[1])
    return None
