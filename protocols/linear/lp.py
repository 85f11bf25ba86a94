"""Linear programming."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import sipsim as sip
from protocols.linear import reference
from sipsim.streams import Program, Programs

_READS = Programs()
_FLOATING = 1e-6  # how far a scenario's own truth without `exact` is trusted, relative to its size


def correct(answer: Any, truth: Any, _program: Program, params: sip.Params) -> bool:
    """The right status, and the exact optimum or one within `epsilon` of it."""
    if not isinstance(truth, Mapping) or answer["status"] != truth.get("status"):
        return False
    if answer["value"] is None or truth.get("value") is None:
        return answer["value"] is None
    if answer.get("exact") and truth.get("exact"):
        return bool(answer["exact"] == truth["exact"])
    value = float(truth["value"])
    doubt = 2 * math.ulp(value) if truth.get("exact") else _FLOATING * (1 + abs(value))
    return bool(abs(answer["value"] - value) - doubt <= (params.get("epsilon") or 0))


def corners() -> Iterator[Mapping[str, Any]]:
    """Linear programs on which each check has something to stop."""
    yield {"maximise": [3, 2], "subject_to": [[2, 1, "<=", 4], [1, 3, "<=", 6]], "constant": 0.5}
    yield {"minimise": [1, -1], "subject_to": [[1, 1, "=", 2.5]], "bounds": [[1, None], [None, 4]]}
    yield {"maximise": [0, 1], "subject_to": [[1, 0, "<=", -1]]}  # infeasible, though it has a ray
    yield {
        "maximise": [1, 1],
        "subject_to": [[1, 0, "<=", 1], [0, 1, "<=", 1], [1, 1, "<=", 2]],
    }  # degenerate
    wide = [[3**21, 1, "<=", 5**15], [1, 7**12, "<=", 11**10]]  # the optimum is wider than any field
    yield {"maximise": [1, 1], "subject_to": wide}
    yield {"minimise": [1], "subject_to": [[2**70, ">=", 2**71 + 1]], "churn": 1}  # and here the entries are


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    yield from map(sip.Example, corners())
    yield from map(sip.Example, _READS.examples(rng))


LP = sip.Problem(
    name="lp",
    question="Is the linear program optimal, infeasible or unbounded, and what is its optimum?",
    reads=_READS,
    truth=lambda program, _params: reference.truth(program),
    correct=correct,
    examples=_examples,
    growing=lambda step: sip.Example({"generate": "lp", "variables": 3 + 3 * step**2}),
)
