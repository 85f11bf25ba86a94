"""The triangles through a root, in two passes: the edges that cross from its neighbours to its neighbours.

The first pass sketches the arcs that leave the root and those that enter it, with their multiplicities. The
second multiplies each other edge into the first sketch. The prover sends the polynomial of
cross-edges/two-pass. An undirected triangle is met in both directions, so the sum is then halved. If the
root's edges come first in the stream (`ordered`), the two passes are one.

Theorem: with ts = n, help (2t - 1)^2, space 3s, error below 4(t - 1) / p.

The root's own edges are left out of the adjacency matrix. In one pass they arrive before the sketches are
complete, and the paper's verifier would disagree with the honest prover.
"""

import attrs

import sipsim as sip
from protocols.counting import induced_edges_two_pass
from protocols.counting.rooted_triangles import ROOTED_TRIANGLES, most_rooted_triangles
from protocols.parts.polynomial.shaped_sum import rows_param
from protocols.parts.polynomial.walk_count import Walks
from protocols.parts.polynomial.walk_ends import Terminals
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, params: sip.Params) -> Walks:
    ends = Terminals(sizes.directed, params["root"], params["root"])
    return Walks.over_one_edge(sizes.n, params, ends, most_rooted_triangles(sizes))


PROTOCOL = attrs.evolve(
    induced_edges_two_pass.PROTOCOL,
    name="rooted-triangles/two-pass",
    problem=ROOTED_TRIANGLES,
    params=(rows_param("t", plan, Walks.theorem),),
    idea=__doc__,
    plan=plan,
)
