"""The product of a streamed matrix and a vector."""

import functools
from typing import Any, ClassVar

import attrs
import numpy as np

import sipsim as sip
from sipsim.algebra import Array
from sipsim.options import list_of, whole
from sipsim.streams import Input, Matrices, Matrix, column

VECTOR = -1  # the row of an update to the vector
_READS = Matrices()
_LONGEST = 10**7  # the vector and the product are dense, and are held as Python integers


@attrs.frozen
class ProductSizes:
    rows: int
    columns: int
    norm: int  # the largest sum of the absolute values of a final row
    largest: int  # of the absolute values of the vector's entries


@attrs.frozen(eq=False, slots=False)
class MatrixAndVector(Input):
    """The updates to a matrix, and each entry of a vector once, in the row VECTOR."""

    KEYS: ClassVar[tuple[str, ...]] = ("row", "col")
    shape: tuple[int, int]
    row: Array = attrs.field(converter=column)
    col: Array = attrs.field(converter=column)

    @functools.cached_property
    def matrix(self) -> Matrix:
        cells = self.take(np.flatnonzero(self.row != VECTOR))
        return Matrix(self.shape, cells.row, cells.col, delta=cells.delta.astype(np.int64))

    @functools.cached_property
    def vector(self) -> Array:
        entries, vector = self.take(np.flatnonzero(self.row == VECTOR)), np.zeros(self.shape[1], object)
        np.add.at(vector, entries.col, entries.delta.astype(object))
        return vector

    @functools.cached_property
    def sizes(self) -> ProductSizes:
        final = self.matrix.final
        starts = np.flatnonzero(np.diff(final.row, prepend=-1))
        norm = np.add.reduceat(np.abs(final.delta), starts).max(initial=0)
        return ProductSizes(*self.shape, int(norm), int(np.abs(self.vector).max()))


def _prepare(matrix: Matrix, params: sip.Params) -> MatrixAndVector:
    columns, given = matrix.shape[1], params["vector"]
    if max(matrix.shape) > _LONGEST:
        raise sip.InputError(f"a vector of {max(matrix.shape):,} entries is past the limit of {_LONGEST:,}")
    vector = np.arange(1, columns + 1) if given is None else np.array(given, object)
    if np.abs(vector).max() < 2**62:
        vector = vector.astype(np.int64)
    row, col = np.append(matrix.row, np.full(columns, VECTOR)), np.append(matrix.col, np.arange(columns))
    return MatrixAndVector(matrix.shape, row, col, delta=np.append(matrix.delta, vector))


def _fitting(vector: tuple[int, ...], matrix: Matrix) -> Any:
    if len(vector) != matrix.shape[1]:
        raise sip.InputError(
            f"the matrix has {matrix.shape[1]:,} columns, but there are {len(vector):,} entries"
        )
    return vector


def _truth(data: MatrixAndVector, _params: sip.Params) -> list[int]:
    product, matrix, vector = [0] * data.shape[0], data.matrix, data.vector.tolist()
    for i, j, delta in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.delta.tolist(), strict=True):
        product[i] += delta * vector[j]
    return product


MATVEC = sip.Problem(
    name="matvec",
    question="What is the product of the matrix and `vector`?",
    reads=_READS,
    params=(
        sip.Param(
            "vector",
            "an integer for each column, streamed too; by default 1, 2, ...",
            list_of(whole()),
            None,
            _fitting,
        ),
    ),
    prepare=_prepare,
    truth=_truth,
    examples=[
        sip.Example(
            {"matrix": [[1, -2, 0, 3, 1], [0, 0, 0, 0, 0], [2, 1, 1, 0, -1]]}, {"vector": [2, 0, -1, 1, 3]}
        ),
        sip.Example({"matrix": [[1, 2], [-3, 1]]}, {"vector": [2**70 + 1, -(3**40)]}),
        _READS,
    ],
    lower_bound="Cormode, Mitzenmacher, Thaler, Theorem 4.1",
)
