"""The sum of a polynomial of the frequencies."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import sipsim as sip
from protocols.parts.numbers.interval import Interval
from sipsim.options import list_of, whole
from sipsim.streams import Vector, Vectors, VectorSizes

_READS = Vectors()
_HIGHEST_DEGREE = 1000


def frequencies(vector: Vector) -> Counter[int]:
    """The final entries by plain counting, for truths."""
    counts: Counter[int] = Counter()
    for index, delta in zip(vector.index.tolist(), vector.delta.tolist(), strict=True):
        counts[index] += delta
    return counts


def _coefficients(value: Any) -> tuple[int, ...]:
    """At least one coefficient, and no zero in the highest place unless it is the only one."""
    coefficients = list(list_of(whole())(value))
    if not 1 <= len(coefficients) <= _HIGHEST_DEGREE + 1:
        raise sip.InputError(f"expected 1 to {_HIGHEST_DEGREE + 1:,} coefficients, constant first")
    while len(coefficients) > 1 and not coefficients[-1]:
        coefficients.pop()
    return tuple(coefficients)


def _truth(vector: Vector, params: sip.Params) -> int:
    items_with = Counter(frequencies(vector).values())
    items_with[0] += vector.universe - items_with.total()
    g: Sequence[int] = params["polynomial"]
    return sum(items * c * f**k for f, items in items_with.items() for k, c in enumerate(g))


def possible_sums(sizes: VectorSizes, polynomial: Sequence[int]) -> Interval:
    """Where the answer lies, by the public sizes."""
    low = high = polynomial[0] * sizes.universe
    for k, coefficient in enumerate(polynomial[1:], 1):
        term = coefficient * sizes.mass * sizes.peak ** (k - 1)
        ends = (term, -term if sizes.signed and k % 2 else 0)
        low, high = low + min(ends), high + max(ends)
    return Interval(low, high)


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    for example in _READS.examples(rng):
        yield sip.Example(example, {"polynomial": [2, -3, 0, 1]})
    for polynomial in ([5], [0, -1], [0, 0, 1, 0]):
        yield sip.Example({"frequencies": [2, 0, -1, 3, 0]}, {"polynomial": polynomial})


FREQUENCY_SUM = sip.Problem(
    name="frequency-sum",
    question="What is the sum, over every item of the universe, of a given polynomial of its frequency?",
    reads=_READS,
    params=(sip.Param("polynomial", "integer coefficients, constant first", _coefficients),),
    truth=_truth,
    examples=_examples,
    growing=lambda step: sip.Example(_READS.growing(step), {"polynomial": [1, 0, 0, 1]}),
)
