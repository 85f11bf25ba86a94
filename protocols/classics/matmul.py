"""The product of two integer matrices."""

from collections.abc import Iterator
from typing import Any

import attrs
import flint
import numpy as np

import sipsim as sip
from sipsim.algebra import Array, Field
from sipsim.streams import Matrices, Matrix, Pair, Pairs, PairSizes


class _Factors(Pairs[Matrix]):
    def require(self, data: Pair[Matrix]) -> None:
        super().require(data)
        (rows, inner), (other, columns) = data.a.shape, data.b.shape
        if inner != other:
            raise sip.InputError(
                f"a is {rows} by {inner} and b is {other} by {columns}, so they do not multiply: "
                "b needs one row for each column of a"
            )


@attrs.frozen
class Product:
    """What is public about C = AB: A is rows by inner, B is inner by columns, and no |C[i, j]| is above `largest`."""

    rows: int
    inner: int
    columns: int
    largest: int

    @classmethod
    def of(cls, sizes: PairSizes) -> "Product":
        a, b = sizes.a, sizes.b
        return cls(a.rows, a.columns, b.columns, min(a.columns, a.nonzeros, b.nonzeros) * a.peak * b.peak)

    @property
    def entries(self) -> sip.Values:
        """C, row by row. Two integers in this range differ modulo any prime above 2 * largest."""
        return sip.Values(
            "product",
            range(-self.largest, self.largest + 1),
            self.rows * self.columns,
            answer=True,
            about="row by row",
        )

    @property
    def prover_words(self) -> int:
        return 6 * self.inner * (self.rows + self.columns) + 16 * self.rows * self.columns


def multiply(factors: Pair[Matrix], field: Field) -> Array:
    """The product, as the honest prover computes it."""
    product: Array = field.signed(field.matmul(field.of(factors.a.dense()), field.of(factors.b.dense())))
    return product


def as_rows(entries: Array, factors: Pair[Matrix], _plan: Any) -> Array:
    return entries.reshape(factors.a.shape[0], factors.b.shape[1])


def _truth(factors: Pair[Matrix], _params: sip.Params) -> list[list[int]]:
    a, b = (flint.fmpz_mat(matrix.dense().tolist()) for matrix in (factors.a, factors.b))
    return [list(map(int, row)) for row in (a * b).tolist()]


def _random(rows: int, inner: int, columns: int, **keys: Any) -> sip.Example:
    a = {"generate": "matrix", "rows": rows, "columns": inner}
    return sip.Example({"a": a, "b": {"generate": "matrix", "rows": inner, "columns": columns}, **keys})


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    yield _random(3, 3, 3)
    yield _random(*rng.integers(2, 7, size=3).tolist(), order="random", churn=0.5)
    yield _random(1, 5, 1)
    yield _random(3, 1, 4)
    yield sip.Example({"a": {"matrix": [[0, 0], [0, 0]]}, "b": {"matrix": [[1], [2]]}})
    yield sip.Example({"a": {"matrix": [[-2]]}, "b": {"matrix": [[3]]}})


MATMUL = sip.Problem(
    name="matmul",
    question="What is the product of the matrices a and b?",
    reads=_Factors(Matrices()),
    truth=_truth,
    examples=_examples,
    growing=lambda step: _random(8 * 2**step, 8 * 2**step, 8 * 2**step),
)
