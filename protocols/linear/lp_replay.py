"""The exact optimum of a linear program, from a certificate and a replay of the matrix.

The prover lists a certificate z and claims its image K z. It then replays the non-zero cells of K row by row,
each with the entry of z that it multiplies, and the verifier adds up the rows for itself. Fingerprints tie
the cells to the stream and the quoted entries to the list. Numbers wider than the field are fingerprinted as
limbs, since x + p must not pass for x.

Theorem: help O(nonzeros) numbers, space O(1) numbers, error O(nonzeros * limbs) / p. A number is no wider
than a subdeterminant of the program. The declared costs take Hadamard's bound for that; real ones are lower.
"""

import sipsim as sip
from protocols.linear import optimality
from protocols.linear.lp import LP
from protocols.parts.fingerprints import replayed_matrix

PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="lp/replay",
    problem=LP,
    model="annotation",
    source="Cormode, Mitzenmacher, Thaler, Theorem 3.5",
    cost="(nonzeros, 1)",
    idea=f"{__doc__}\n{optimality.__doc__}",
    checks={**replayed_matrix.CHECKS, **optimality.LINEAR_CHECKS},
    plan=optimality.Plan.of,
    theorem=optimality.theorem,
    verifier=optimality.verifier,
    prover=optimality.prover,
)
