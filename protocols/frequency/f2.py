"""The second frequency moment."""

import sipsim as sip
from sipsim.streams import Vector, Vectors, VectorSizes


def _truth(vector: Vector, _params: sip.Params) -> int:
    frequencies: dict[int, int] = {}
    for index, delta in zip(vector.index.tolist(), vector.delta.tolist(), strict=True):
        frequencies[index] = frequencies.get(index, 0) + delta
    return sum(frequency**2 for frequency in frequencies.values())


def largest_f2(sizes: VectorSizes) -> int:
    return sizes.mass * sizes.peak


F2 = sip.Problem(
    name="f2",
    question="What is the sum of the squared frequencies?",
    reads=Vectors(),
    truth=_truth,
    lower_bound="Chakrabarti, Cormode, McGregor, Annotations in Data Streams",
)
