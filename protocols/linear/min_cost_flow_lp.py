"""Minimum-cost flow, as a linear program that the verifier builds one arc at a time.

A supply is an arc from the outside that must carry exactly that much, so the flow is a circulation. With x[e]
the flow on arc e, the program is: minimise the sum of cost[e] x[e], subject to

    out(v) - in(v) <= 0 at each vertex v,        low[e] <= x[e] <= capacity[e] on each arc e.

The left sides at the vertices add up to zero, so none can be negative either. Each arc adds its own terms to the
program, whatever the others are. The verifier fingerprints the stream, the prover replays the arcs, and the
verifier adds their terms to a fingerprint of the program. The rest is lp/replay: a flow, prices that prove it
cheapest, and a replay of the matrix. The matrix is totally unimodular, so all of those numbers are short.

Theorem: help O(n + m), space O(1), error O(n + m + length of the stream) / p.

Known provers reach about half of that bound at best. It allows for the most cells that the arcs could fill, though
many stay zero, and for one lucky key in each column of a fingerprinted tuple, where a liar gets one in all.
"""

from typing import Any

from protocols.linear.graph_programs import Dimensions, Terms, graph_program
from protocols.linear.min_cost_flow import MIN_COST_FLOW
from sipsim.algebra import Array
from sipsim.streams import NetworkSizes


def of_arcs(terms: Terms, e: Array, arcs: Any) -> None:
    terms.c(e, arcs.cost)
    terms.a(arcs.u, e, 1)
    terms.a(arcs.v, e, -1)
    at_most, at_least = terms.sizes.n + 2 * e, terms.sizes.n + 2 * e + 1
    terms.a(at_most, e, 1)
    terms.b(at_most, arcs.capacity * arcs.copies)
    terms.a(at_least, e, -1)
    terms.b(at_least, -arcs.low * arcs.copies)


def dimensions(sizes: NetworkSizes) -> Dimensions:
    amounts = range(-sizes.amount, sizes.amount + 1)
    return Dimensions(
        variables=sizes.edges,
        inequalities=sizes.n + 2 * sizes.edges,
        terms=7 * sizes.edges,
        largest=max(1, sizes.cost, sizes.amount * sizes.multiplicity),
        columns={"low": amounts, "capacity": amounts, "cost": range(-sizes.cost, sizes.cost + 1)},
    )


PROTOCOL = graph_program("min-cost-flow/lp", MIN_COST_FLOW, dimensions, of_arcs, cost="(m, 1)", idea=__doc__)
