"""The number of different items in a stream."""

import sipsim as sip
from sipsim.streams import Vector, Vectors


class _Insertions(Vectors):
    def require(self, data: Vector) -> None:
        if (data.delta < 0).any():
            raise sip.InputError("this protocol does not accept deletions; inverse-frequency/sumcheck does")


DISTINCT_ITEMS = sip.Problem(
    name="distinct-items",
    question="How many different items does the stream have?",
    reads=_Insertions(signed=False),
    truth=lambda vector, _params: len(set(vector.index[vector.delta > 0].tolist())),
    examples=[
        {"items": [5, 1, 5, 7, 0, 5, 1, 5]},
        {"generate": "uniform", "universe": 20, "length": 30},
        {"updates": [[3, 9], [0, 1], [4, 0], [8, 4], [1, 5], [0, 3], [6, 4], [7, 2]]},
        {"items": [0, 0, 0]},
        {"items": [], "universe": 4},
    ],
)
