"""Whether two vectors are equal."""

import sipsim as sip
from protocols.frequency.frequency_sum import frequencies
from sipsim.streams import Pair, Pairs, Vector, Vectors

_READS = Pairs(Vectors())


def _truth(pair: Pair[Vector], _params: sip.Params) -> bool:
    return frequencies(pair.a) == frequencies(pair.b)


EQUALITY = sip.Problem(
    name="equality",
    question="Are the vectors a and b equal?",
    reads=_READS,
    truth=_truth,
    examples=[
        {"a": {"items": [0, 2, 2, 5]}, "b": {"items": [2, 5, 0, 2]}},
        {"a": {"items": [3]}, "b": {"items": [1]}},  # X^3 - X has three roots in every field
        {"a": {"frequencies": [2, -3]}, "b": {"frequencies": [2, 3]}, "churn": 1},
        _READS,
    ],
)
