"""Showing that a list has no repeats, to a verifier with O(1) words; and a list of edges that is a matching.

The prover repeats the list in increasing order, and a fingerprint compares the two. Neither class says
whether a listed edge is in the graph: that is for the protocol, which is handed each block.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.certificates.edges import EDGE_COLUMNS
from sipsim.algebra import Array, MultisetFingerprint

CHECKS = {
    "copy-increases": "the sorted copy of the listed vertices is strictly increasing, so it has no repeat",
    "copy-agrees": "the sorted copy holds the same vertices as the list, by fingerprint",
}
_COPY = sip.About("the listed vertices again, in the order of their numbers", "vertex")
MATCHING = sip.About("edges of which no two meet", columns=EDGE_COLUMNS)


@attrs.frozen
class Distinct:
    """A list of at most n vertices, each in 0..n-1, has no repeat. Needs p >= n."""

    n: int
    label: str = "sorted copy"
    checks: tuple[str, str] = ("copy-increases", "copy-agrees")

    def copy(self) -> sip.Values:
        return sip.Values(self.label, range(self.n), range(self.n + 1), about=_COPY)

    def error(self, p: int) -> Fraction:
        return MultisetFingerprint.error(self.n, 1, p)

    @staticmethod
    def fingerprint(env: sip.VerifierEnv) -> MultisetFingerprint:
        """Add the listed vertices to this, and hand it to `verify`."""
        return MultisetFingerprint(env.field, env.coins.element(), 0)

    async def verify(self, prover: sip.Endpoint, env: sip.VerifierEnv, listed: MultisetFingerprint) -> None:
        last = -1
        async for block in await prover.read(self.copy()):
            env.check(self.checks[0], np.diff(block.value, prepend=last) > 0)
            listed.remove(block.value)
            last = int(block.value[-1])
        env.check(self.checks[1], listed.balanced)

    async def send(self, verifier: sip.ProverEndpoint, vertices: Array) -> None:
        await verifier.send(self.copy(), np.sort(vertices, axis=None))


@attrs.frozen
class MatchingList:
    """Edges (u, v) of which no two share a vertex. `extra` gives further columns, such as a weight.

    Nothing requires u < v: an edge written backwards is simply not found among those of the stream.
    """

    n: int
    extra: Mapping[str, range] = attrs.Factory(dict)

    def edges(self) -> sip.Records:
        columns = {"u": range(self.n), "v": range(self.n), **self.extra}
        return sip.Records("matching", columns, range(self.n // 2 + 1), answer=True, about=MATCHING)

    @property
    def help(self) -> int:
        return self.n // 2 * (4 + len(self.extra))

    def error(self, p: int) -> Fraction:
        return Distinct(self.n).error(p)

    async def verify(
        self, prover: sip.Endpoint, env: sip.VerifierEnv, each: Callable[[sip.Block], None]
    ) -> int:
        """Hands each block of edges to `each`, and returns how many edges there were."""
        ends, size = Distinct.fingerprint(env), 0
        async for block in await prover.read(self.edges()):
            ends.add(np.concatenate([block.u, block.v]))
            each(block)
            size += len(block)
        await Distinct(self.n).verify(prover, env, ends)
        return size

    async def send(self, verifier: sip.ProverEndpoint, u: Array, v: Array, **extra: Array) -> None:
        await verifier.send(self.edges(), {"u": u, "v": v, **extra})
        await Distinct(self.n).send(verifier, np.concatenate([u, v]))
