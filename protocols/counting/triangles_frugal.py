"""Triangles in space far below n, from one polynomial in three variables.

Write each vertex as (x, y), with x below t and y below s = n / t. The adjacency matrix becomes a table
a(x, y, x', y'), extended to a polynomial in x and x'. Let p(X1, X2, X3) be the sum over y1, y2, y3 of

    a(X1, y1, X2, y2) a(X2, y2, X3, y3) a(X1, y1, X3, y3).

Its values on 0..t-1 in each variable add up to six times the number of triangles. The verifier picks a secret
(r1, r2, r3), and keeps the three s by s tables that p needs there. The prover sends p.
This is subgraphs/shaped for a triangle, and has its verifier.

Theorem: help (2t - 1)^3, space 3s^2, error below 6(t - 1) / p. For t between n^(1/2) and n^(2/3) the scheme
is frugal: space o(n), and help o(n^2).

Loops are dropped, since the paper's trace would count them; any n is padded up to ts.
"""

import attrs

import sipsim as sip
from protocols.counting import subgraphs_shaped
from protocols.counting.subgraphs_shaped import Copies
from protocols.counting.triangles import TRIANGLES, most_triangles
from protocols.parts.polynomial.shaped_sum import rows_param
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, params: sip.Params) -> Copies:
    return Copies.of(((0, 1), (0, 2), (1, 2)), sizes.n, params["t"], most_triangles(sizes))


PROTOCOL = attrs.evolve(
    subgraphs_shaped.PROTOCOL,
    name="triangles/frugal",
    problem=TRIANGLES,
    source="Chakrabarti, Ghosh, Theorem 3.1",
    cost="(t^3, s^2) with ts = n",
    params=(rows_param("t", plan, subgraphs_shaped.theorem),),
    variants=({"t": 1}, {"t": 4}),
    idea=__doc__,
    plan=plan,
)
