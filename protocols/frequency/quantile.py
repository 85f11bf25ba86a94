"""The item of a given rank, asked for when the stream has ended."""

import bisect
import itertools

import numpy as np

import sipsim as sip
from protocols.frequency.frequency_sum import frequencies
from sipsim.options import whole
from sipsim.streams import Vector, Vectors

NONE = "none"
CHECKS = {
    "rank-not-passed": "fewer than `rank` items are smaller than the one named",
    "rank-reached": "at least `rank` items are no larger than the one named",
}
_READS = Vectors(signed=False)


def _within(rank: int, vector: Vector) -> int:
    if rank > max(1, vector.sizes.mass):
        raise sip.InputError(f"there is no rank {rank:,}: the stream leaves {vector.sizes.mass:,} items")
    return rank


def _truth(vector: Vector, params: sip.Params) -> int | str:
    counts = sorted(frequencies(vector).items())
    place = bisect.bisect_left(list(itertools.accumulate(count for _, count in counts)), params["rank"])
    return counts[place][0] if place < len(counts) else NONE


def item_spec(universe: int) -> sip.Value:
    return sip.Value("item", range(universe), answer=True, about="the item of that rank")


def item_of_rank(vector: Vector, rank: int) -> int | None:
    """For provers."""
    place = np.searchsorted(np.cumsum(vector.final.delta), rank)
    return int(vector.final.index[place]) if place < len(vector.final) else None


QUANTILE = sip.Problem(
    name="quantile",
    question='Which item comes at place `rank` when all are sorted, repeats included? If there are no items, "none".',
    reads=_READS,
    params=(
        sip.Param(
            "rank",
            "from 1, and known only after the stream; by default that of the lower median",
            whole(1),
            lambda vector, _: max(1, (vector.sizes.mass + 1) // 2),
            _within,
            late=True,
        ),
    ),
    truth=_truth,
    examples=[
        {"items": [5, 1, 5, 7, 0, 3, 6]},
        *(sip.Example({"frequencies": [2, 0, 0, 1, 0, 0, 0, 1]}, {"rank": rank}) for rank in (1, 4)),
        _READS,
    ],
)
