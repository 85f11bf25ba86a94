"""Summands that are products of two tables, in any base, and summands that are worked out in stages."""

import copy
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np

from protocols.parts.sumcheck import Summand
from protocols.solvers.summands import DenseProduct
from sipsim.algebra import Array, Field, barycentric, basis, extend, from_poles, grid_basis, quadratic_form

Point: TypeAlias = tuple[int, ...]


@attrs.define
class Stages:
    """One summand for the first so many variables; then `rest(that summand, their challenges)`."""

    summand: Summand
    variables: int
    rest: Callable[[Any, Point], Summand]
    _point: Point = ()

    def polynomial(self) -> Array:
        return self.summand.polynomial()

    def bind(self, challenge: int) -> None:
        self.summand = copy.copy(self.summand)
        self.summand.bind(challenge)
        self._point += (challenge,)
        if len(self._point) == self.variables:
            self.summand = self.rest(self.summand, self._point)


def from_gram(field: Field, gram: Array) -> Array:
    """A product of two tables along one variable, where gram[x, y] sums the first at x times the second at y."""
    if len(gram) > 2:
        return quadratic_form(field, gram)
    (at_0, one_way), (other_way, at_1) = gram.tolist()
    return np.array([at_0, at_1, (at_0 - 2 * (one_way + other_way) + 4 * at_1) % field.p])


def table(field: Field, size: int, cells: Array, entries: Array) -> Array:
    """The dense table that has these elements added into these cells."""
    dense = np.zeros(size, np.int64)
    field.add_at(dense, cells, entries)
    return dense


@attrs.define
class WideProduct:
    """DenseProduct, for variables that each take `base` values."""

    field: Field
    base: int
    a: Array
    b: Array

    def polynomial(self) -> Array:
        a, b = (
            extend(self.field, x.reshape(self.base, -1), 2 * self.base - 1, axis=0) for x in (self.a, self.b)
        )
        return self.field.sum_along(self.field.mul(a, b), axis=1)

    def bind(self, challenge: int) -> None:
        weights = basis(self.field, self.base, challenge)[None]
        self.a, self.b = (self.field.matmul(weights, x.reshape(self.base, -1))[0] for x in (self.a, self.b))


def dense_product(field: Field, base: int, a: Array, b: Array) -> DenseProduct | WideProduct:
    """The tables may have a last axis that is never bound: the summand is then a sum of products."""
    return (
        DenseProduct(field, a.ravel(), b.ravel())
        if base == 2
        else WideProduct(field, base, a.ravel(), b.ravel())
    )


def edge_product(
    field: Field, digits: Sequence[int], u: Array, v: Array, entries: Array, f: Array, g: Array
) -> Summand:
    """A(u, v) times the sum over k of f[u, k] g[v, k], for a sparse A, in time linear in vertices and entries.

    While the digits of u are bound, v is summed out in advance, which leaves tables on the vertices alone.
    """
    side, terms = g.shape

    def over_v(first: DenseProduct | WideProduct, point: Point) -> Summand:
        row = table(field, side, v, field.mul(entries, grid_basis(field, digits, point, u)))
        return dense_product(field, digits[0], field.mul(row[:, None], first.a), g)

    cells = u[:, None] * terms + np.arange(terms)
    summed = table(field, side * terms, cells, field.mul(entries[:, None], g[v]))
    return Stages(dense_product(field, digits[0], f, summed), len(digits), over_v)


@attrs.define
class SparseProduct:
    """The product of two sparse tables, each given as (cells, elements), in time that follows their entries.

    Only entries on one line along the next variable meet. They are multiplied in pairs, unless the lines are so
    full that writing them out is cheaper.
    """

    field: Field
    sizes: Sequence[int]
    a: tuple[Array, Array]
    b: tuple[Array, Array]

    def polynomial(self) -> Array:
        field, base = self.field, self.sizes[0]
        (x, a_lines), (y, b_lines) = self._split(self.a[0]), self._split(self.b[0])
        order = np.argsort(b_lines, kind="stable")
        start, stop = (np.searchsorted(b_lines[order], a_lines, side) for side in ("left", "right"))
        if (stop - start).sum() > 8 * base * len(lines := np.unique(a_lines)):
            met = np.flatnonzero(np.isin(b_lines, lines))
            a = table(field, base * len(lines), x * len(lines) + np.searchsorted(lines, a_lines), self.a[1])
            b = table(
                field, len(a), y[met] * len(lines) + np.searchsorted(lines, b_lines[met]), self.b[1][met]
            )
            return dense_product(field, base, a, b).polynomial()
        i = np.repeat(np.arange(len(x)), stop - start)
        j = order[np.arange(len(i)) + (stop - np.cumsum(stop - start))[i]]
        x, y, both = x[i], y[j], field.mul(self.a[1][i], self.b[1][j])
        if base <= 64:
            return from_gram(field, table(field, base * base, x * base + y, both).reshape(base, base))
        weights, inverses, _ = barycentric(base, base, field.modulus)
        poles = field.mul(both, field.of(np.sign(x - y) * inverses[abs(x - y)]))
        at_x, at_y = (table(field, base, s, field.mul(poles, weights[t])) for s, t in ((x, y), (y, x)))
        return from_poles(field, table(field, base, x, both * (x == y)), field.sub(at_x, at_y))

    def bind(self, challenge: int) -> None:
        weights = basis(self.field, self.sizes[0], challenge)
        self.a, self.b = self._folded(*self.a, weights), self._folded(*self.b, weights)
        self.sizes = self.sizes[1:]

    def _split(self, cells: Array) -> tuple[Array, Array]:
        stride = math.prod(self.sizes[1:])
        digits = cells // stride
        return digits.astype(np.int64), (cells - digits * stride).astype(
            np.int64 if stride < 2**62 else object
        )

    def _folded(self, cells: Array, entries: Array, weights: Array) -> tuple[Array, Array]:
        digits, lines = self._split(cells)
        lines, place = np.unique(lines, return_inverse=True)
        return lines, table(self.field, len(lines), place, self.field.mul(entries, weights[digits]))
