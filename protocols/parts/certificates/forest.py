"""A rooted forest on all the vertices, sent as a list and checked in O(1) words.

For each vertex in order, the prover gives its depth, its number of children and the edge to its parent. Each
child names (parent, its own depth - 1), and each vertex offers (itself, its depth) once for each child. If the
two multisets agree, depth falls along every link, so there is no cycle.

That the links are edges of the graph is for the caller to check: it is handed each block of them.
"""

from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.fingerprints.tally import Tally
from protocols.parts.numbers.lengths import words
from sipsim.algebra import Array

CHECKS = {"forest-acyclic": "every vertex of the forest is one step deeper than its parent"}
ABOUT = sip.About(
    "a rooted forest, vertex by vertex",
    columns={
        "depth": "its steps from the root",
        "children": "how many it has",
        "parent": sip.About("a root is its own", "parent"),
        "weight": "of the edge to its parent",
        "copies": "how often the graph has that edge",
    },
)


@attrs.frozen(eq=False)
class Forest:
    """For each vertex its depth and root, and the edge to its parent. A root has depth 0, and is its own parent.

    `copies` is the multiplicity in the graph of that edge, at that weight. A root has weight 1 and one copy.
    """

    depth: Array
    root: Array
    parent: Array
    weight: Array
    copies: Array

    @property
    def below(self) -> Array:
        """The vertices that have a parent."""
        return np.flatnonzero(self.depth)

    @property
    def children(self) -> Array:
        return np.bincount(self.parent[self.below], minlength=len(self.depth))


@attrs.frozen
class Links:
    """One block of the list: its edges, with u <= v; its roots; and its vertices of odd degree."""

    u: Array
    v: Array
    weight: Array
    copies: Array
    roots: Array
    odd: Array


@attrs.define
class Totals:
    roots: int = 0
    weight: int = 0


@attrs.frozen
class ForestList:
    """`heaviest` bounds the weights; without it they are all 1. `multiplicity` bounds an edge's `copies`."""

    n: int
    heaviest: int | None = None
    multiplicity: int = 1

    @property
    def spec(self) -> sip.Records:
        vertices = range(max(1, self.n))
        columns = {
            "depth": vertices,
            "children": vertices,
            "parent": vertices,
            "weight": range(1, 2) if self.heaviest is None else range(self.heaviest + 1),
            "copies": range(1, self.multiplicity + 1),
        }
        answer = False if self.heaviest is None else "weight"
        return sip.Records("forest", columns, self.n, answer=answer, about=ABOUT)

    @property
    def help(self) -> int:
        return words(self.spec)

    def error(self, p: int) -> Fraction:
        """The prime must be greater than n."""
        return Tally.error(self.n, 2, p)

    async def read(
        self,
        prover: sip.Endpoint,
        env: sip.VerifierEnv,
        key: tuple[int, ...],
        take: Callable[[Links], object],
    ) -> Totals:
        """`key` is two secret field elements."""
        family, totals = Tally.keyed(env.field, key), Totals()
        async for block in await prover.read(self.spec):
            take(_absorb(block, family, totals))
        env.check("forest-acyclic", family.balanced)
        return totals

    async def send(self, verifier: sip.ProverEndpoint, forest: Forest) -> None:
        await verifier.send(self.spec, {name: getattr(forest, name) for name in self.spec.columns})


def _absorb(block: sip.Block, family: Tally, totals: Totals) -> Links:
    vertex, linked = block.positions, block.depth > 0
    child, parent, weight = vertex[linked], block.parent[linked], block.weight[linked]
    family.add(vertex, block.depth, times=block.children)
    family.remove(parent, block.depth[linked] - 1)
    totals.roots += len(block) - len(child)
    totals.weight += sum(weight.tolist())
    ends = np.minimum(child, parent), np.maximum(child, parent)
    return Links(
        *ends, weight, block.copies[linked], vertex[~linked], vertex[(block.children + linked) % 2 == 1]
    )
