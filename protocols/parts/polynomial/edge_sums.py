"""Two facts about the graph and a prover's lists, each shown by one polynomial whose sum is zero.

The verifier keeps the adjacency matrix, with its rows and columns shaped, at a secret point. When a list
arrives, it sketches that at the same point, and the prover's polynomial multiplies the two. The lists come
in the same message as the polynomials, so they cannot depend on the point. Edges are stored with u < v.
"""

from collections.abc import Mapping

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.certificates import partition
from protocols.parts.certificates.forest import Links
from protocols.parts.certificates.partition import SQUARE, Census, Partition, powers
from protocols.parts.polynomial.shaped_sum import ShapedSum
from protocols.parts.polynomial.walk_count import walk_words
from protocols.parts.shape import GridSketch, RowSketch, Shape
from sipsim.algebra import Array, Field
from sipsim.streams import GraphSizes

CHECKS = {
    **partition.CHECKS,
    "no-edge-crosses": "the squared differences of parts add up to zero over the edges, so none joins two parts",
    "crossing-agrees": "the polynomial of that sum matches the sketches at the secret point",
    "edges-exist": "the listed edges' differences from the graph add up to zero, so each is an edge",
    "lookup-agrees": "the polynomial of that sum matches the sketches at the secret point",
}


@attrs.frozen
class Grid:
    """The shapes of an edge's two ends, and the public sizes."""

    shapes: tuple[Shape, Shape]
    n: int
    edges: int
    multiplicity: int

    @classmethod
    def square(cls, sizes: GraphSizes, t: int) -> "Grid":
        """Polynomials of O(t^2) values, and s by s sketches."""
        shape = Shape.covering(sizes.n, t)
        return cls((shape, shape), sizes.n, sizes.edges, sizes.multiplicity)

    @classmethod
    def by_column(cls, sizes: GraphSizes) -> "Grid":
        """Polynomials in one variable, of O(n) values, and a word of sketch for each column."""
        n = max(1, sizes.n)
        return cls((Shape(n, 1), Shape(1, n)), sizes.n, sizes.edges, sizes.multiplicity)

    @property
    def variables(self) -> tuple[Shape, ...]:
        return self.shapes if self.shapes[1].h > 1 else self.shapes[:1]

    def sketch(self, field: Field, r: tuple[int, ...]) -> GridSketch:
        """Of an empty matrix, at a point with one coordinate for each of `variables`."""
        return GridSketch(field, self.shapes, (r[0], r[-1]))

    def theorem(self, p: int, lists: sip.Theorem) -> sip.Theorem:
        """Of a scheme that shows both facts, given what its own list costs.

        All is said at once, so a wrong answer rests on some one false claim: the errors need not be added.
        """
        parts, crossing, lookup = Partition(self.n), Separation(self).sum, ListedEdges(self).sum
        rows, columns = self.shapes
        table, nodes = rows.v * columns.v, lookup.help // lookup.nodes
        return sip.Theorem(
            error=max(lists.error, parts.error(p), crossing.error(p), lookup.error(p)),
            help=lists.help + parts.help + crossing.help + lookup.help,
            space=lists.space + table + max(table, 3 * (rows.v + columns.v)),
            field_above=max(lists.field_above, self.n, crossing.field_above, lookup.field_above),
            prover_words=walk_words(rows, nodes) + 12 * lookup.help,
        )


@attrs.frozen
class Separation:
    """A listed partition, and that no edge joins two of its parts.

    The sum of A[u, v] (part(u) - part(v))^2 outside S has no negative term, and is below the prime.
    """

    grid: Grid
    removes: bool = True

    @property
    def sum(self) -> ShapedSum:
        largest = Partition(self.grid.n).largest_sum(self.grid.edges)
        return ShapedSum(self.grid.variables, factors=2, largest=largest, label="crossing", total=0)

    async def read_parts(
        self, prover: sip.Endpoint, env: sip.VerifierEnv, adjacency: GridSketch
    ) -> tuple[Census, int]:
        """The partition's counts, and the value that the polynomial must have at the secret point."""
        field = env.field
        f, g = (
            [RowSketch(field, adjacency.shapes[end], adjacency.at[end]) for _ in range(3)] for end in (0, 1)
        )

        def add(vertex: Array, part: Array) -> None:
            for k, values in enumerate(powers(part)):
                f[k].add(vertex, values)
                g[k].add(vertex, values)

        census = await Partition(self.grid.n, self.removes).verify(prover, env, add)
        terms = (c * field.dot(field.matmul(f[i].row, adjacency.table), g[j].row) for c, i, j in SQUARE)
        return census, sum(terms) % field.p


@attrs.frozen
class ListedEdges:
    """That at most n different listed edges are all in the graph.

    Let M mark them, and N hold the multiplicity that the prover claims for each, from 1 up. The sum of
    M (A - N)^2 is zero only if every claim is right. In a simple graph N = M is not sent, and the square is not
    needed, since no term of M (A - N) is positive.
    """

    grid: Grid

    @property
    def exponent(self) -> int:
        return 1 if self.grid.multiplicity == 1 else 2

    @property
    def columns(self) -> Mapping[str, range]:
        """What the list must say of each edge, besides its ends."""
        return {"copies": range(1, self.grid.multiplicity + 1)} if self.exponent == 2 else {}

    @property
    def sum(self) -> ShapedSum:
        largest = self.grid.n * self.grid.multiplicity**2
        return ShapedSum(self.grid.variables, 1 + self.exponent, largest, label="lookup", total=0)

    def sketch(self, adjacency: GridSketch) -> "ListSketch":
        """It turns the sketch of A into one of A - N, so it comes last."""
        return ListSketch(
            GridSketch(adjacency.field, adjacency.shapes, adjacency.at), adjacency, self.exponent
        )


@attrs.define
class ListSketch:
    """M and A - N at the secret point."""

    marks: GridSketch
    differences: GridSketch
    exponent: int

    def add(self, listed: sip.Block | Links) -> None:
        once = np.ones_like(listed.u)
        self.marks.add(listed.u, listed.v, once)
        self.differences.add(listed.u, listed.v, -(once if self.exponent == 1 else listed.copies))

    @property
    def value(self) -> int:
        """What the polynomial must be at the secret point."""
        field = self.marks.field
        return field.dot(self.marks.table, field.power(self.differences.table, self.exponent))
