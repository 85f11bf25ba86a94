"""A forger for counts of walks."""

from sipsim import Briefing, NotApplicable, Part, Polynomial, ProverEndpoint, Relay, Strategy, adversary
from sipsim.algebra import Field, evaluate


class _Liar(Relay):
    """Changes one value of each part, by as much as the false claim needs. At all other nodes it is true."""

    def __init__(self, verifier: ProverEndpoint, field: Field) -> None:
        super().__init__(verifier)
        self._field = field
        self._claims: tuple[int, int] | None = None  # what is true, and what the verifier believes

    async def send_part(self, part: Part) -> None:
        field, true = self._field, part.table[:, 0]
        false, (right, wrong) = true.copy(), self._claims or (0, 1)
        if isinstance(part.spec, Polynomial):
            false[0] = (int(true[0]) + wrong - right) % field.p
        elif right:  # an entry or a line, whose value at 0 is a factor of the claim
            false[0] = field.divide(int(true[0]) * wrong, right)
        elif wrong and len(true) > 1:
            false[:2] = (field.divide(wrong, true[1]), true[1]) if true[1] else (wrong, 1)
        self._sent, self._claims = (true, false), (int(true[0]), int(false[0]))
        await self.verifier.send(part.spec, false)

    async def receive_part(self) -> Part:
        part = await self.verifier.receive_part()
        right, wrong = (evaluate(self._field, values, part.table[0]) for values in self._sent)
        self._claims = right, wrong
        return part


@adversary("one-more-walk", "walks/sumcheck")
def one_more_walk(briefing: Briefing) -> Strategy:
    """Counts one walk too many, and plants roots to carry the lie through every sum-check and every line."""
    if briefing.plan.k < 2:
        raise NotApplicable("the verifier counts walks of fewer than two steps for itself")
    return lambda verifier, env: briefing.honest(_Liar(verifier, env.field), env)
