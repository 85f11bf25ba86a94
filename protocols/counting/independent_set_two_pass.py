"""Whether a set is independent, in two passes: count the edges inside it, and see whether there are none.

The count is that of induced-edges/two-pass. Multiplicities are not negative and the prime exceeds the number
of edges, so a sum of zero cannot come from edges that cancel. In one pass, help times space is n^2 in
general; if the set comes first in the stream (`ordered`), one pass is enough.

Theorem: with ts = n, help (2t - 1)^2, space 3s, error below 4(t - 1) / p.
"""

import attrs

import sipsim as sip
from protocols.counting import induced_edges_two_pass
from protocols.counting.independent_set import INDEPENDENT_SET
from protocols.parts.polynomial.walk_count import Walks


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Walks) -> bool:
    return await plan.count(stream, prover, env) == 0


PROTOCOL = attrs.evolve(
    induced_edges_two_pass.PROTOCOL,
    name="independent-set/two-pass",
    problem=INDEPENDENT_SET,
    idea=__doc__,
    verifier=verifier,
)
