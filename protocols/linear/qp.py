"""Convex quadratic programming."""

from typing import Any

import sipsim as sip
from protocols.linear import reference
from protocols.linear.lp import CORNERS, correct
from sipsim.streams import Programs

_READS = Programs(quadratic=True)
_BOWL: dict[str, Any] = {"minimise": [-4, -3], "quadratic": [[3, 1], [1, 2]]}

QP = sip.Problem(
    name="qp",
    question="Is the convex quadratic program optimal, infeasible or unbounded, and what is its optimum?",
    reads=_READS,
    truth=lambda program, _params: reference.truth(program),
    correct=correct,
    examples=[
        _BOWL | {"subject_to": [[1, 1, "<=", 1]]},
        _BOWL | {"bounds": "free"},
        {"maximise": [1, 1], "quadratic": [[-1, 0], [0, 0]], "bounds": [[0, 9], [0, 2]]},
        {"minimise": [0, -1], "quadratic": [[1, 0], [0, 0]]},  # unbounded, along a flat direction
        *CORNERS,
        _READS,
    ],
    growing=lambda step: sip.Example({"generate": "qp", "variables": 3 + 3 * step**2}),
)
