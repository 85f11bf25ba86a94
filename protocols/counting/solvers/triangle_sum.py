"""The prover's summand U(x, y) * U(y, z) * U(x, z), in one step for each path of two edges in each round."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from protocols.parts.sumcheck import Summand
from protocols.solvers.sumcheck.products import Point, Stages, edge_product, from_gram, table
from sipsim.algebra import Array, Field, Modulus, add, barycentric, basis, from_poles, kernel, mul, sub
from sipsim.streams import Graph


def triangle_sum(field: Field, graph: Graph, digits: Sequence[int]) -> Summand:
    """Once x is bound, what is left is a sum over the edges (y, z) of f(y) * f(z), where f is U's row at x."""
    edges, side = graph.final, math.prod(digits)
    count, by_head = field.of(edges.delta), np.argsort(edges.v, kind="stable")

    def over_edges(first: _FirstVertex, _point: Point) -> Summand:
        f = table(field, side, edges.v[by_head], first.entries)[:, None]
        return edge_product(field, digits, edges.u, edges.v, count, f, f)

    rows, columns = (np.searchsorted(ends, np.arange(graph.n + 1)) for ends in (edges.u, edges.v[by_head]))
    first = _FirstVertex(
        field, digits, (rows, edges.v.copy(), count, columns), edges.u[by_head], count[by_head]
    )
    return Stages(first, len(digits), over_edges)


@attrs.define
class _FirstVertex:
    """The entries of U by column, with the unbound digits of each one's row x."""

    field: Field
    digits: Sequence[int]
    graph: tuple[Array, Array, Array, Array]
    x: Array
    entries: Array

    def polynomial(self) -> Array:
        base, lines = self.digits[0], math.prod(self.digits[1:])
        if lines == 1 and base > 64:
            return self._of_a_whole_vertex(base)
        digit, line = np.divmod(self.x, lines)
        gram = _gram(*self.graph, digit, line, self.entries, base, lines, self.field.modulus)
        return from_gram(self.field, gram)

    def _of_a_whole_vertex(self, n: int) -> Array:
        """The Gram matrix would be n by n, so only its diagonal and its residues are formed."""
        field = self.field
        weights, inverses, _ = barycentric(n, n, field.modulus)
        reciprocal = np.concatenate([field.sub(0, inverses[:0:-1]), inverses])  # 1/k at n - 1 + k
        poles = _poles(*self.graph, self.x, self.entries, weights, reciprocal, field.modulus)
        return from_poles(field, *poles)

    def bind(self, challenge: int) -> None:
        digit, self.x = np.divmod(self.x, math.prod(self.digits[1:]))
        self.entries = self.field.mul(self.entries, basis(self.field, self.digits[0], challenge)[digit])
        self.digits = self.digits[1:]


@kernel
def _gram(
    rows: Array,
    heads: Array,
    count: Array,
    columns: Array,
    digit: Array,
    line: Array,
    entries: Array,
    base: int,
    lines: int,
    m: Modulus,
) -> Array:
    """For each y, add up the columns z of its neighbours, and multiply that by its own column, line by line."""
    gram, summed = np.zeros((base, base), np.int64), np.zeros((lines, base), np.int64)
    wanted = np.full(lines, -1)
    for y in range(len(rows) - 1):
        for i in range(columns[y], columns[y + 1]):
            wanted[line[i]] = y
            summed[line[i]] = 0
        for edge in range(rows[y], rows[y + 1]):
            for i in range(columns[heads[edge]], columns[heads[edge] + 1]):
                if wanted[line[i]] == y:
                    summed[line[i], digit[i]] = add(
                        summed[line[i], digit[i]], mul(count[edge], entries[i], m), m
                    )
        for i in range(columns[y], columns[y + 1]):
            for other in range(base):
                gram[digit[i], other] = add(
                    gram[digit[i], other], mul(entries[i], summed[line[i], other], m), m
                )
    return gram


@kernel
def _poles(
    rows: Array,
    heads: Array,
    count: Array,
    columns: Array,
    x: Array,
    entries: Array,
    weights: Array,
    reciprocal: Array,
    m: Modulus,
) -> tuple[Array, Array]:
    """As `_gram` on a single line, but visiting only the rows in which the sum of the columns has an entry."""
    n = len(weights)
    diagonal, residues, summed = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    met, met_by = np.empty(n, np.int64), np.full(n, -1)
    for y in range(len(rows) - 1):
        found = 0
        for edge in range(rows[y], rows[y + 1]):
            for i in range(columns[heads[edge]], columns[heads[edge] + 1]):
                if met_by[x[i]] != y:
                    met_by[x[i]], met[found], found, summed[x[i]] = y, x[i], found + 1, 0
                summed[x[i]] = add(summed[x[i]], mul(count[edge], entries[i], m), m)
        for i in range(columns[y], columns[y + 1]):
            own, total = mul(entries[i], weights[x[i]], m), 0
            if met_by[x[i]] == y:
                diagonal[x[i]] = add(diagonal[x[i]], mul(entries[i], summed[x[i]], m), m)
            for other in met[:found]:
                pole = mul(summed[other], reciprocal[n - 1 + x[i] - other], m)
                total = add(total, mul(pole, weights[other], m), m)
                residues[other] = sub(residues[other], mul(pole, own, m), m)
            residues[x[i]] = add(residues[x[i]], mul(total, entries[i], m), m)
    return diagonal, residues
