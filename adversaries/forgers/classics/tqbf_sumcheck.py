"""A forger for quantified formulas."""

from protocols.classics.operators import Operator, Plan
from protocols.classics.tqbf_sumcheck import TRUE
from sipsim import Briefing, NotApplicable, Part, ProverEndpoint, Relay, Strategy, adversary
from sipsim.algebra import Array, Field, evaluate


def _bent(field: Field, operator: Operator, g: Array, x: int, claim: int) -> Array:
    """A polynomial that the operator takes to the claim, and that agrees with g as often as its degree allows.

    Each operator is linear in g(0) and in g(1), so changing one of them is enough unless the other is a zero factor.
    """
    for free, shift in (0, 0), (1, 0), (0, 1), (0, 2):
        other = (int(g[1 - free]) + shift) % field.p
        at_0, at_1 = (operator.applied(*((other, y) if free else (y, other)), x, field.p) for y in (0, 1))
        if at_0 != at_1:
            false = g.copy()
            false[free], false[1 - free] = field.divide(claim - at_0, at_1 - at_0), other
            if not shift or (int(false[0]) - int(g[0]) - shift) % field.p:  # or the two lines are parallel
                break
    return false


class _Liar(Relay):
    def __init__(self, verifier: ProverEndpoint, field: Field, plan: Plan) -> None:
        super().__init__(verifier)
        self._field, self._operators, self._x = field, plan.operators(), [0] * len(plan.order)

    async def send_part(self, part: Part) -> None:
        if part.spec == TRUE:
            self._claim = 1 - int(part.table[0, 0])
            return await self.verifier.send(TRUE, self._claim)
        self._operator, self._g = next(self._operators), part.table[:, 0]
        x = self._x[self._operator.variable]
        if self._operator.applied(int(self._g[0]), int(self._g[1]), x, self._field.p) != self._claim:
            self._g = _bent(self._field, self._operator, self._g, x, self._claim)
        await self.verifier.send(part.spec, self._g)

    async def receive_part(self) -> Part:
        part = await self.verifier.receive_part()
        self._x[self._operator.variable] = challenge = int(part.table[0, 0])
        self._claim = evaluate(self._field, self._g, [challenge])
        return part


@adversary("opposite-value", "tqbf/sumcheck")
def opposite_value(briefing: Briefing) -> Strategy:
    """Calls a true formula false, or a false one true, and plants roots to carry the lie through each operator.

    It turns honest after a lucky challenge, and meets the bound exactly.
    """
    if not briefing.plan.order:
        raise NotApplicable("the formula has no variables, so the verifier knows its value")
    return lambda verifier, env: briefing.honest(_Liar(verifier, env.field, briefing.plan), env)
