"""False images under a streamed matrix, which the forgers of this family share."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from adversaries.editing import rewriting
from adversaries.forgers.common.rehearsed import first_past
from protocols.parts.certificates.claimed_product import Witness, times
from sipsim import Adversary, Briefing, Part, Polynomial, Strategy, adversary


def with_image(witness: Witness, index: int, value: int) -> Witness:
    image = witness.image.copy()
    image[index] = value
    return attrs.evolve(witness, image=image)


def stopped_by_quotes(briefing: Briefing) -> str:
    """The check that ties the proof to the listed vector."""
    return "labels-consistent" if "labels-consistent" in briefing.protocol.checks else "polynomial-agrees"


def planted_image(briefing: Briefing, strategy: Strategy, witness: Witness) -> Strategy:
    """The strategy, with each row's polynomial moved at the node 0 so that it adds up to the claimed image.

    The error is then zero at every other node, which is as many roots as its degree allows.
    """
    field, base = briefing.field, briefing.plan.image.product.limbs(1, briefing.field.p).base

    def rewrite(_number: int, part: Part) -> list[Part]:
        if not isinstance(part.spec, Polynomial):
            return [part]
        values = part.spec.values(part.table).copy()
        sums = field.signed(field.sum_along(values[:, :, : part.spec.summed_over[2]], axis=2)).astype(object)
        rest = witness.image - times(witness.matrix, witness.quotes)
        for k in range(sums.shape[1]):  # each limb takes what it has room for; the last, all that is left
            wanted = sums[:, k] + rest
            kept = np.where(
                (np.abs(wanted) <= field.p // 2) | (k == sums.shape[1] - 1), wanted, wanted % base
            )
            values[:, k, 0] = field.add(values[:, k, 0], field.of(kept - sums[:, k]))
            rest = (wanted - kept) // base
        return [Part.of(part.spec, values)]

    return rewriting(strategy, rewrite)


def image_forgers(
    lies: Callable[[Briefing], Iterator[tuple[Strategy, Witness]]], protocol: str
) -> tuple[Adversary, Adversary]:
    """`lies` gives strategies that claim a false image, each with its witness."""

    @adversary("false-image", protocol)
    def false_image(briefing: Briefing) -> Strategy:
        """Claims the image that a false answer needs, and sends the true polynomial."""
        return first_past(briefing, "sums-agree", (proof for proof, _ in lies(briefing)))

    @adversary("planted-image", protocol)
    def planted(briefing: Briefing) -> Strategy:
        """Claims the image that a false answer needs, and plants roots so that the polynomial adds up to that."""
        proofs = (planted_image(briefing, proof, witness) for proof, witness in lies(briefing))
        return first_past(briefing, "polynomial-agrees", proofs)

    return false_image, planted
