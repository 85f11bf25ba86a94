"""Counting the items that have given frequencies."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import sipsim as sip
from protocols.frequency.frequency_sum import frequencies
from sipsim.options import list_of, whole
from sipsim.streams import Vector, Vectors

_READS = Vectors()


def _values(given: Any) -> tuple[int, ...]:
    return tuple(sorted(set(list_of(whole())(given))))


def _truth(vector: Vector, params: sip.Params) -> int:
    counts, wanted = frequencies(vector), set(params["values"])
    unseen = vector.universe - len(counts)
    return sum(count in wanted for count in counts.values()) + unseen * (0 in wanted)


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    for values in ([1], [0], [-1, 0, 3], [], [7]):
        yield sip.Example({"frequencies": [2, 0, -1, 3, 0, 1, 1]}, {"values": values})
    for example in _READS.examples(rng):
        yield sip.Example(example, {"values": [0, 2]})


INVERSE_FREQUENCY = sip.Problem(
    name="inverse-frequency",
    question="How many items of the universe have one of the given frequencies?",
    reads=_READS,
    params=(sip.Param("values", "the frequencies that count; 0 counts the absent items", _values),),
    truth=_truth,
    examples=_examples,
    growing=lambda step: sip.Example(_READS.growing(step), {"values": [1, 2]}),
)
