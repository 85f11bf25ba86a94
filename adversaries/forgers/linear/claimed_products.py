"""False images under a streamed matrix, and the forgers for eigenvalues and resistances."""

from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.editing import rewriting
from adversaries.forgers.common.rehearsed import first_past, sending
from protocols.linear import eigenvalue_tradeoff, resistance_tradeoff
from protocols.parts.certificates.claimed_product import Witness, times
from sipsim import Briefing, NotApplicable, Part, Polynomial, Strategy, adversary

EIGENVALUE, RESISTANCE = "eigenvalue/tradeoff", "resistance/tradeoff"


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


@adversary("near-miss", EIGENVALUE)
def near_miss(briefing: Briefing) -> Strategy:
    """Sends a true eigenvector, with a number just too far from its eigenvalue."""
    proofs = (_pair(briefing, t, Witness.of(w.matrix, w.vector)) for t, w in _false_pairs(briefing))
    return first_past(briefing, "residual-small", proofs)


def _voltages(briefing: Briefing, connected: bool, witness: Witness) -> Strategy:
    return sending(resistance_tradeoff.send, briefing.field, briefing.plan, connected, witness)


def _true_voltages(briefing: Briefing) -> Witness:
    connected, witness = resistance_tradeoff.certificate(briefing.data, briefing.plan)
    if not connected:
        raise NotApplicable("the resistance is infinite")
    return witness


@adversary("half-voltage", RESISTANCE)
def half_voltage(briefing: Briefing) -> Strategy:
    """Halves every voltage, so that only half of the current flows."""
    true = _true_voltages(briefing)
    proof = _voltages(briefing, True, Witness.of(true.matrix, true.vector // 2))
    return first_past(briefing, "currents-balance", [proof])


@adversary("level-voltage", RESISTANCE)
def level_voltage(briefing: Briefing) -> Strategy:
    """Claims an infinite resistance, with the same voltage everywhere, so that no current flows."""
    level = Witness.of(_true_voltages(briefing).matrix, [0] * briefing.data.n)
    return first_past(briefing, "terminals-differ", [_voltages(briefing, False, level)])


@adversary("crossed-cut", RESISTANCE)
def lone_source(briefing: Briefing) -> Strategy:
    """Claims an infinite resistance, with a voltage on the source alone."""
    alone = [int(vertex == briefing.plan.source) for vertex in range(briefing.data.n)]
    proof = _voltages(briefing, False, Witness.of(_true_voltages(briefing).matrix, alone))
    return first_past(briefing, "no-current", [proof])


def _false_images(briefing: Briefing) -> Iterator[tuple[Strategy, Witness]]:
    if briefing.protocol.name == EIGENVALUE:
        yield from ((_pair(briefing, t, witness), witness) for t, witness in _false_pairs(briefing))
    else:
        true = _true_voltages(briefing)
        halved = attrs.evolve(true, vector=true.vector // 2, quotes=true.vector // 2)
        yield _voltages(briefing, True, halved), halved


@adversary("false-image", EIGENVALUE, RESISTANCE)
def false_image(briefing: Briefing) -> Strategy:
    """Claims the image that a false answer needs, and sends the true polynomial."""
    return first_past(briefing, "sums-agree", (proof for proof, _ in _false_images(briefing)))


@adversary("planted-image", EIGENVALUE, RESISTANCE)
def planted(briefing: Briefing) -> Strategy:
    """Claims the image that a false answer needs, and plants roots in the polynomial so that it adds up to that."""
    proofs = (planted_image(briefing, proof, witness) for proof, witness in _false_images(briefing))
    return first_past(briefing, "polynomial-agrees", proofs)
