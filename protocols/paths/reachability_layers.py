"""Whether the target can be reached, from one polynomial for each layer of a breadth-first search.

This is k-path/layers with no limit on k. The verifier grows a ball around the source from the prover's
layers, checking each against its sketch. It says yes when the target joins, and no when a layer adds nothing.

Theorem: if every vertex that can be reached is within D edges, help (D + 1)n; space n words and n bits,
error (n - 1) / p. D is not public, so the promised help is that of D + 1 = n - 1.

The paper checks that no path has at most D edges, but its verifier could only take D from the prover, who
would name a small one. Here the verifier sees for itself that the ball has stopped growing.
"""

import attrs

import sipsim as sip
from protocols.parts.polynomial.search_layers import Layers
from protocols.paths import k_path_layers
from protocols.paths.reachability import REACHABILITY
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, params: sip.Params) -> Layers:
    return Layers.of(sizes, params, depth=sizes.n)


PROTOCOL = attrs.evolve(
    k_path_layers.PROTOCOL,
    name="reachability/layers",
    problem=REACHABILITY,
    source="Chakrabarti, Ghosh, Corollary 6.3",
    cost="(Dn, n)",
    idea=__doc__,
    plan=plan,
)
