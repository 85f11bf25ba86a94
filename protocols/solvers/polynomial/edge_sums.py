"""The honest prover's polynomials for the two sums over the edges: that none crosses, and that those listed exist."""

import numpy as np

import sipsim as sip
from protocols.parts.certificates.edges import Edges
from protocols.parts.certificates.partition import SQUARE, Partition, powers
from protocols.parts.polynomial.edge_sums import ListedEdges, Separation
from protocols.parts.polynomial.sparse_matrix import Entries
from protocols.parts.shape import Shape
from protocols.solvers.polynomial.cells import cell_sums
from protocols.solvers.polynomial.walk_sums import walk_sums
from sipsim.algebra import Array, Field
from sipsim.streams import Graph


async def send_separation(
    separation: Separation,
    verifier: sip.ProverEndpoint,
    field: Field,
    graph: Graph,
    part: Array,
    vertex: Array | None = None,
) -> None:
    """`part` and `vertex` are as for `Partition.send`."""
    await Partition(separation.grid.n, separation.removes).send(verifier, part, vertex)
    (rows, columns), final = separation.grid.shapes, graph.final
    edges, labels = Entries(final.u, final.v, final.delta), field.of(powers(part))

    def extended(shape: Shape, k: int) -> Array:
        vector = np.zeros(shape.cells, np.int64)
        field.add_at(vector, np.arange(len(part)) if vertex is None else vertex, labels[k])
        return shape.extended(field, vector, 2 * shape.h - 1)

    values: Array = np.zeros(separation.sum.help, np.int64)
    for c, i, j in SQUARE:
        term = walk_sums(field, edges, rows, extended(rows, i), extended(columns, j), columns, steps=1)
        values = field.add(values, field.mul(term.ravel(), c % field.p))
    await verifier.send(separation.sum.polynomial(field), values)


async def send_lookup(
    lookup: ListedEdges, verifier: sip.ProverEndpoint, field: Field, graph: Graph, listed: Edges
) -> None:
    final, marks = graph.final, Entries(listed.u, listed.v, np.ones_like(listed.u))
    differences = Entries(final.u, final.v, final.delta) + Entries(listed.u, listed.v, -listed.copies)
    values = cell_sums(field, lookup.grid.shapes, marks, differences, lookup.exponent)
    await verifier.send(lookup.sum.polynomial(field), values)
