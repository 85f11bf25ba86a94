"""The triangles through a root, in two passes: the edges that cross from its neighbours to its neighbours.

The first pass sketches the arcs that leave the root and those that enter it, with their multiplicities. The
second multiplies each other edge into the first sketch. The prover sends the polynomial of
cross-edges/two-pass. An undirected triangle is met in both directions, so the sum is then halved. If the
root's edges come first in the stream (`ordered`), the two passes are one.

Theorem: with ts = n, help (2t - 1)^2, space 3s, error below 4(t - 1) / p.

The root's own edges are left out of the adjacency matrix. In one pass they arrive before the sketches are
complete, and the paper's verifier would disagree with the honest prover.
"""

import sipsim as sip
from protocols.counting.induced_edges_two_pass import verifier
from protocols.counting.rooted_triangles import ROOTED_TRIANGLES, most_rooted_triangles
from protocols.parts.polynomial.shaped_sum import CHECKS, rows_param
from protocols.parts.polynomial.walk_count import Walks
from protocols.parts.polynomial.walk_ends import Terminals
from protocols.solvers.polynomial import walk_count
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, params: sip.Params) -> Walks:
    ends = Terminals(sizes.directed, params["root"], params["root"])
    return Walks.over_one_edge(sizes.n, params, ends, most_rooted_triangles(sizes))


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="rooted-triangles/two-pass",
    problem=ROOTED_TRIANGLES,
    model="annotation",
    source="Chakrabarti, Ghosh, Corollary 5.2 and Proposition 5.3",
    cost="(t^2, s) with ts = n, in two passes",
    params=(rows_param("t", plan, Walks.theorem),),
    variants=({"t": 3, "ordered": True},),
    checks=CHECKS,
    theorem=Walks.theorem,
    prover=walk_count.prover,
    verifier=verifier,
)
