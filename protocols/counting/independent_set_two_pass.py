"""Whether a set is independent, in two passes: count the edges inside it, and see whether there are none.

The count is that of induced-edges/two-pass. Multiplicities are not negative and the prime exceeds the number
of edges, so a sum of zero cannot come from edges that cancel. In one pass, help times space is n^2 in
general; if the set comes first in the stream (`ordered`), one pass is enough.

Theorem: with ts = n, help (2t - 1)^2, space 3s, error below 4(t - 1) / p.
"""

import sipsim as sip
from protocols.counting.independent_set import INDEPENDENT_SET
from protocols.counting.induced_edges_two_pass import plan
from protocols.parts.polynomial.shaped_sum import CHECKS, rows_param
from protocols.parts.polynomial.walk_count import Walks
from protocols.solvers.polynomial import walk_count


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Walks) -> bool:
    return await plan.count(stream, prover, env) == 0


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="independent-set/two-pass",
    problem=INDEPENDENT_SET,
    model="annotation",
    source="Chakrabarti, Ghosh, Corollary 5.2 and Proposition 5.3",
    cost="(t^2, s) with ts = n, in two passes",
    params=(rows_param("t", plan, Walks.theorem),),
    variants=({"t": 3, "ordered": True},),
    checks=CHECKS,
    theorem=Walks.theorem,
    prover=walk_count.prover,
    plan=plan,
)
