"""The optimum of a linear program, with the matrix checked by a polynomial and never replayed.

The prover lists a certificate z and claims its image K z, then backs the claim as in matvec/tradeoff. On a
dense program, help and space can both be far below the size of the input. The answer is exact, unless
`epsilon` asks for the rounded form.

Theorem: with c variables and inequalities together, help O(ch) for each limb, space c / h and O(1) numbers,
error (c + limbs + 2h) / p. The paper takes a field wider than any subdeterminant. Here z is cut into limbs,
so p need only exceed twice the absolute values of a row, added up. If no field does, use lp/replay.
"""

import sipsim as sip
from protocols.linear import optimality
from protocols.linear.lp import LP
from protocols.linear.precision import ROUNDING, rounding_params
from protocols.parts.certificates import claimed_product

PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="lp/tradeoff",
    problem=LP,
    model="annotation",
    source="Cormode, Mitzenmacher, Thaler, Corollaries 4.2 and 4.3",
    cost="(ch, c / h)",
    idea=f"{__doc__}\n{optimality.__doc__}\n{ROUNDING}",
    params=(optimality.ROWS, *rounding_params(None)),
    variants=({"h": 1, "epsilon": "1e-3"},),
    checks={**claimed_product.CHECKS, **optimality.LINEAR_CHECKS},
    plan=optimality.Plan.of,
    theorem=optimality.theorem,
    verifier=optimality.verifier,
    prover=optimality.prover,
)
