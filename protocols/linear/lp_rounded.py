"""The optimum of a linear program to within epsilon, from a certificate of short numbers.

An exact optimum can take as many digits as a determinant. This is lp/replay with the certificate rounded to
a grid, so that the width of a number grows only with the logarithms of the sizes and of 1 / epsilon.

Theorem: help O(nonzeros) numbers, space O(1) numbers, error O(nonzeros * limbs) / p.
"""

import sipsim as sip
from protocols.linear import optimality
from protocols.linear.lp import LP
from protocols.linear.precision import ROUNDING, rounding_params
from protocols.parts.fingerprints import replayed_matrix

PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="lp/rounded",
    problem=LP,
    model="annotation",
    source="Cormode, Mitzenmacher, Thaler, Theorem A.2",
    cost="(nonzeros, 1)",
    idea=f"{__doc__}\n{optimality.__doc__}\n{ROUNDING}",
    params=rounding_params("1e-6"),
    variants=({"epsilon": 0.5},),
    checks={**replayed_matrix.CHECKS, **optimality.LINEAR_CHECKS},
    plan=optimality.Plan.of,
    theorem=optimality.theorem,
    verifier=optimality.verifier,
    prover=optimality.prover,
)
