"""The honest prover's polynomials for a duality proof: the count of violations, and the cost of the listed cells.

`edges` holds the weight of each edge, in its cell of the table.
"""

import numpy as np

import sipsim as sip
from protocols.parts.polynomial.duality import Costs, Table, is_negative, primal_costs
from protocols.parts.polynomial.sparse_matrix import Entries
from protocols.solvers.polynomial.columns import column_products, column_sums
from sipsim.algebra import Array, Field


async def send_dual(
    table: Table,
    verifier: sip.ProverEndpoint,
    field: Field,
    edges: Entries,
    costs: Costs,
    spread: int,
    a: Array,
    b: Array,
) -> None:
    count, slack = table.violations(costs, spread), _dense(table, edges, costs)
    slack[: table.rows * table.columns] += np.add.outer(a, b).ravel()
    values = column_sums(
        field,
        table.shape,
        [field.of(slack)],
        count.nodes,
        lambda cells: is_negative(field, cells, spread, count.factors),
    )
    await verifier.send(count.polynomial(field), values)


async def send_primal(
    table: Table,
    verifier: sip.ProverEndpoint,
    field: Field,
    edges: Entries,
    claim: int,
    row: Array,
    column: Array,
) -> None:
    listed = np.bincount(row * table.columns + column, minlength=table.shape.cells)
    values = column_products(field, table.shape, field.of(_dense(table, edges, primal_costs(claim))), listed)
    await verifier.send(table.cost(claim).polynomial(field), values)


def _dense(table: Table, edges: Entries, costs: Costs) -> Array:
    cells = np.full(table.shape.cells, costs.missing, np.int64)
    cells[edges.u * table.columns + edges.v] = np.minimum(edges.delta, table.weight) * costs.weighted
    return cells
