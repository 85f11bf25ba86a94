"""Distances from one source, in linear help: the prover guesses them, and the verifier only checks.

Checking distances is quicker than finding them. They are right if the source has 0, no arc offers a shortcut,
and every other vertex that is reached has a parent: an arc into it that is tight. Arcs of weight 0 could form a
ring of parents, so each vertex also has a depth, which must be greater than its parent's. The checking algorithm
looks at each arc once, and runs in the prover's memory as Dijkstra's does in sssp/memory.

Theorem: help O(n + m), space O(1), error O(n + m) / p.

No known prover reaches half of that bound. It allows two lucky keys for each triple (address, value, time) in the
memory's fingerprint, and the most accesses that any graph could take; a liar gets one key for each that it makes.
"""

from collections.abc import Iterator

import sipsim as sip
from protocols.parts.fingerprints.replay import SOURCE_PAPER, EdgeList
from protocols.parts.increments import with_increments
from protocols.parts.simulation import Memory, Needs, simulation
from protocols.paths.distances import SSSP, by_name
from protocols.paths.solvers.distances import shortest_paths
from sipsim.streams import Graph, GraphSizes


def longest(sizes: GraphSizes) -> int:
    return 1 + (sizes.n - 1) * sizes.weight


async def check_distances(memory: Memory, params: sip.Params) -> None:
    """Cell v holds v's distance plus 1, or 0 for no path; n + v its depth; and 2n + v whether it has a parent."""
    n = memory.sizes.n
    for v in range(n):
        await memory.write(v, await memory.guess(range(longest(memory.sizes) + 1)))
        await memory.write(n + v, await memory.guess(range(n)))
    memory.require("source-at-zero", await memory.read(params["source"]) == 1)
    for u in range(n):
        if length := await memory.read(u):
            depth = await memory.read(n + u)
            for arc in await memory.arcs(u):
                v, offer = await memory.head(arc), length + await memory.weight(arc)
                found = await memory.read(v)
                memory.require("no-shortcut", 0 < found <= offer)
                if found == offer and depth < await memory.read(n + v):
                    await memory.write(2 * n + v, 1)
    for v in range(n):
        length = await memory.read(v)
        memory.require("has-parent", not length or v == params["source"] or await memory.read(2 * n + v) == 1)
        memory.emit(length - 1)


def guesses(graph: Graph, params: sip.Params) -> Iterator[int]:
    tree = shortest_paths(graph, params["source"])
    for distance, depth in zip(tree.distance.tolist(), tree.depths().tolist(), strict=True):
        yield from (distance + 1, depth)


def needs(sizes: GraphSizes) -> Needs:
    n, arcs = sizes.n, EdgeList(sizes, weighted=True).rows
    return Needs(cells=3 * n, largest=max(n, longest(sizes)), accesses=1 + 10 * n + 5 * arcs)


PROTOCOL = simulation(
    "sssp/guess",
    with_increments(SSSP),
    check_distances,
    needs,
    guesses=guesses,
    checks={
        "source-at-zero": "the source has distance 0",
        "no-shortcut": "no arc from a vertex that is reached offers less than its head's distance",
        "has-parent": "every other vertex that is reached has a tight arc into it, from a smaller depth",
    },
    source=f"{SOURCE_PAPER}, after Theorem 5.1",
    cost="(n + m, 1)",
    idea=__doc__,
    present=by_name,
)
