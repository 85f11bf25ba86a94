"""The number of different items in a stream."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from sipsim.streams import Vector, Vectors


class _Insertions(Vectors):
    def require(self, data: Vector) -> None:
        if (data.delta < 0).any():
            raise sip.InputError("this protocol does not accept deletions; inverse-frequency/sumcheck does")


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    yield sip.Example({"items": [5, 1, 5, 7, 0, 5, 1, 5]})
    yield sip.Example({"generate": "uniform", "universe": int(rng.integers(9, 30)), "length": 30})
    yield sip.Example({"updates": [[3, 9], [0, 1], [4, 0], [8, 4], [1, 5], [0, 3], [6, 4], [7, 2]]})
    yield sip.Example({"items": [0, 0, 0]})
    yield sip.Example({"items": [], "universe": 4})


DISTINCT_ITEMS = sip.Problem(
    name="distinct-items",
    question="How many different items does the stream have?",
    reads=_Insertions(signed=False),
    truth=lambda vector, _params: len(set(vector.index[vector.delta > 0].tolist())),
    examples=_examples,
)
