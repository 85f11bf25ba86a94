"""The copies of a pattern on k vertices, from one polynomial in k variables.

This is the frugal triangle scheme with a variable for each vertex of the pattern. Write each vertex of the
graph as (x, y), with x below t and y below s = n / t. Each pair of the pattern's vertices gives one factor:
the adjacency matrix if they are joined, and otherwise the matrix that says "different". Summed over the y,
the product is a polynomial p; its values on 0..t-1 count each copy once for every automorphism. The verifier
keeps an s by s table for each edge of the pattern, at a secret point. The prover sends p.

Theorem: for a pattern with e edges, help ((k - 1)(t - 1) + 1)^k, space e s^2, error below k(k - 1)(t - 1) / p.
The verifier's last step takes time s^k, and the prover's about (kn)^k over the number of automorphisms. The
prime must exceed the most copies that a graph of this size can hold.

The paper multiplies by "different" for every ordered pair, which takes the degree past its own bound. One
factor for each unordered pair is enough, since a graph without loops joins only different vertices.
"""

import sipsim as sip
from protocols.counting.subgraphs import SUBGRAPHS, most_copies
from protocols.parts.polynomial import pattern_count
from protocols.parts.polynomial.pattern_count import Copies
from protocols.parts.polynomial.shaped_sum import CHECKS, rows_param
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, params: sip.Params) -> Copies:
    return Copies.of(params["pattern"], sizes.n, params["t"], most_copies(sizes, params["pattern"]))


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="subgraphs/shaped",
    problem=SUBGRAPHS,
    model="annotation",
    source="Chakrabarti, Ghosh, Theorem 3.2",
    cost="(t^k, s^2) with ts = n",
    params=(rows_param("t", plan, pattern_count.theorem),),
    variants=({"t": 2}, {"t": 3}),
    checks=CHECKS,
    theorem=pattern_count.theorem,
    verifier=pattern_count.verifier,
    prover=pattern_count.prover,
)
