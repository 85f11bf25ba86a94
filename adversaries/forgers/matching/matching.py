"""False certificates of a maximum matching, for the schemes that check a polynomial.

A claim that is too high needs a false matching, and one that is too low a false cover or partition. Each forger
makes the other half of the proof true. False duals of weighted matchings are in common/laminar_duals.py.
"""

import itertools
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from adversaries.forgers.common.certificates import counting_copy, odd_parts_merged
from adversaries.forgers.common.laminar_duals import loosened
from adversaries.forgers.common.rehearsed import first, planted, sending
from protocols.matching import (
    bipartite_matching_sumcheck,
    matching_frugal,
    matching_sumcheck,
    weighted_matching_sumcheck,
)
from protocols.matching.short_partition import Labeller, shortened
from protocols.matching.solvers.blossom import maximum_matching
from protocols.parts.certificates.edges import Edges
from protocols.parts.certificates.partition import SQUARE
from protocols.parts.polynomial.edge_sums import ListedEdges, Separation
from protocols.solvers.graphs.cover import matching_and_cover
from protocols.solvers.graphs.weighted_matching import heaviest_matching
from protocols.solvers.polynomial.edge_sums import send_lookup, send_separation
from sipsim import Briefing, NotApplicable, ProverEndpoint, ProverEnv, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

_BIPARTITE, _GRIDS = "bipartite-matching/sumcheck", ("matching/semi-streaming", "matching/frugal")
_GENERAL = (*_GRIDS, "matching/sumcheck")
_ALL = (_BIPARTITE, *_GENERAL, "weighted-matching/sumcheck")
_TRIES = 10_000


def _with_cover(briefing: Briefing, matching: Edges, cover: Array) -> Strategy:
    return sending(
        bipartite_matching_sumcheck.send,
        briefing.field,
        briefing.plan,
        briefing.data,
        matching,
        np.sort(cover),
    )


def _with_parts(briefing: Briefing, matching: Edges, part: Array, vertex: Array | None = None) -> Strategy:
    known = briefing.field, briefing.plan, briefing.data, matching
    if briefing.protocol.name in _GRIDS:
        return sending(matching_frugal.send, *known, part, vertex)
    return sending(matching_sumcheck.send, *known, shortened(part))


def _partitioned(graph: Graph) -> tuple[Edges, Array]:
    found = maximum_matching(graph)
    return Edges.between(graph, found.u, found.v), found.part


def _one_more(briefing: Briefing, further: Callable[[Graph, Edges], Edges]) -> Strategy:
    """The best matching with a further edge, and a true bound that has been loosened to fit."""
    graph, name = briefing.data, briefing.protocol.name

    def extended(matching: Edges) -> Edges:
        if len(matching) == graph.n // 2:
            raise NotApplicable("the matching is already as large as the number of vertices allows")
        return matching + further(graph, matching)

    if name == _BIPARTITE:
        matching, cover = matching_and_cover(graph)
        return _with_cover(
            briefing, extended(matching), np.append(cover, np.setdiff1d(range(graph.n), cover)[0])
        )
    if name in _GENERAL:
        matching, part = _partitioned(graph)
        return _with_parts(briefing, extended(matching), odd_parts_merged(part))
    matching, family = heaviest_matching(graph)
    forged = extended(matching)
    brackets = loosened(briefing.plan.dual, family, 2 * (forged.total - matching.total))
    return sending(weighted_matching_sumcheck.send, briefing.field, briefing.plan, graph, forged, brackets)


def _made_up(graph: Graph, matching: Edges) -> Edges:
    u, v = np.setdiff1d(range(graph.n), [matching.u, matching.v])[:2, None]
    return Edges(u, v, np.ones(1, np.int64), np.ones(1, np.int64))


@adversary("non-edge", *_ALL)
def non_edge(briefing: Briefing) -> Strategy:
    """Matches two more vertices, by an edge that the graph does not have."""
    return _one_more(briefing, _made_up)


non_edge_planted = planted(non_edge)


@adversary("shared-vertex", *_ALL)
def shared_vertex(briefing: Briefing) -> Strategy:
    """Adds a true edge that shares a vertex with the matching."""

    def spare(graph: Graph, matching: Edges) -> Edges:
        final, n = graph.final, graph.n
        unused = ~np.isin(final.u * n + final.v, matching.u * n + matching.v)
        row = first(np.flatnonzero(unused & (final.weight > 0)), "every edge that counts is in the matching")
        return Edges(final.u, final.v, final.weight, final.delta)[row : row + 1]

    return _one_more(briefing, spare)


@adversary("false-copy", *_ALL)
def false_copy(briefing: Briefing) -> Strategy:
    """Matches one vertex twice, and sends 0, 1, 2, ... as the sorted matched vertices."""
    return counting_copy(shared_vertex.prepare(briefing), briefing.data.n)


def _one_fewer(briefing: Briefing) -> tuple[Edges, Array]:
    """The best matching without its last edge, and the true cover or partition."""
    if not briefing.truth:
        raise NotApplicable("the graph has no edge")
    matching, bound = (matching_and_cover if briefing.protocol.name == _BIPARTITE else _partitioned)(
        briefing.data
    )
    return matching[:-1], bound


@adversary("non-maximum", _BIPARTITE, *_GENERAL)
def non_maximum(briefing: Briefing) -> Strategy:
    """Sends a true matching with one edge too few, and the true cover or partition."""
    send = _with_cover if briefing.protocol.name == _BIPARTITE else _with_parts
    return send(briefing, *_one_fewer(briefing))


