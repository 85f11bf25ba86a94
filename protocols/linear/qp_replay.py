"""The optimum of a convex quadratic program to within epsilon, from a rounded certificate and a replay.

A convex f lies above its tangent at x. So multipliers that cancel the gradient at x bound f from below, just
as in a linear program, and the proof is that of lp/rounded with Q in the matrix.

Theorem: help O(nonzeros) numbers, space O(1) numbers, error O(nonzeros * limbs) / p.

The paper tests the gap with the wrong sign, outputs f without its quadratic term, and needs the inverse of Q
exactly. The tangent needs no inverse, so Q may be singular.
"""

import sipsim as sip
from protocols.linear import optimality
from protocols.linear.precision import ROUNDING, rounding_params
from protocols.linear.qp import QP
from protocols.parts.fingerprints import replayed_matrix

PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="qp/replay",
    problem=QP,
    model="annotation",
    source="Cormode, Mitzenmacher, Thaler, Theorem 4.5",
    cost="(nonzeros, 1)",
    idea=f"{__doc__}\n{optimality.__doc__}\n{ROUNDING}",
    params=rounding_params("1e-6"),
    checks={**replayed_matrix.CHECKS, **optimality.QUADRATIC_CHECKS},
    plan=lambda sizes, params: optimality.Plan.of(sizes, params, quadratic=True),
    theorem=optimality.theorem,
    verifier=optimality.verifier,
    prover=optimality.prover,
)
