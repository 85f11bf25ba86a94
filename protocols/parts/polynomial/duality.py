"""Both halves of a duality proof about a table of edge weights, each by one polynomial (CMT, Theorem 4.7).

The table has a cell for each pair, and at most one edge in a cell. The verifier keeps a shaped sketch of
which cells have an edge, and one of their weights. So it can fill the other cells with any cost that the
prover's claim later calls for.

Dual: the prover lists offsets a[i] and b[j], and no cost[i, j] + a[i] + b[j] may be negative. Let g be the
polynomial that is 1 on the negative values that could occur, and 0 on the others. The sum of g over the cells
counts the violations. Its degree is the number of such values, so this suits small weights only.

Primal: the prover lists some cells, whose costs must add up to its claim. A cell without an edge costs more
than the whole claim.

The verifier's time grows with the degree of g, and so with the offsets that a prover may announce. These are
therefore held to a `spread` that an honest prover could afford, whatever the weights. A heavier edge counts as
spread + 1: no offsets in range can tell the difference, or make it tight.
"""

import math

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.numbers.lengths import in_words
from protocols.parts.polynomial.shaped_sum import BATCH, ShapedSum
from protocols.parts.shape import RowSketch, Shape
from sipsim.algebra import Array, Field, Modulus, add, kernel, mul, power, sub
from sipsim.streams import Graph, GraphSizes

CHECKS = {
    "none-violated": "the count of pairs that violate the prover's labels is zero",
    "violations-agree": "the polynomial of that count matches the sketches at the secret point",
    "cost-as-claimed": "the listed pairs cost what is claimed, which a pair that is no edge would exceed",
    "cost-agrees": "the polynomial of that cost matches the sketches at the secret point",
}
_MOST_STEPS = 5 * 10**10  # some minutes
_SCRATCH = 2**14  # cells that the verifier offsets at a time, unless one line of the table is longer


@attrs.frozen
class Costs:
    """An edge costs its weight, or 0 if not `weighted`; a pair without one costs `missing`."""

    weighted: bool
    missing: int


UNWEIGHTED = Costs(weighted=False, missing=1)


