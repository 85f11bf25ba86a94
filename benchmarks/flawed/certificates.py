"""The distance from the first vertex to the last: labels that bound it from below, and a path."""

from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

import sipsim
from benchmarks.flawed.common import declare
from sipsim.algebra import MultisetFingerprint
from sipsim.streams import Graphs

FLAWS = {
    "ends-added-up": "an edge is fingerprinted as u + v",
    "weights-apart": "the ends and the weights are fingerprinted as two multisets",
    "one-way-labels": "a label may fall by any amount along an edge",
    "slack-of-one": "labels may differ by 1 more than the weight",
    "negative-copies": "the rest of the graph may be replayed with -1 copies of an edge",
    "last-row-skipped": "the labels of the last replayed edge are not compared",
    "either-end": "the path need only touch the source or the target",
    "labels-from-anywhere": "the source's label need only not be negative",
}


def _distance(graph: Any, _params: Any) -> int:
    if not graph.n:
        raise sipsim.InputError("the graph has no vertices")
    return int(nx.single_source_dijkstra_path_length(graph.to_networkx(), 0).get(graph.n - 1, -1))


DISTANCE = sipsim.Problem(
    name="distance",
    question="How far is the last vertex from the first (-1 if out of reach)?",
    reads=Graphs(weighted=True, multigraphs=False),
    truth=_distance,
)


def protocol(flaw: str | None) -> sipsim.Protocol:
    def far(sizes: Any) -> int:
        return int(sizes.n * sizes.weight + 1)

    def parts(sizes: Any) -> tuple[sipsim.Spec, ...]:
        edge = {"u": range(sizes.n), "v": range(sizes.n), "weight": range(sizes.weight + 1)}
        copies = range(-1 if flaw == "negative-copies" else 1, 2)
        return (
            sipsim.Values("labels", range(far(sizes) + 1), sizes.n),
            sipsim.Records("path", edge, range(sizes.n)),
            sipsim.Records("rest", edge | {"copies": copies}, range(sizes.edges + 2)),
        )

    def theorem(sizes: Any, p: int) -> sipsim.Theorem:
        tuples = 2 * (sizes.traffic + sizes.edges + sizes.n + 1)
        size = 4 * (sizes.n + sizes.edges + 1)
        return sipsim.Theorem(
            error=Fraction(2 * tuples, p), help=size, space=2 * size, field_above=far(sizes)
        )

    def count(edges: MultisetFingerprint, u: Any, v: Any, weight: Any, times: Any) -> None:
        low, high = np.minimum(u, v), np.maximum(u, v)
        if flaw == "weights-apart":
            edges.add(low, high, 0, times=times)
            edges.add(0, 0, weight + 1, times=times)
        else:
            edges.add(*((low + high, 0) if flaw == "ends-added-up" else (low, high)), weight, times=times)

    async def verifier(stream: Any, prover: Any, env: sipsim.VerifierEnv, sizes: Any) -> int:
        edges = MultisetFingerprint(env.field, *env.coins.elements(2))
        async for block in stream:
            count(edges, block.u, block.v, block.weight, block.delta)
        label, path, rest = [await prover.receive(part) for part in parts(sizes)]
        for rows in (path, rest):
            count(edges, rows["u"], rows["v"], rows["weight"], -rows.get("copies", 1))
            rise = label[rows["v"]] - label[rows["u"]]
            close = (rise if flaw == "one-way-labels" else abs(rise)) <= rows["weight"] + (
                flaw == "slack-of-one"
            )
            env.check("labels-close", close[:-1] if flaw == "last-row-skipped" and rows is rest else close)
        env.check("same-edges", edges.balanced)
        env.check("source-at-zero", label[0] >= 0 if flaw == "labels-from-anywhere" else label[0] == 0)
        if label[-1] == far(sizes):
            return -1
        meets = np.append(0, path["v"]) == np.append(path["u"], sizes.n - 1)
        env.check(
            "path-meets", meets[1:-1].all() and (meets[0] or meets[-1]) if flaw == "either-end" else meets
        )
        env.check_equal("path-as-long", int(path["weight"].sum()), int(label[-1]))
        return int(label[-1])

    async def prover(graph: Any, verifier: Any, _env: sipsim.ProverEnv, sizes: Any) -> None:
        g = graph.to_networkx()
        distance, paths = nx.single_source_dijkstra(g, 0)
        path = [(u, v, g[u][v]["weight"]) for u, v in nx.utils.pairwise(paths.get(sizes.n - 1, []))]
        g.remove_edges_from(path)
        rest = [(u, v, weight, 1) for u, v, weight in g.edges(data="weight")]
        labels = [distance.get(v, far(sizes)) for v in range(sizes.n)]
        for part, values in zip(parts(sizes), (labels, path, rest), strict=True):
            await verifier.send(part, values)

    checks = "labels-close same-edges source-at-zero path-meets path-as-long"
    return declare(
        flaw,
        FLAWS,
        checks,
        problem=DISTANCE,
        model="annotation",
        theorem=theorem,
        verifier=verifier,
        prover=prover,
    )
