"""Problems whose weights may arrive in increments."""

import attrs

import sipsim as sip
from sipsim.streams import Graphs


def with_increments(problem: sip.Problem) -> sip.Problem:
    """The problem for a verifier that uses `EdgeList.sketch`, and so can be shown weights in increments."""
    assert isinstance(problem.reads, Graphs)
    examples = problem.examples or (lambda rng: map(sip.Example, problem.reads.examples(rng)))
    increments = {
        "edges": [[0, 1, 1], [2, 3, 4], [0, 1, 2], [1, 2, 1], [0, 3, 5], [0, 3, 5]],
        "repeats": "add",
    }
    return attrs.evolve(
        problem,
        reads=attrs.evolve(problem.reads, increments=True),
        examples=lambda rng: [*examples(rng), sip.Example(increments)],
    )
