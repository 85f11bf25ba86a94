"""The forger for circuit/gkr."""

import itertools

from adversaries.roots import planting
from protocols.classics import circuit_gkr
from sipsim import Briefing, NotApplicable, Param, Strategy, adversary
from sipsim.options import whole


@adversary(
    "faulty-gate",
    "circuit/gkr",
    options=(Param("layer", "where the fault is: 0 for an input, and by default an output", whole(0), None),),
)
def faulty_gate(briefing: Briefing, layer: int | None) -> Strategy:
    """Gets one gate wrong by 1, works out the rest from there, and plants roots where the fault shows.

    The layers above the fault are proved truthfully, so it is caught only when the verifier comes down to it.
    """
    plan, field = briefing.plan, briefing.field
    circuit = plan.circuit
    level = circuit.depth if layer is None else layer
    if level > circuit.depth:
        raise NotApplicable(f"the circuit's last layer is {circuit.depth}")
    true = circuit.evaluate(field, [field.of(briefing.data.dense())])
    for place, change in itertools.product(briefing.rng.permutation(circuit.width(level))[:16], (1, -1)):
        faulty = true[level].copy()
        faulty[place] = (int(faulty[place]) + change) % field.p
        values = circuit.evaluate(field, [*true[:level], faulty])
        outputs = [plan.within.integer(value, field.p) for value in values[-1]]
        if outputs != briefing.truth and max(outputs) <= plan.within.high:
            break
    else:
        raise NotApplicable("no fault was found that changes the outputs and keeps them in range")
    return planting(lambda verifier, _env: circuit_gkr.prove(values, verifier, field, plan))
