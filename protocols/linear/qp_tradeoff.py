"""The optimum of a convex quadratic program to within epsilon, with the matrix checked by a polynomial.

The certificate is that of qp/replay, and its image is backed as in matvec/tradeoff.

Theorem: with c variables and inequalities together, help O(ch) for each limb, space c / h and O(1) numbers,
error (c + limbs + 2h) / p. The prime must exceed twice the absolute values of a row, added up. If no field
does, use qp/replay.
"""

import sipsim as sip
from protocols.linear import optimality
from protocols.linear.precision import ROUNDING, rounding_params
from protocols.linear.qp import QP
from protocols.parts.certificates import claimed_product

PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="qp/tradeoff",
    problem=QP,
    model="annotation",
    source="Cormode, Mitzenmacher, Thaler, Theorem 4.5",
    cost="(ch, c / h)",
    idea=f"{__doc__}\n{optimality.__doc__}\n{ROUNDING}",
    params=(optimality.ROWS, *rounding_params("1e-6")),
    checks={**claimed_product.CHECKS, **optimality.QUADRATIC_CHECKS},
    plan=lambda sizes, params: optimality.Plan.of(sizes, params, quadratic=True),
    theorem=optimality.theorem,
    verifier=optimality.verifier,
    prover=optimality.prover,
)
