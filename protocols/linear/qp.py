"""Convex quadratic programming."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from protocols.linear import reference
from protocols.linear.lp import corners, correct
from sipsim.streams import Programs

_READS = Programs(quadratic=True)


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    bowl = {"minimise": [-4, -3], "quadratic": [[3, 1], [1, 2]]}
    yield sip.Example(bowl | {"subject_to": [[1, 1, "<=", 1]]})
    yield sip.Example(bowl | {"bounds": "free"})
    yield sip.Example({"maximise": [1, 1], "quadratic": [[-1, 0], [0, 0]], "bounds": [[0, 9], [0, 2]]})
    yield sip.Example(
        {"minimise": [0, -1], "quadratic": [[1, 0], [0, 0]]}
    )  # unbounded, along a flat direction
    yield from map(sip.Example, corners())
    yield from map(sip.Example, _READS.examples(rng))


QP = sip.Problem(
    name="qp",
    question="Is the convex quadratic program optimal, infeasible or unbounded, and what is its optimum?",
    reads=_READS,
    truth=lambda program, _params: reference.truth(program),
    correct=correct,
    examples=_examples,
    growing=lambda step: sip.Example({"generate": "qp", "variables": 3 + 3 * step**2}),
)
