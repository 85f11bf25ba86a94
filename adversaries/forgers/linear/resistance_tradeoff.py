"""Forgers for the effective resistance."""

from collections.abc import Iterator

import attrs

from adversaries.forgers.common.rehearsed import first_past, sending
from adversaries.forgers.linear.claimed_products import image_forgers
from protocols.linear import resistance_tradeoff
from protocols.parts.certificates.claimed_product import Witness
from sipsim import Briefing, NotApplicable, Strategy, adversary

RESISTANCE = "resistance/tradeoff"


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
    true = _true_voltages(briefing)
    halved = attrs.evolve(true, vector=true.vector // 2, quotes=true.vector // 2)
    yield _voltages(briefing, True, halved), halved


false_image, planted = image_forgers(_false_images, RESISTANCE)
