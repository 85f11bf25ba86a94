"""Forgers for the replayed maximum matching."""

import numpy as np

from adversaries.forgers.common.certificates import counting_copy
from adversaries.forgers.common.rehearsed import first_past, sending
from protocols.matching.matching_replay import certificate, send
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array

NAME = "matching/replay"


def _proof(briefing: Briefing, claim: int, matched: Array, part: Array) -> Strategy:
    return sending(send, briefing.plan, briefing.data.final, claim, matched, part)


@adversary("non-maximum", NAME)
def non_maximum(briefing: Briefing) -> Strategy:
    """Marks a matching with one edge too few, beside the true partition."""
    matched, part = certificate(briefing.data.final)
    matched[np.flatnonzero(matched)[:1]] = False
    return first_past(
        briefing, "partition-bounds-size", [_proof(briefing, int(matched.sum()), matched, part)]
    )


@adversary("false-partition", NAME)
def false_partition(briefing: Briefing) -> Strategy:
    """Claims that no edge can be matched, and makes each vertex a part of its own."""
    edges = briefing.data.final
    proof = _proof(briefing, 0, np.zeros(len(edges), bool), 1 + np.arange(edges.n))
    return first_past(briefing, "no-edge-between-parts", [proof])


def _overstated(briefing: Briefing, extra_edges: bool) -> Strategy:
    """A claim of n // 2, which the partition into one part allows. Extra edges are marked to make up the count."""
    edges = briefing.data.final
    matched, claim = certificate(edges)[0], edges.n // 2
    if claim == briefing.truth:
        raise NotApplicable("no larger matching can be claimed")
    if extra_edges:
        matched[np.flatnonzero(~matched)[: claim - briefing.truth]] = True
    return _proof(briefing, claim, matched, np.ones(edges.n, np.int64))


@adversary("overstated", NAME)
def overstated(briefing: Briefing) -> Strategy:
    """Claims that all vertices but at most one can be matched, and marks the true matching."""
    return first_past(briefing, "matching-has-size", [_overstated(briefing, False)])


@adversary("shared-vertex", NAME)
def shared_vertex(briefing: Briefing) -> Strategy:
    """Marks edges that share vertices, and sorts their ends honestly."""
    return first_past(briefing, "copy-increases", [_overstated(briefing, True)])


@adversary("false-copy", NAME)
def false_copy(briefing: Briefing) -> Strategy:
    """Marks edges that share vertices, and sends 0, 1, 2, ... as their sorted ends."""
    return first_past(briefing, "copy-agrees", [counting_copy(_overstated(briefing, True), briefing.data.n)])
