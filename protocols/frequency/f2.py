"""The second frequency moment."""

import numpy as np

import sipsim as sip
from sipsim.streams import Vector, Vectors, VectorSizes


def _truth(vector: Vector, _params: sip.Params) -> int:
    """By numpy's own counting, in Python's integers wherever the answer might not fit a word."""
    sparse = vector.universe > 4 * len(vector)
    items = np.unique(vector.index, return_inverse=True)[1] if sparse else vector.index
    narrow = np.abs(vector.delta, dtype=float).sum() < 2**62
    frequencies = np.zeros(items.max(initial=0) + 1, np.int64 if narrow else object)
    np.add.at(frequencies, items, vector.delta.astype(frequencies.dtype, copy=False))
    if int(np.abs(frequencies).max()) ** 2 * len(frequencies) >= 2**63:
        frequencies = frequencies.astype(object)
    return int(frequencies @ frequencies)


def largest_f2(sizes: VectorSizes) -> int:
    return sizes.mass * sizes.peak


F2 = sip.Problem(
    name="f2",
    question="What is the sum of the squared frequencies?",
    reads=Vectors(),
    truth=_truth,
    lower_bound="Chakrabarti, Cormode, McGregor, Annotations in Data Streams",
)
