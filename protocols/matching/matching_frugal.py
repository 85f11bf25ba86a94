"""The size of a maximum matching, in space far below n.

Write each vertex as (x, y), with x below t and y below s = n / t. The verifier keeps the s by s table of the
adjacency matrix at a secret point. The prover lists a set S and a partition of the other vertices, and one
polynomial in two variables shows that no edge joins two parts. So no matching has more than
(n + |S| - odd parts) / 2 edges. The prover then lists that many edges; a sorted copy of their ends shows that
they share no vertex, and a second polynomial that they are all in the graph. The verifier holds no list.

Theorem: help 3n + 8t^2, space about 2s^2, error max(n, 4t) / p. With parallel edges, help 3.5n + 13t^2 and
error max(n, 6t) / p. For t between n^(1/2) and n the scheme is frugal: space o(n), and help o(n^2).

The paper's polynomial has a third variable, for the part, and costs t^3. It also counts the edges into S as
crossing, which rejects the honest prover, and leaves the lists out of its cost. Here an edge adds the squared
difference of its ends' parts, outside S only. The paper's spanning trees are not needed.
"""

import sipsim as sip
from protocols.matching import tutte_berge
from protocols.matching.matching import MATCHING
from protocols.parts.polynomial.edge_sums import Grid
from protocols.parts.polynomial.shaped_sum import rows_param
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, params: sip.Params) -> Grid:
    return Grid.square(sizes, params["t"])


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="matching/frugal",
    problem=MATCHING,
    model="annotation",
    source="after Chakrabarti, Ghosh, Theorem 4.1",
    cost="(t^2 + n, s^2) with ts = n",
    params=(rows_param("t", plan, tutte_berge.theorem),),
    variants=({"t": 4},),
    checks=tutte_berge.CHECKS,
    theorem=tutte_berge.theorem,
    verifier=tutte_berge.verifier,
    prover=tutte_berge.prover,
)
