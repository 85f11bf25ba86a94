"""Distances from one source in O(1) space: the verifier runs Dijkstra's algorithm in the prover's memory.

The prover replays the graph, and then supplies the value of every cell that the algorithm touches. A memory
checker makes sure that each is the value last written there.

Theorem: help O((n + m) log n / log d) for d = max(2, m / n), space O(1), error O(help) / p. The prime must
exceed the number of accesses, and every distance.

Known provers reach about half of that bound. It allows two lucky keys for each triple (address, value, time) in
the memory's fingerprint, where a liar gets one.

The paper's m + n log n needs a Fibonacci heap. This is a d-ary heap, which has no pointers to chase: an
improved distance costs up to 4 accesses for each of its log n / log d levels, and a removal 2d + 2. That
meets the paper's bound when m = O(n) or m >= n^(1 + epsilon), and is never a factor of log n above it.
"""

import attrs

import sipsim as sip
from protocols.parts.fingerprints.replay import SOURCE_PAPER, EdgeList
from protocols.parts.increments import with_increments
from protocols.parts.simulation import Memory, Needs, simulation
from protocols.paths.distances import SSSP, by_name
from sipsim.streams import GraphSizes


def arity(sizes: GraphSizes) -> int:
    return max(2, min(sizes.n, sizes.edges // sizes.n))


@attrs.define
class Heap:
    """Vertices by the keys in cells 0..n-1. Cell n + v holds v's slot plus 1, and cell 2n + i is slot i."""

    memory: Memory
    n: int
    arity: int
    size: int = 0

    async def lower(self, v: int, key: int) -> None:
        """Give a vertex a smaller key, or its first."""
        memory = self.memory
        await memory.write(v, key)
        slot = await memory.read(self.n + v) - 1
        if slot < 0:
            slot, self.size = self.size, self.size + 1
        while slot:
            above = (slot - 1) // self.arity
            parent = await memory.read(2 * self.n + above)
            if await memory.read(parent) <= key:
                break
            await self._put(parent, slot)
            slot = above
        await self._put(v, slot)

    async def pop(self) -> int:
        """Remove the vertex with the least key."""
        memory, slot = self.memory, 0
        self.size -= 1
        least, last = await memory.read(2 * self.n), await memory.read(2 * self.n + self.size)
        key = await memory.read(last)
        while True:
            best, below, child = key, slot, last
            for i in range(slot * self.arity + 1, min((slot + 1) * self.arity + 1, self.size)):
                v = await memory.read(2 * self.n + i)
                if (its_key := await memory.read(v)) < best:
                    best, below, child = its_key, i, v
            await self._put(child, slot)
            if below == slot:
                return least
            slot = below

    async def _put(self, v: int, slot: int) -> None:
        await self.memory.write(2 * self.n + slot, v)
        await self.memory.write(self.n + v, slot + 1)


async def dijkstra(memory: Memory, params: sip.Params) -> None:
    """Cell v holds the distance of v plus 1, so that the 0 of a new cell means no path yet."""
    heap = Heap(memory, memory.sizes.n, arity(memory.sizes))
    await heap.lower(params["source"], 1)
    while heap.size:
        u = await heap.pop()
        length = await memory.read(u)
        for arc in await memory.arcs(u):
            v, offer = await memory.head(arc), length + await memory.weight(arc)
            if not 0 < await memory.read(v) <= offer:
                await heap.lower(v, offer)
    for v in range(memory.sizes.n):
        memory.emit(await memory.read(v) - 1)


def needs(sizes: GraphSizes) -> Needs:
    n, d = sizes.n, arity(sizes)
    levels, slot = 0, n - 1  # above the last slot
    while slot:
        levels, slot = levels + 1, (slot - 1) // d
    lower, pop = 4 + 4 * levels, 5 + (2 * d + 2) * levels
    arcs = EdgeList(sizes, weighted=True).rows
    return Needs(
        cells=3 * n,
        largest=max(n, 1 + (n - 1) * sizes.weight),
        accesses=4 + n * (pop + 4) + arcs * (3 + lower),
        registers=20,
    )


PROTOCOL = simulation(
    "sssp/memory",
    with_increments(SSSP),
    dijkstra,
    needs,
    source=f"{SOURCE_PAPER}, Theorems 5.1 and 5.2",
    cost="((n + m) log n / log(2 + m/n), 1)",
    idea=__doc__,
    present=by_name,
)
