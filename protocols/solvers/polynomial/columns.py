"""The polynomial of a shaped sum in one variable: some function of the extended columns, added up."""

from collections.abc import Callable, Sequence

import numpy as np

from protocols.parts.polynomial.shaped_sum import BATCH
from protocols.parts.shape import Shape
from sipsim.algebra import Array, Field, extend, quadratic_form


def column_sums(
    field: Field, shape: Shape, vectors: Sequence[Array], nodes: int, summand: Callable[..., Array]
) -> Array:
    """The sum over y of summand(f(X, y), g(X, y), ...) at X = 0..nodes-1, for vectors f, g, ... of elements."""
    tables = [vector.reshape(shape.h, shape.v) for vector in vectors]
    total, width = np.zeros(nodes, np.int64), max(1, BATCH // nodes)
    for y in range(0, shape.v, width):
        columns = [extend(field, table[:, y : y + width], nodes, axis=0) for table in tables]
        total = field.add(total, field.sum_along(summand(*columns), axis=1))
    return total


def column_products(field: Field, shape: Shape, f: Array, g: Array) -> Array:
    """The sum over y of f(X, y) g(X, y) at X = 0..2h-2."""
    h, v = shape.h, shape.v
    if h <= 4 * v:
        return quadratic_form(field, field.matmul(f.reshape(h, v), g.reshape(h, v).T))
    # Few long columns: extending each is cheaper than the h by h matrix of their products.
    if f is g:
        return column_sums(field, shape, [f], 2 * h - 1, lambda column: field.mul(column, column))
    return column_sums(field, shape, [f, g], 2 * h - 1, field.mul)
