"""Forgers for the eigenvalue."""

from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.forgers.common.rehearsed import first_past, sending
from adversaries.forgers.linear.claimed_products import image_forgers
from protocols.linear import eigenvalue_tradeoff
from protocols.parts.certificates.claimed_product import Witness
from sipsim import Briefing, Strategy, adversary

EIGENVALUE = "eigenvalue/tradeoff"


def _pair(briefing: Briefing, t: int, witness: Witness) -> Strategy:
    return sending(eigenvalue_tradeoff.send, briefing.field, briefing.plan, t, witness)


def _false_pairs(briefing: Briefing) -> Iterator[tuple[int, Witness]]:
    """Numbers a little below the largest eigenvalue, each with the image that would prove it."""
    plan = briefing.plan
    t, witness = eigenvalue_tradeoff.largest_pair(briefing.data, plan)
    for steps in (2, 5, 50):
        if (false := t - int(steps * plan.epsilon * plan.unit)) in plan.eigenvalue().within:
            yield (
                false,
                attrs.evolve(witness, image=(2 * false * witness.vector + plan.unit) // (2 * plan.unit)),
            )


@adversary("zero-vector", EIGENVALUE)
def zero_vector(briefing: Briefing) -> Strategy:
    """Sends the zero vector, which has no residual for any number at all."""
    zero = np.zeros(briefing.data.n, object)
    proofs = (_pair(briefing, t, Witness.of(witness.matrix, zero)) for t, witness in _false_pairs(briefing))
    return first_past(briefing, "vector-not-zero", proofs)


@adversary("constant-vector", EIGENVALUE)
def constant_vector(briefing: Briefing) -> Strategy:
    """Claims 0, with the constant vector, which the Laplacian of every graph sends to zero."""
    matrix = eigenvalue_tradeoff.largest_pair(briefing.data, briefing.plan)[1].matrix
    return first_past(
        briefing, "vector-not-zero", [_pair(briefing, 0, Witness.of(matrix, [1] * briefing.data.n))]
    )


@adversary("near-miss", EIGENVALUE)
def near_miss(briefing: Briefing) -> Strategy:
    """Sends a true eigenvector, with a number just too far from its eigenvalue."""
    proofs = (_pair(briefing, t, Witness.of(w.matrix, w.vector)) for t, w in _false_pairs(briefing))
    return first_past(briefing, "residual-small", proofs)


def _false_images(briefing: Briefing) -> Iterator[tuple[Strategy, Witness]]:
    return ((_pair(briefing, t, witness), witness) for t, witness in _false_pairs(briefing))


false_image, planted = image_forgers(_false_images, EIGENVALUE)
