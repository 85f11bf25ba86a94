"""A cycle, shown to lie in the graph by replaying the rest of the edges after it.

The prover lists only the vertices. The verifier forms the steps itself, the closing one too, so they are
sure to make a closed walk. A closed walk contains a cycle, and one of odd length an odd cycle.
"""

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.fingerprints.replay import EdgeList, Replay
from protocols.parts.numbers.lengths import most_words
from sipsim.algebra import Array
from sipsim.streams import Graph

_CYCLE = sip.About("its vertices in order; the replay then leaves out its edges", "cycle")


@attrs.frozen
class ReplayedCycle:
    """For a graph without weights."""

    edge_list: EdgeList

    def vertices(self) -> sip.Values:
        n = self.edge_list.sizes.n
        return sip.Values("cycle", range(n), range(1, n + 1), about=_CYCLE)

    @property
    def help(self) -> int:
        return most_words(self.vertices(), self.edge_list.records())

    def steps(self, walk: Array) -> tuple[Array, Array]:
        """The edges between consecutive vertices, written as the stream writes them."""
        u, v = walk[:-1], walk[1:]
        return (u, v) if self.edge_list.sizes.directed else (np.minimum(u, v), np.maximum(u, v))

    async def verify(self, prover: sip.Endpoint, env: sip.VerifierEnv, replay: Replay) -> int:
        """Returns the length."""
        first = last = length = 0
        async for block in await prover.read(self.vertices()):
            replay.tally.remove(*self.steps(np.append(last, block.value) if length else block.value))
            first = first if length else int(block.value[0])
            last, length = int(block.value[-1]), length + len(block)
        replay.tally.remove(*self.steps(np.array([last, first])))
        async for block in await prover.read(self.edge_list.records()):
            replay.take(block)
        replay.finish(env)
        return length

    async def send(self, verifier: sip.ProverEndpoint, graph: Graph, cycle: Array) -> None:
        u, v = self.steps(np.append(cycle, cycle[0]))
        ones = np.ones(len(u), np.int64)
        rest = graph.followed_by(attrs.evolve(graph, u=u, v=v, weight=ones, delta=-ones)).final
        await verifier.send(self.vertices(), cycle)
        await verifier.send(self.edge_list.records(), self.edge_list.columns(rest))
