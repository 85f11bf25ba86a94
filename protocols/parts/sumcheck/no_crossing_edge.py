"""A listed partition of the vertices, and the sum-check that no edge joins two of its parts."""

import attrs

import sipsim as sip
from protocols.parts import sumcheck
from protocols.parts.certificates import partition
from protocols.parts.certificates.partition import SQUARE, Census, Partition, powers
from protocols.parts.sumcheck.edge_penalty import EdgeForm, FormSketch
from sipsim.streams import GraphSizes

CHECKS = partition.CHECKS | sumcheck.checks("parts")


@attrs.frozen
class Crossing:
    """The penalty of an edge is the squared difference of its ends' part numbers."""

    partition: Partition
    form: EdgeForm
    edges: int

    @classmethod
    def of(cls, sizes: GraphSizes, rounds: int, level: int | None = None) -> "Crossing":
        return cls(Partition(sizes.n, False, level), EdgeForm.of(SQUARE, sizes, rounds, "parts"), sizes.edges)

    @property
    def field_above(self) -> int:
        return max(self.partition.n, self.partition.largest_sum(self.edges))

    async def read(self, prover: sip.Endpoint, env: sip.VerifierEnv, sketch: FormSketch) -> Census:
        return await self.partition.verify(
            prover, env, lambda vertex, part: sketch.add_vertices(vertex, powers(part))
        )
