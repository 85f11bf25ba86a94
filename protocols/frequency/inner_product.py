"""The inner product of two vectors."""

import sipsim as sip
from protocols.frequency.frequency_sum import frequencies
from protocols.parts.numbers.interval import Interval
from sipsim.streams import Pair, Pairs, PairSizes, Vector, Vectors

_READS = Pairs(Vectors())


def _truth(pair: Pair[Vector], _params: sip.Params) -> int:
    b = frequencies(pair.b)
    return sum(count * b[item] for item, count in frequencies(pair.a).items())


def possible_products(sizes: PairSizes) -> Interval:
    """Where the answer lies, by the public sizes."""
    a, b = sizes.a, sizes.b
    return Interval.up_to(min(a.mass * b.peak, a.peak * b.mass), a.signed or b.signed)


INNER_PRODUCT = sip.Problem(
    name="inner-product",
    question="What is the inner product of vectors a and b? For sets it is the size of their intersection.",
    reads=_READS,
    truth=_truth,
    examples=[
        _READS,
        {"a": {"items": [0, 2, 4]}, "b": {"items": [1, 3]}},
        {"a": {"frequencies": [2, -3, 1]}, "b": {"frequencies": [1, 3, 0, 7]}},
    ],
)
