"""A partition of the vertices, listed so that a verifier with O(1) words can count its parts.

The prover lists every vertex once: first a set S, then one part after another. A bit marks each vertex that
opens a part, so the verifier numbers the parts itself, and none is empty. S is part 0.

That no edge joins two parts is for the protocol to check; it is handed each vertex with its part. The usual
way is to show that the sum over edges outside S of (part(u) - part(v))^2 is zero. `powers` and `SQUARE`
write that square as a sum of products of a function of u and a function of v.
"""

from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from sipsim.algebra import Array, MultisetFingerprint

CHECKS = {"each-vertex-once": "the partition lists every vertex exactly once, by fingerprint"}
SQUARE = ((1, 2, 0), (-2, 1, 1), (1, 0, 2))  # (coefficient, power at u, power at v)
_LISTING = sip.About(
    "every vertex, part after part",
    columns={
        "vertex": sip.About("those before the first part are in none", "vertex"),
        "opens": sip.About("1 begins the next part", "opens"),
    },
)


def powers(part: Array) -> Array:
    """Three rows: part^0, part^1 and part^2, each 0 on S."""
    return np.stack([np.minimum(part, 1), part, part * part])


@attrs.define
class Census:
    """What has been listed so far."""

    removed: int = 0  # the size of S
    parts: int = 0
    odd: int = 0  # parts of odd size
    last: int = 0  # the size of the last part

    def tutte_berge(self, n: int) -> int:
        """No matching is larger, if no edge joins two parts: an odd part needs S or leaves a vertex out."""
        return (n + self.removed - self.odd) // 2

    def count(self, part: Array) -> None:
        sizes = np.bincount(part - self.parts)
        if self.parts:
            self.odd -= self.last % 2
            sizes[0] += self.last
        else:
            self.removed += int(sizes[0])
            sizes[0] = 0
        self.parts, self.odd, self.last = int(part[-1]), self.odd + int((sizes % 2).sum()), int(sizes[-1])


@attrs.frozen
class Partition:
    """Of the vertices 0..n-1. Unless `removes`, S is empty: the first vertex opens a part. Needs p >= n.

    If no edge leaves a run of `level` consecutive vertices, the list must take the runs in turn. The parts at
    the ends of an edge are then less than `level` apart, which allows a smaller prime.
    """

    n: int
    removes: bool = True
    level: int | None = None

    def listing(self) -> sip.Records:
        return sip.Records("partition", {"vertex": range(self.n), "opens": range(2)}, self.n, about=_LISTING)

    @property
    def help(self) -> int:
        return self.n  # a vertex and its bit share a word

    def error(self, p: int) -> Fraction:
        return MultisetFingerprint.error(self.n, 1, p)

    def largest_sum(self, edges: int) -> int:
        """The most that the squared differences of parts can add up to, over so many edges."""
        return edges * max(0, (self.level or self.n) - 1) ** 2

    async def verify(
        self, prover: sip.Endpoint, env: sip.VerifierEnv, each: Callable[[Array, Array], None]
    ) -> Census:
        """Hands each block of vertices to `each`, with their parts."""
        census, seen = Census(), MultisetFingerprint(env.field, env.coins.element(), 0)
        async for block in await prover.read(self.listing()):
            if self.level:
                env.check("each-vertex-once", block.vertex // self.level == block.positions // self.level)
            seen.add(block.vertex)
            seen.remove(block.positions)
            self._take(block, census, each)
        env.check("each-vertex-once", seen.balanced)
        return census

    def _take(self, block: sip.Block, census: Census, each: Callable[[Array, Array], None]) -> None:
        opens = block.opens if self.removes else block.opens | (block.positions == 0)
        part = census.parts + np.cumsum(opens)
        census.count(part)
        each(block.vertex, part)

    async def send(self, verifier: sip.ProverEndpoint, part: Array, vertex: Array | None = None) -> None:
        """`part[i]` is the part of vertex i, or of `vertex[i]`: 0 for S, then 1, 2, ... with none left out."""
        order = np.argsort(part, kind="stable")
        opens = np.minimum(np.diff(part[order], prepend=0), 1)
        await verifier.send(
            self.listing(), {"vertex": order if vertex is None else vertex[order], "opens": opens}
        )
