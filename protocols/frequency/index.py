"""One entry of a vector, asked for when the stream has ended.

A verifier that knew the index sooner would need one counter and no help. So whatever a protocol keeps of
the stream must not depend on it.
"""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from protocols.frequency.frequency_sum import frequencies
from protocols.parts.numbers.interval import Interval
from sipsim.options import whole
from sipsim.streams import Vector, Vectors, VectorSizes

_READS = Vectors()


def _within(index: int, vector: Vector) -> int:
    if index >= vector.universe:
        raise sip.InputError(f"the vector has no index {index:,}: its last is {vector.universe - 1:,}")
    return index


def _truth(vector: Vector, params: sip.Params) -> int:
    return frequencies(vector)[params["index"]]


def possible_entries(sizes: VectorSizes) -> Interval:
    """Where the answer lies, by the public sizes."""
    return Interval.up_to(sizes.peak, sizes.signed)


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    yield sip.Example({"items": [5, 1, 5, 7, 0, 5]}, {"index": 5})
    yield sip.Example({"frequencies": [1, 0, 3, 0, 2, 2, -3]}, {"index": 6})
    for number, example in enumerate(_READS.examples(rng)):
        yield sip.Example(example, {"index": max(0, 5 - number)})


INDEX = sip.Problem(
    name="index",
    question="What is the vector's entry at an index that is known only after the stream?",
    reads=_READS,
    params=(sip.Param("index", "the entry that is asked for, from 0", whole(0), resolve=_within, late=True),),
    truth=_truth,
    examples=_examples,
    growing=lambda step: sip.Example(_READS.growing(step), {"index": 37}),
    lower_bound="Chakrabarti, Cormode, McGregor, Theorem 3.1, as cited by Cormode, Mitzenmacher, Thaler",
)