@attrs.define
class TableSketch:
    rows: int
    columns: int
    heaviest: int
    present: RowSketch
    weights: RowSketch

    def add(self, row: Array, column: Array, weight: Array, delta: Array) -> None:
        self.present.add(row * self.columns + column, delta)
        self.add_weights(row, column, weight, delta)

    def add_weights(self, row: Array, column: Array, weight: Array, delta: Array) -> None:
        field, cells = self.present.field, row * self.columns + column
        self.weights.add(cells, field.mul(field.of(np.minimum(weight, self.heaviest)), field.of(delta)))

    def lighter(self, heaviest: int) -> "TableSketch":
        """An empty sketch of the weights cut off sooner. It shares `present`, so it needs only `add_weights`."""
        weights = RowSketch(self.present.field, self.present.shape, self.present.at)
        return attrs.evolve(self, heaviest=heaviest, weights=weights)

    def priced(self, costs: Costs) -> RowSketch:
        """The sketch of the table of costs. The cells that pad the shape count as missing."""
        field = self.present.field
        table = RowSketch(field, self.present.shape, self.present.at)
        table.row = field.mul(field.sub(1, self.present.row), costs.missing)
        if costs.weighted:
            table.row = field.add(table.row, self.weights.row)
        return table

    def add_to_rows(self, table: RowSketch, rows: Array, by: Array) -> None:
        self._offset(table, rows, by, axis=0)

    def add_to_columns(self, table: RowSketch, columns: Array, by: Array) -> None:
        self._offset(table, columns, by, axis=1)

    def _offset(self, table: RowSketch, lines: Array, by: Array, axis: int) -> None:
        across = np.arange(self.rows if axis else self.columns)
        step = max(1, _SCRATCH // max(1, len(across)))
        for start in range(0, len(lines), step):
            some = lines[start : start + step, None]
            cells = across * self.columns + some if axis else some * self.columns + across
            table.add(cells.ravel(), np.repeat(by[start : start + step], len(across)))

    def cost_at(self, table: RowSketch, row: Array, column: Array) -> int:
        """What these listed cells add to the cost polynomial's value at the secret point."""
        return table.field.sum(table.weigh(row * self.columns + column))


@attrs.frozen
class Table:
    """Weights are cut off at `weight`. No a[i] + b[j] is beyond `spread` in absolute value."""

    rows: int
    columns: int
    shape: Shape
    weight: int
    spread: int

    @classmethod
    def of(cls, sizes: GraphSizes, rows: int, columns: int, h: int, spread: int, otherwise: str) -> "Table":
        """`spread` is the most that a true proof could need."""
        if sizes.multiplicity > 1:
            raise sip.InputError(f"this protocol does not accept parallel edges; {otherwise} does")
        affordable = math.isqrt(_MOST_STEPS // max(1, rows * columns)) // 3
        spread = min(spread, max(1, affordable))
        return cls(rows, columns, Shape.covering(rows * columns, h), min(sizes.weight, spread + 1), spread)

    def cut_off(self, graph: Graph) -> Graph:
        return attrs.evolve(graph, weight=np.minimum(graph.weight, self.weight))

    def violations(self, costs: Costs, spread: int) -> ShapedSum:
        """g is given on the values from -spread to the highest cost plus spread."""
        degree = 2 * spread + max(self.weight * costs.weighted, costs.missing)
        return ShapedSum((self.shape,), degree, max(self.shape.cells, degree), "violations", total=0)

    def require_time(self, spread: int, otherwise: str) -> None:
        """The prover evaluates g, of degree about 3 * spread, at degree * h points in each of v columns."""
        if spread > self.spread:
            raise sip.InputError(
                f"labels above {self.spread:,} on {self.rows * self.columns:,} pairs would take the prover more "
                f"than {_MOST_STEPS:.0e} steps, and this input needs them; {otherwise} has no such limit"
            )

    def cost(self, claim: int) -> ShapedSum:
        largest = max(self.rows, self.columns) * max(self.weight, claim + 1)
        return ShapedSum((self.shape,), 2, largest, "cost", total=claim)

    def theorem(self, p: int, claim: int, lists: int) -> sip.Theorem:
        """For the largest claim that a prover may announce, and lists of so many bits."""
        spread = max(1, self.spread)
        dual, primal = self.violations(Costs(True, spread), spread), self.cost(claim)
        products = self.shape.h**2 if self.shape.h <= 4 * self.shape.v else 0  # of each two rows, if tabled
        return sip.Theorem(
            error=max(dual.error(p), primal.error(p)),
            help=in_words((dual.help + primal.help) * p.bit_length() + lists),
            space=3 * self.shape.v,
            field_above=max(dual.field_above, primal.field_above),
            prover_words=5 * self.shape.cells
            + 6 * products
            + 8 * max(BATCH, self.violations(Costs(True, 1), 1).help),
        )

    def sketch(self, env: sip.VerifierEnv) -> TableSketch:
        at = env.coins.element()
        return TableSketch(
            self.rows, self.columns, self.weight, *(RowSketch(env.field, self.shape, at) for _ in range(2))
        )

    async def count_negative(
        self, prover: sip.Endpoint, env: sip.VerifierEnv, slack: RowSketch, costs: Costs, spread: int
    ) -> int:
        """How many cells are negative. `slack` is the sketch of these costs, with the offsets added."""
        count = self.violations(costs, spread)
        value = env.field.sum(is_negative(env.field, slack.row, spread, count.factors))
        return await count.verify(prover, env, [slack.at], value, "violations-agree")

    async def add_up(
        self, prover: sip.Endpoint, env: sip.VerifierEnv, at: int, value: int, claim: int
    ) -> int:
        """What the listed cells cost. `value` is the sum of `cost_at` over them, with `primal_costs(claim)`."""
        return await self.cost(claim).verify(prover, env, [at], value % env.field.p, "cost-agrees")


def primal_costs(claim: int) -> Costs:
    return Costs(weighted=True, missing=claim + 1)


def is_negative(field: Field, at: Array, spread: int, degree: int) -> Array:
    """The polynomial that is 1 on -spread..-1 and 0 on 0..degree-spread."""
    return _step(field.add(at, spread).ravel(), spread, degree, field.modulus).reshape(at.shape)


@kernel
def _step(t: Array, ones: int, degree: int, m: Modulus) -> Array:
    """At each t, the polynomial that is 1 on 0..ones-1 and 0 on ones..degree, without its coefficients.

    Newton's series is 1 - the sum over k >= ones of (-1)^(k - ones) C(k - 1, ones - 1) C(t, k). Each term is
    the last times a ratio, so Horner's rule applies. The denominators are kept apart and inverted once.
    """
    total, denominator = np.ones(len(t), np.int64), 1
    for k in range(degree - 1, ones - 1, -1):
        denominator = mul(denominator, mul(k + 1, k - ones + 1, m), m)
        for i in range(len(t)):
            total[i] = add(denominator, mul(total[i], mul(k, sub(k, t[i], m), m), m), m)
    for k in range(ones):
        denominator = mul(denominator, k + 1, m)
        for i in range(len(t)):
            total[i] = mul(total[i], sub(t[i], k, m), m)
    inverse = power(denominator, m[0] - 2, m)
    for i in range(len(t)):
        total[i] = sub(1, mul(total[i], inverse, m), m)
    return total
