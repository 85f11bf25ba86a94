"""The prover's summand for the count of uncovered edges (`dual_feasibility`), in O(log n) steps an edge a round.

The sum has far too many cells to write out, but each edge has only one that is not zero. Its variables are
bound in four stages, and each stage keeps one term for each edge, or one table on the vertices.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from protocols.parts.certificates.laminar import Intervals, Laminar, Nodes
from protocols.parts.certificates.laminar_family import Family
from protocols.parts.sumcheck import Summand
from protocols.parts.sumcheck.comparison import Carry, Variables
from protocols.parts.sumcheck.multilinear import eq
from protocols.solvers.sumcheck.products import Point, Stages, edge_product, from_gram, table
from protocols.solvers.summands import DenseProduct
from sipsim.algebra import Array, Field, Modulus, add, kernel, sub
from sipsim.streams import Graph

# From pairs of positions (a, b) to the non-zero entries of T(a, b, x): the pair's number, x and the entry.
Covers: TypeAlias = Callable[[Array, Array], tuple[Array, Array, Array]]
_SURELY_NEGATIVE, _SURELY_NOT = -6, 2  # a rest beyond these decides the comparison, whatever the carry


@attrs.frozen(eq=False)
class Brackets:
    """A dual as it is sent, and what its tokens make of T."""

    tokens: Mapping[str, Array]
    covers: Covers

    @classmethod
    def of(cls, laminar: Laminar, family: Family) -> "Brackets":
        def covers(a: Array, b: Array) -> tuple[Array, Array, Array]:
            x = np.minimum(family.cover[family.innermost(a, b)], laminar.top)
            return np.arange(len(a)), x, np.ones(len(a), np.int64)

        return cls(laminar.tokens(family), covers)


def violations(
    field: Field,
    variables: Variables,
    edges: Graph,
    gain: Array,
    nodes: Nodes,
    sets: Intervals,
    covers: Covers,
) -> Summand:
    side, digits = 2**variables.vertex_bits, (2,) * variables.vertex_bits
    position, y = np.full(side, -1), np.zeros(side, np.int64)
    position[nodes.vertex], y[nodes.vertex] = nodes.position, nodes.y
    inside = np.flatnonzero((position[edges.u] >= 0) & (position[edges.v] >= 0))
    inside = inside[np.argsort(position[edges.v[inside]])]
    u, v, count = edges.u[inside], edges.v[inside], field.of(edges.delta)

    def over_first_position(compared: _Comparison, values: Point) -> Summand:
        at = variables.split(values)
        scaled = field.mul(count, eq(field, at.gain, gain), compared.carry.negative)
        terms = field.mul(scaled[inside], eq(field, at.y[0], y[u]), eq(field, at.y[1], y[v]))
        rectangles = _Rectangles(field, position[u], position[v], terms, *_corners(field, at.cover, sets))

        def over_second_position(first: _Rectangles, a: Point) -> Summand:
            def over_vertices(second: DenseProduct, b: Point) -> Summand:
                f, g = (laid_out(end, values + a + b) for end in (0, 1))
                return edge_product(field, digits, edges.u, edges.v, field.mul(scaled, second.b[0]), f, g)

            t = first.t_at(np.zeros(side, np.int64), np.arange(side))[0]
            product = DenseProduct(field, table(field, side, first.b, first.terms), t)
            return Stages(product, len(digits), over_vertices)

        return Stages(rectangles, len(digits), over_second_position)

    def laid_out(end: int, point: Point) -> Array:
        at = variables.split(point)
        entries = field.mul(eq(field, at.position[end], nodes.position), eq(field, at.y[end], nodes.y))
        return table(field, side, nodes.vertex, entries)[:, None]

    rows, x, entry = covers(position[u], position[v])
    numbers = np.stack([gain[inside][rows], x, y[u[rows]], y[v[rows]]])
    terms, rest = field.mul(count[inside][rows], field.of(entry)), numbers[1:].sum(axis=0) - numbers[0]
    comparison = _Comparison(field, numbers, terms, rest, Carry(variables.signs))
    return Stages(comparison, variables.compared, over_first_position)


@attrs.define
class _Comparison:
    """The bits of the values. All terms share the carry; `rest` is what a term's unbound bits add to it."""

    field: Field
    numbers: Array
    terms: Array
    rest: Array
    carry: Carry

    def polynomial(self) -> Array:
        bit, sign, span = self._bit(), self.carry.sign, _SURELY_NOT - _SURELY_NEGATIVE + 1
        rest = np.minimum(np.maximum(self.rest - sign * bit, _SURELY_NEGATIVE), _SURELY_NOT)
        by_rest = table(self.field, 2 * span, bit * span + rest - _SURELY_NEGATIVE, self.terms).tolist()

        def negative(own_bit: int, added: int) -> int:
            start = own_bit * span
            return sum(
                weight * sum(by_rest[start : start - carry - added - _SURELY_NEGATIVE])
                for carry, weight in self.carry.weights.items()
            )

        gram = [[negative(own_bit, added) % self.field.p for added in (0, sign)] for own_bit in (0, 1)]
        return from_gram(self.field, np.array(gram))

    def bind(self, challenge: int) -> None:
        bit = self._bit()
        self.terms = _bound(self.field, self.terms, bit, challenge)
        self.rest = (self.rest - self.carry.sign * bit) >> int(self.carry.ends_column)
        self.carry = self.carry.after(challenge, self.field.p)

    def _bit(self) -> Array:
        column, number = divmod(self.carry.taken, len(self.carry.signs))
        bit: Array = self.numbers[number] >> column & 1
        return bit


