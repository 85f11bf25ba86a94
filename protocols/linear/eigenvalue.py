"""Some eigenvalue of a graph, to within a tolerance. The truth that is shown is the largest.

Every Laplacian has the eigenvalue 0, on the constant vector. That one does not count, unless it is the only one.
"""

import functools
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

import sipsim as sip
from sipsim.algebra import Array
from sipsim.options import choice, positive
from sipsim.streams import Graph, Graphs

_READS = Graphs()
_DENSE = 2000  # vertices, up to which the whole spectrum is computed
_FLOATING = 2.0**-44  # how far a computed eigenvalue is trusted, relative to the largest


def is_centred(n: int, kind: str) -> bool:
    """Whether only vectors at right angles to the constant one count."""
    return kind == "laplacian" and n > 1


def _matrix(graph: Graph, kind: str) -> Any:
    from scipy.sparse.csgraph import laplacian

    adjacency = graph.adjacency().astype(float)
    return laplacian(adjacency).tocsc() if kind == "laplacian" else adjacency


@functools.lru_cache(maxsize=2)
def _spectrum(graph: Graph, kind: str) -> Array:
    """Without the eigenvalue that does not count."""
    return np.linalg.eigvalsh(_matrix(graph, kind).toarray())[int(is_centred(graph.n, kind)) :]


def _largest(operator: Any, steps: int) -> float:
    """A lower bound on the largest eigenvalue, which it meets unless the steps run out."""
    from scipy.sparse.linalg import lobpcg

    start = np.random.default_rng(0).standard_normal((operator.shape[0], 2))
    with warnings.catch_warnings(action="ignore"):
        return float(lobpcg(operator, start, tol=1e-8, maxiter=steps)[0].max())


def _truth(graph: Graph, params: sip.Params) -> float:
    if graph.n <= _DENSE:
        return float(_spectrum(graph, params["matrix"])[-1])
    return _largest(_matrix(graph, params["matrix"]), 2000)  # if it stops short, `_correct` looks further


def _correct(answer: float, truth: float, graph: Graph, params: sip.Params) -> bool:
    tolerance = float(min(params["epsilon"], 10**300)) + _FLOATING * abs(truth)
    if abs(answer - truth) <= tolerance:
        return True
    if graph.n <= _DENSE:
        return bool(np.abs(_spectrum(graph, params["matrix"]) - answer).min() <= tolerance)
    return _is_near(
        _matrix(graph, params["matrix"]), answer, tolerance, is_centred(graph.n, params["matrix"])
    )


def _is_near(matrix: Any, t: float, tolerance: float, centred: bool) -> bool:
    """Whether (tolerance / (M - t))^2 has an eigenvalue of 1 or more."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import LinearOperator, splu

    if (
        centred and abs(t) < tolerance / 100
    ):  # step aside from the constant vector's 0, with the same upper end
        t, tolerance = -tolerance / 100, t + 1.01 * tolerance
    try:
        factors = splu(((matrix - t * eye_array(matrix.shape[0])) / tolerance).tocsc())
    except RuntimeError:  # singular, so t is an eigenvalue
        return True

    def solve(x: Array) -> Array:
        solved: Array = factors.solve(x - centred * x.mean(axis=0))
        return solved - solved.mean(axis=0) if centred else solved

    return _largest(LinearOperator(matrix.shape, lambda x: solve(solve(x)), dtype=float), 100) >= 1


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    yield sip.Example({"edges": [[0, 1], [1, 2]]})  # the square root of 2
    for number, example in enumerate(_READS.examples(rng)):
        yield sip.Example(example, {"matrix": "laplacian", "epsilon": 0.01} if number % 2 else {})
    yield sip.Example({"edges": [[0, leaf] for leaf in range(1, 9)]}, {"epsilon": "1e-9"})


EIGENVALUE = sip.Problem(
    name="eigenvalue",
    question="What is some eigenvalue of the graph's adjacency matrix or Laplacian, to within `epsilon`? "
    "Of a Laplacian, one whose eigenvector is not constant: 0 then means that the graph is not connected.",
    reads=_READS,
    params=(
        sip.Param("matrix", "adjacency or laplacian", choice("adjacency", "laplacian"), "adjacency"),
        sip.Param("epsilon", "how far the answer may be from an eigenvalue", positive, "1e-6"),
    ),
    truth=_truth,
    correct=_correct,
    examples=_examples,
)
