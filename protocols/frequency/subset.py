"""Whether one multiset is contained in another."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from protocols.frequency.frequency_sum import frequencies
from protocols.parts.numbers.indicator import Indicator
from protocols.parts.numbers.interval import Interval
from sipsim.algebra import Array
from sipsim.streams import Pair, Pairs, PairSizes, Vector, Vectors

_READS = Pairs(Vectors(signed=False))


def _truth(pair: Pair[Vector], _params: sip.Params) -> bool:
    return frequencies(pair.a) <= frequencies(pair.b)


def b_less_a(updates: sip.Block | Pair[Vector]) -> Array:
    """The deltas, as updates to b - a."""
    return np.where(updates.side, updates.delta, -updates.delta)


def negative(sizes: PairSizes) -> Indicator:
    """The polynomial that picks out the negative entries of b - a, by the public sizes."""
    return Indicator(Interval(-sizes.a.peak, sizes.b.peak), (range(-sizes.a.peak, 0),))


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    b = rng.integers(3, size=9)
    yield sip.Example(
        {"a": {"frequencies": (b // 2).tolist()}, "b": {"frequencies": b.tolist()}, "churn": 0.5}
    )
    yield sip.Example({"a": {"items": [1, 4, 6]}, "b": {"items": [0, 1, 2, 6, 7]}})
    yield sip.Example({"a": {"items": [2, 2, 2]}, "b": {"items": [0, 2]}})  # short by two, not by one
    yield sip.Example({"a": {"items": [1]}, "b": {"items": []}})
    yield sip.Example({"a": {"items": []}, "b": {"items": [3, 3]}})
    yield from map(sip.Example, _READS.examples(rng))


SUBSET = sip.Problem(
    name="subset",
    question="Does the multiset b hold every item at least as often as the multiset a does?",
    reads=_READS,
    truth=_truth,
    examples=_examples,
)
