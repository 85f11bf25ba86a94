"""Breadth-first search by a verifier that has not kept the graph: the prover supplies each layer.

Extend each row of the adjacency matrix to a polynomial A(u, X). The verifier keeps A(u, r) for every u, at a
secret r, and one bit for each vertex: whether it is in the ball around the source. The next layer comes as
the polynomial that sums A(u, X) over the ball. Its value at a vertex is the number of arcs into it from the
ball, and its value at r is a sum of what the verifier kept.

A wrong answer needs a first false layer, which meets a true ball. So the error does not grow with the depth.
"""

from collections.abc import Callable
from typing import TypeAlias

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.polynomial import read_polynomial
from protocols.parts.shape import GridSketch, Shape
from sipsim.algebra import Array, Field, agreement
from sipsim.streams import Graph, GraphSizes

CHECKS = {
    "layer-agrees": "each layer's polynomial matches the sketches of the ball's rows at the secret point"
}
Counts: TypeAlias = Callable[[Array], Array]  # from a set of vertices, as bits, to the arcs into each vertex
_LAYER = sip.About("at each vertex, the number of arcs into it from the ball so far", "mark")


@attrs.define
class Ball:
    inside: Array  # a bit for each vertex
    radius: int = 0
    grew: bool = True


@attrs.frozen
class Layers:
    n: int
    source: int
    target: int
    depth: int  # the most layers
    indegree: int  # the most arcs into one vertex

    @classmethod
    def of(cls, sizes: GraphSizes, params: sip.Params, depth: int) -> "Layers":
        indegree = min(sizes.edges, (sizes.n - 1) * sizes.multiplicity)
        return cls(sizes.n, params["source"], params["target"], min(depth, sizes.n - 1), indegree)

    def layer(self, field: Field) -> sip.Polynomial:
        return sip.Polynomial("layer", field, degrees=(self.n - 1,), summed_over=(self.n,), about=_LAYER)

    def theorem(self, p: int) -> sip.Theorem:
        return sip.Theorem(
            error=agreement([self.n - 1], p),
            help=self.depth * self.n,
            space=self.n + -(-self.n // 8),
            field_above=max(self.indegree, self.n - 1),
        )

    def start(self) -> Ball:
        return Ball(np.arange(self.n) == self.source)

    def goes_on(self, ball: Ball) -> bool:
        """The search ends at the target, at the greatest depth, or when a layer adds nothing."""
        return ball.grew and ball.radius < self.depth and not ball.inside[self.target]

    async def sketch(self, stream: sip.Stream, env: sip.VerifierEnv) -> GridSketch:
        """A(u, r) for each u."""
        rows = GridSketch(env.field, (Shape(1, self.n), Shape(self.n, 1)), (0, env.coins.element()))
        async for block in stream:
            rows.add(block.u, block.v, block.delta)
        return rows

    async def grow(self, prover: sip.Endpoint, env: sip.VerifierEnv, rows: GridSketch, ball: Ball) -> None:
        """Read and check one layer, and add it to the ball."""
        expected, before = env.field.sum(rows.table[ball.inside]), int(ball.inside.sum())

        def admit(block: sip.Block) -> None:
            ball.inside[block.positions[block.value != 0]] = True

        claim = await read_polynomial(prover, self.layer(env.field), [rows.at[1]], admit)
        env.check_equal("layer-agrees", claim.value, expected)
        ball.radius, ball.grew = ball.radius + 1, int(ball.inside.sum()) > before

    async def search(self, prover: sip.Endpoint, env: sip.VerifierEnv, rows: GridSketch) -> int | None:
        """The distance to the target, if it is within the greatest depth."""
        ball = self.start()
        while self.goes_on(ball):
            await self.grow(prover, env, rows, ball)
        return ball.radius if ball.inside[self.target] else None

    async def send(self, verifier: sip.ProverEndpoint, field: Field, counts: Counts) -> None:
        """The layers that `search` will ask for."""
        ball = self.start()
        while self.goes_on(ball):
            layer = counts(ball.inside)
            await verifier.send(self.layer(field), layer)
            inside = ball.inside | (layer != 0)
            ball = Ball(inside, ball.radius + 1, bool((inside != ball.inside).any()))


def arcs_from(graph: Graph) -> Counts:
    entering = graph.adjacency().T.tocsr()
    return lambda inside: entering @ inside.astype(np.int64)
