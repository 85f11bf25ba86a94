"""Forgers for the diameter by powers of a matrix."""

import numpy as np

from adversaries.editing import rewriting
from adversaries.forgers.common.rehearsed import first_past, sending
from protocols.paths import diameter_matrix_power
from sipsim import Briefing, NotApplicable, Part, Strategy, adversary

DIAMETER = "diameter/matrix-power"


def _claiming(briefing: Briefing, by: int) -> tuple[Strategy, int]:
    """True products for a diameter that is off by so much, and the number of their last part."""
    plan = briefing.plan
    claim = by + (plan.n if briefing.truth == "infinite" else briefing.truth)
    if plan.n < 2 or not 1 <= claim <= plan.n:
        raise NotApplicable(f"the diameter cannot be {'less' if by < 0 else 'more'} than it is")
    adjacency = briefing.data.adjacency().toarray()
    return sending(diameter_matrix_power.send, plan, adjacency, claim), 1 + 2 * len(plan.products(claim))


@adversary("too-few-hops", DIAMETER)
def too_few_hops(briefing: Briefing) -> Strategy:
    """Claims a diameter one too small, and multiplies honestly."""
    return first_past(briefing, "no-pair-is-farther", [_claiming(briefing, -1)[0]])


@adversary("too-many-hops", DIAMETER)
def too_many_hops(briefing: Briefing) -> Strategy:
    """Claims a diameter one too large, and multiplies honestly."""
    return first_past(briefing, "some-pair-is-that-far", [_claiming(briefing, 1)[0]])


@adversary("wrong-product", DIAMETER)
def wrong_power(briefing: Briefing) -> Strategy:
    """Claims a diameter one too small, and fills in the zeros of the last product."""
    proof, last = _claiming(briefing, -1)
    filled = rewriting(proof, lambda i, p: [Part(p.spec, np.maximum(p.table, 1)) if i == last else p])
    return first_past(briefing, "product-matches", [filled])


@adversary("wrong-factors", DIAMETER)
def wrong_factors(briefing: Briefing) -> Strategy:
    """Claims a diameter one too small, and ends with the true product of two matrices of ones."""
    proof, last = _claiming(briefing, -1)
    entry = {last - 1: 1, last: briefing.plan.n}
    filled = rewriting(proof, lambda i, p: [Part(p.spec, 0 * p.table + entry[i]) if i in entry else p])
    return first_past(briefing, "factors-match", [filled])
