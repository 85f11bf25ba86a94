"""Several entries of a vector in one round, each fetched as index/line fetches one.

The verifier has kept the vector's multilinear extension at one secret point for each question. Two lines
through the same point would give it away.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.polynomial import read_polynomial
from sipsim.algebra import Array, Field

CHECKS = {"line-agrees": "the polynomial along each line matches the verifier's sketch at its secret point"}
SECRET = "its verifier sends lines through its secret points, and hides where on them the points lie"


@attrs.frozen
class LineQuestions:
    """So many questions, about a vector whose indices have d bits."""

    count: int
    d: int

    @property
    def help(self) -> int:
        return self.count * (2 * self.d + 2)

    @property
    def space(self) -> int:
        return self.count * (self.d + 3)

    def error(self, p: int) -> Fraction:
        """All are answered at once, so a false entry must pass its own check."""
        return Fraction(self.d, p - 1)

    def points(self, env: sip.VerifierEnv) -> Array:
        return np.array([env.coins.elements(self.d) for _ in range(self.count)])

    def polynomial(self, field: Field) -> sip.Polynomial:
        return sip.Polynomial(
            "q", field, (self.d,), (1,), about="the extension along one line; q(0) is the entry"
        )

    async def ask(
        self, prover: sip.Endpoint, env: sip.VerifierEnv, points: Array, values: Array, indices: Sequence[int]
    ) -> list[int]:
        """The entries at these indices, as elements. `values` are those of the extension at the `points`."""
        field, entries = env.field, []
        t = [1 + env.coins.below(field.p - 1) for _ in indices]
        await prover.send(sip.Values("indices", range(2**self.d), self.count), indices)
        await prover.send(
            sip.Values("directions", field.elements, points.size, about="of a line through each index"),
            field.mul(
                field.sub(points, self._corners(np.array(indices))), field.inverse(np.array(t))[:, None]
            ),
        )
        for i in range(self.count):
            q = await read_polynomial(prover, self.polynomial(field), at=[t[i]])
            env.check_equal("line-agrees", q.value, values[i])
            entries.append(q.total)
        return entries

    async def answer(
        self, verifier: sip.ProverEndpoint, field: Field, extension: Callable[[Array], int]
    ) -> None:
        corners = self._corners(await verifier.receive())
        for corner, direction in zip(corners, (await verifier.receive()).reshape(corners.shape), strict=True):
            line = field.add(corner, field.mul(np.arange(self.d + 1)[:, None], direction))
            await verifier.send(self.polynomial(field), [extension(point) for point in line])

    def _corners(self, indices: Array) -> Array:
        return indices[:, None] >> np.arange(self.d)[::-1] & 1