def _bound(field: Field, terms: Array, bit: Array, challenge: int) -> Array:
    return field.mul(terms, np.where(bit, challenge, (1 - challenge) % field.p))


def _corners(field: Field, at: Sequence[int], sets: Intervals) -> tuple[Array, Array, Array, Array]:
    """T at x = `at`, as a sum of quadrants: four for the square of each set, and one for [x = 0]."""
    zero = np.zeros(1, np.int64)
    step = field.sub(eq(field, at, sets.cover), eq(field, at, sets.outer))
    a = np.concatenate([zero, *[sets.lo, sets.hi] * 2])
    b = np.concatenate([zero, *[sets.lo] * 2, *[sets.hi] * 2])
    height = np.concatenate([eq(field, at, zero), step, *[field.sub(0, step)] * 2, step])
    order = np.argsort(b)
    return a[order], b[order], height[order], height[order]


@attrs.define
class _Rectangles:
    """The bits of the position a, from the lowest up, for terms at (a, b) sorted by b.

    A quadrant of T is `height` from its corner on. Binding a bit halves the first axis and leaves it a
    quadrant, except that the line through its corner has a height of its own, `rim`.
    """

    field: Field
    a: Array
    b: Array
    terms: Array
    corner_a: Array
    corner_b: Array
    height: Array
    rim: Array

    def t_at(self, a: Array, b: Array) -> Array:
        """Two rows: T with the lowest bit of a cleared, and set."""
        return _sweep(self.corner_a, self.corner_b, self.height, self.rim, a, b, self.field.modulus)

    def polynomial(self) -> Array:
        cells = 2 * (self.a & 1) + np.arange(2)[:, None]
        products = self.field.mul(self.t_at(self.a, self.b), self.terms)
        return from_gram(self.field, table(self.field, 4, cells, products).reshape(2, 2))

    def bind(self, challenge: int) -> None:
        field, odd = self.field, self.corner_a & 1
        low, high = np.where(odd, 0, self.rim), np.where(odd, self.rim, self.height)
        self.rim = field.add(low, field.mul(field.sub(high, low), challenge))
        self.terms = _bound(field, self.terms, self.a & 1, challenge)
        self.a, self.corner_a = self.a >> 1, self.corner_a >> 1


@kernel
def _sweep(
    corner_a: Array, corner_b: Array, height: Array, rim: Array, a: Array, b: Array, m: Modulus
) -> Array:
    """Moves along b, and keeps the differences along a of the quadrants so far in a Fenwick tree."""
    out, size = np.zeros((2, len(a)), np.int64), 0
    for i in range(len(a)):
        size = max(size, a[i] + 3)
    tree, corner = np.zeros(size, np.int64), 0
    for i in range(len(a)):
        while corner < len(corner_b) and corner_b[corner] <= b[i]:
            for k, rise in enumerate((rim[corner], sub(height[corner], rim[corner], m))):
                node = corner_a[corner] + k + 1
                while node < size:
                    tree[node] = add(tree[node], rise, m)
                    node += node & -node
            corner += 1
        for bit in range(2):
            node = (a[i] & ~1) + bit + 1
            while node:
                out[bit, i] = add(out[bit, i], tree[node], m)
                node &= node - 1
    return out
