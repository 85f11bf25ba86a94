"""The number of walks of exactly k steps between two vertices."""

from collections.abc import Iterator

import numpy as np

import sipsim as sip
from protocols.parts.terminals import SOURCE, TARGET
from sipsim.options import whole
from sipsim.streams import Graph, Graphs

_READS = Graphs(direction="arcs", loops=True)


def _truth(graph: Graph, params: sip.Params) -> int:
    """Step by step, or by FLINT's matrix power where that is quicker."""
    final, k, modulus = graph.final, params["k"], params["modulus"]
    if 100 * k * (len(final) + graph.n + 100) > graph.n**3 * k.bit_length():
        import flint

        matrix = flint.nmod_mat((graph.adjacency().toarray() % modulus).tolist(), modulus)
        return int((matrix**k)[params["source"], params["target"]])
    ways, copies = np.zeros(graph.n, object), final.delta.astype(object)
    ways[params["source"]] = 1
    for _ in range(k):
        before, ways = ways % modulus, np.zeros(graph.n, object)
        np.add.at(ways, final.v, before[final.u] * copies)
    return int(ways[params["target"]] % modulus)


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    kite = {"edges": [[0, 1], [1, 2], [2, 0], [2, 3]]}
    for k in 4, 5, 0, 1, 2:
        yield sip.Example(kite, {"k": k, "target": 2 * (k > 0)})
    yield sip.Example({**kite, "directed": True}, {"k": 6, "modulus": 2})
    for number, example in enumerate(_READS.examples(rng)):
        yield sip.Example(example, {"k": (3, 2, 4)[number % 3]})


WALKS = sip.Problem(
    name="walks",
    question="How many walks of exactly k steps lead from the source to the target, modulo `modulus`?",
    reads=_READS,
    params=(
        SOURCE,
        TARGET,
        sip.Param("k", "the number of steps", whole(0, 2**62)),
        sip.Param(
            "modulus",
            "by default the field's prime. With any other, the prime must be above the count itself",
            whole(2, 2**63),
            lambda _graph, params: params["field"],
        ),
    ),
    truth=_truth,
    examples=_examples,
    growing=lambda step: sip.Example({"generate": "gnp", "n": 8 * 2**step, "p": 0.3}, {"k": 5 * 4**step}),
)