@adversary("false-cover", _BIPARTITE)
def false_cover(briefing: Briefing) -> Strategy:
    """Leaves an edge out of the matching and a vertex out of the cover, which then misses some edges."""
    matching, cover = _one_fewer(briefing)
    return _with_cover(briefing, matching, cover[:-1])


false_cover_planted = planted(false_cover)


@adversary("repeated-cover-vertex", _BIPARTITE)
def repeated_cover_vertex(briefing: Briefing) -> Strategy:
    """Drops some vertices from the cover and lists another twice, so that the sum is truly zero.

    The edges that only the repeated vertex covers count -1 each, and cancel the ones that nothing covers.
    """
    graph: Graph = briefing.data
    (matching, cover), edges = matching_and_cover(graph), graph.final

    def covers() -> Iterator[Array]:
        for count in range(2, len(cover)):
            for dropped in itertools.combinations(cover[np.argsort(degree[cover])], count):
                kept = np.setdiff1d(cover, dropped)
                yield from (np.append(kept, twice) for twice in kept)

    def cancels(forged: Array) -> bool:
        missed = 1 - np.bincount(forged, minlength=graph.n)
        return bool(np.dot(edges.delta, missed[edges.u] * missed[edges.v]) == 0)

    degree = np.bincount(np.concatenate([edges.u, edges.v]), minlength=graph.n)
    forged = first(filter(cancels, itertools.islice(covers(), _TRIES)), "no repeat was found that cancels")
    return _with_cover(briefing, matching[: len(forged)], forged)


@adversary("false-partition", *_GENERAL)
def false_partition(briefing: Briefing) -> Strategy:
    """Leaves an edge out, and makes the bound fit: one part holds the matched vertices, and the rest are alone."""
    matching = _one_fewer(briefing)[0]
    alone = np.arange(briefing.data.n)
    alone[matching.u] = alone[matching.v] = -1
    return _with_parts(briefing, matching, np.unique(alone, return_inverse=True)[1] + 1)


false_partition_planted = planted(false_partition)


@adversary("repeated-vertex", *_GRIDS)
def repeated_vertex(briefing: Briefing) -> Strategy:
    """Sends the empty matching, and lists one vertex as each of n odd parts, which no edge can join."""
    n = briefing.data.n
    return _with_parts(briefing, _one_fewer(briefing)[0][:0], np.arange(n) + 1, vertex=np.zeros(n, np.int64))


@adversary("repeated-vertex", "matching/sumcheck")
def cancelling_vertex(briefing: Briefing) -> Strategy:
    """Lists a vertex more than once, so that its edges count less than nothing, and cancel others that cross."""
    plan, edges, rng = briefing.plan, briefing.data.final, briefing.rng
    matching = _one_fewer(briefing)[0]

    def listings() -> Iterator[dict[str, Array]]:
        for length in rng.integers(2, min(edges.n, 2 * len(matching) + 3) + 1, size=_TRIES // 4):
            yield {
                "vertex": rng.choice(np.append(edges.u, edges.v), length),
                "opens": rng.integers(4, size=length) // 3,
            }

    def bound_if_it_cancels(listing: dict[str, Array]) -> int | None:
        labeller, f = Labeller(), np.arange(edges.n)[:, None] ** np.arange(3)
        np.add.at(f, listing["vertex"], labeller.corrections(**listing).T)
        total = sum(c * edges.delta @ (f[edges.u, i] * f[edges.v, j]) for c, i, j in SQUARE)
        return None if total else labeller.tutte_berge(edges.n)

    found = (listing for listing in listings() if bound_if_it_cancels(listing) in range(len(matching) + 1))
    listing = first(found, "no repeat was found that cancels")
    claimed = matching[: bound_if_it_cancels(listing)]
    return sending(matching_sumcheck.send, briefing.field, plan, briefing.data, claimed, listing)


@adversary("cancelling-value", *_GRIDS)
def cancelling_value(briefing: Briefing) -> Strategy:
    """Matches a non-edge in a multigraph, and cancels it with multiplicities from outside their range.

    The sum of squares that looks the edges up has no negative term only while the claimed multiplicities are
    small. Modulo p, two squares can add up to -1. The polynomial is then true and its sum is zero; the lie
    fails only because the verifier fixed the range of the claims beforehand.
    """
    from flint import fmpz

    plan, graph, p = briefing.plan, briefing.data, briefing.field.p
    matching, part = _partitioned(graph)
    if not ListedEdges(plan).columns or not 2 <= len(matching) < graph.n // 2:
        raise NotApplicable("it needs parallel edges, two matched edges and two unmatched vertices")
    forged = matching + _made_up(graph, matching)
    a = next(a for a in range(p) if pow(-1 - a * a, (p - 1) // 2, p) in (0, 1))
    for i, root in enumerate((a, int(fmpz((-1 - a * a) % p).sqrtmod(p)))):
        forged.copies[i] = (int(forged.copies[i]) + root) % p
    unbounded = attrs.evolve(matching_frugal.matching_list(plan), extra={"copies": range(p)})

    async def strategy(verifier: ProverEndpoint, env: ProverEnv) -> None:
        await send_separation(Separation(plan), verifier, env.field, graph, odd_parts_merged(part))
        await unbounded.send(verifier, **forged.columns)
        await send_lookup(ListedEdges(plan), verifier, env.field, graph, forged)

    return strategy
