"""All distances in O(1) space: the verifier runs the Floyd-Warshall algorithm in the prover's memory.

The prover replays the graph, and then supplies the value of every cell that the algorithm touches. A memory
checker makes sure that each is the value last written there.

Theorem: help O(n^3 + m), from at most three accesses for each triple of vertices; space O(1); error O(n^3 + m)
/ p. The prime must exceed the number of accesses, and every distance.

Known provers reach about half of that bound. It allows two lucky keys for each triple (address, value, time) in
the memory's fingerprint, where a liar gets one.
"""

from typing import Any

import sipsim as sip
from protocols.parts.fingerprints.replay import SOURCE_PAPER, EdgeList
from protocols.parts.increments import with_increments
from protocols.parts.simulation import Memory, Needs, simulation
from protocols.paths.distances import APSP, by_name
from sipsim.algebra import Array
from sipsim.streams import Graph, GraphSizes


async def floyd_warshall(memory: Memory, _params: sip.Params) -> None:
    """Cell i * n + j holds the distance from i to j plus 1, so that the 0 of a new cell means no path yet."""
    n = memory.sizes.n
    for i in range(n):
        await memory.write(i * n + i, 1)
        for arc in await memory.arcs(i):
            cell, offer = i * n + await memory.head(arc), 1 + await memory.weight(arc)
            if not 0 < await memory.read(cell) <= offer:
                await memory.write(cell, offer)
    for k in range(n):
        for i in range(n):
            if i == k or not (there := await memory.read(i * n + k)):
                continue
            for j in range(n):
                if onward := await memory.read(k * n + j):
                    offer = there + onward - 1
                    if not 0 < await memory.read(i * n + j) <= offer:
                        await memory.write(i * n + j, offer)
    for cell in range(n * n):
        memory.emit(await memory.read(cell) - 1)


def needs(sizes: GraphSizes) -> Needs:
    n = sizes.n
    arcs = EdgeList(sizes, weighted=True).rows
    return Needs(
        cells=n * n,
        largest=1 + max(1, n - 1) * sizes.weight,
        accesses=3 * n + 4 * arcs + n * (n - 1) * (1 + 3 * n) + n * n,
    )


def _table(output: Array, graph: Graph) -> dict[Any, Any]:
    rows = output.reshape(graph.n, graph.n)
    return {name: by_name(row, graph) for name, row in zip(graph.names, rows, strict=True)}


PROTOCOL = simulation(
    "apsp/memory",
    with_increments(APSP),
    floyd_warshall,
    needs,
    source=f"{SOURCE_PAPER}, Theorems 5.1 and 5.2",
    cost="(n^3, 1)",
    idea=__doc__,
    present=_table,
)
