"""A Tutte-Berge partition in as many words as the matching has edges, and the sum-check that no edge crosses it.

The prover lists only the set S and the parts of two or more vertices. Every other vertex is a part of its own.
A part is named by its first vertex, so a vertex's label is its own number plus a correction that is zero off the
list. The verifier starts from the extensions of v and of v^2, which have a closed form, and adds the corrections
as the list goes by. The sum over edges outside S of (label(u) - label(v))^2 must then be zero.
"""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

import sipsim as sip
from protocols.parts import sumcheck
from protocols.parts.certificates.distinct import Distinct
from protocols.parts.certificates.partition import SQUARE, Census, Partition
from protocols.parts.numbers.lengths import words
from protocols.parts.sumcheck.edge_penalty import ONE, EdgeForm, FormSketch
from sipsim.algebra import Array
from sipsim.streams import GraphSizes

_ONCE = "each-vertex-once"
CHECKS = {_ONCE: "the partition lists no vertex twice, by a sorted copy"} | sumcheck.checks("parts")


@attrs.define
class Labeller(Census):
    """Counts the list, and works out its corrections, a block at a time."""

    listed: int = 0
    name: int = 0  # of the last part

    def corrections(self, vertex: Array, opens: Array) -> Array:
        """Three rows: what each vertex adds to label^0, label^1 and label^2, all of which are 0 on S."""
        before, opened = self.parts, np.cumsum(opens)
        label = np.append(self.name, vertex[opens > 0])[opened]
        if len(vertex):
            self.count(before + opened)
            self.listed, self.name = self.listed + len(vertex), int(label[-1])
        exponents = np.arange(3)[:, None]
        corrections: Array = (before + opened > 0) * label**exponents - vertex**exponents
        return corrections

    def tutte_berge(self, n: int) -> int:
        """Each of the vertices that were not listed is one more odd part."""
        return (self.listed + self.removed - self.odd) // 2


@attrs.frozen
class ShortPartition:
    n: int
    edges: int
    form: EdgeForm

    @classmethod
    def of(cls, sizes: GraphSizes, rounds: int) -> "ShortPartition":
        return cls(sizes.n, sizes.edges, EdgeForm.of(SQUARE, sizes, rounds, "parts"))

    @property
    def listing(self) -> sip.Records:
        return attrs.evolve(Partition(self.n).listing(), count=range(self.n + 1))

    @property
    def distinct(self) -> Distinct:
        return Distinct(self.n, "sorted partition", (_ONCE, _ONCE))

    @property
    def field_above(self) -> int:
        return max(self.n, Partition(self.n).largest_sum(self.edges))

    def help(self, matched: int) -> int:
        """For a matching of so many edges. All that is listed is matched, but for one vertex in each odd part."""
        listed = min(self.n, 3 * matched)
        return words(self.listing, listed) + words(self.distinct.copy(), listed)

    async def read(self, prover: sip.Endpoint, env: sip.VerifierEnv, sketch: FormSketch) -> Labeller:
        labeller, listed, digits = Labeller(), Distinct.fingerprint(env), self.form.digits
        for end, at in enumerate((sketch.point[: len(digits)], sketch.point[len(digits) :])):
            sketch.features[end, :ONE] = env.field.of(_own_powers(digits, at))
        async for block in await prover.read(self.listing):
            listed.add(block.vertex)
            sketch.add_vertices(block.vertex, labeller.corrections(block.vertex, block.opens))
        await self.distinct.verify(prover, env, listed)
        return labeller

    def features(self, listing: Mapping[str, Array]) -> tuple[Array, Array]:
        """For the prover: vertices, and what each adds to the three powers of its label."""
        every, vertex = np.arange(math.prod(self.form.digits)), listing["vertex"]
        own = every ** np.arange(3)[:, None]
        return np.append(every, vertex), np.hstack([own, Labeller().corrections(vertex, listing["opens"])])


def _own_powers(digits: Sequence[int], at: Sequence[int]) -> list[int]:
    """The extensions of 1, v and v^2. A number is linear in its digits, and a bit is its own square."""
    worth = [math.prod(digits[i + 1 :]) for i in range(len(digits))]
    v = sum(r * w for r, w in zip(at, worth, strict=True))
    squares = sum((r - r * r) * w * w for r, w, base in zip(at, worth, digits, strict=True) if base == 2)
    return [1, v, v * v + squares]


def shortened(part: Array) -> dict[str, Array]:
    """The list for a partition in which vertex v is in `part[v]`, and S is part 0."""
    vertex = np.flatnonzero((part == 0) | (np.bincount(part, minlength=1)[part] > 1))
    vertex = vertex[np.argsort(part[vertex], kind="stable")]
    return {"vertex": vertex, "opens": np.minimum(np.diff(part[vertex], prepend=0), 1)}
