"""Forgers for the replayed shortest path."""

from collections.abc import Iterator

import numpy as np

from adversaries.forgers.common.rehearsed import first_past, one_edge_less, sending
from protocols.paths.shortest_path_replay import send_cut, send_path
from protocols.paths.solvers.distances import shortest_paths
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array

NAME = "shortest-path/replay"


def _true_proof(briefing: Briefing) -> tuple[int, Array, Array]:
    if briefing.truth == "infinite":
        raise NotApplicable("there is no path")
    return shortest_paths(briefing.data, briefing.plan.source).proof(briefing.plan.target)


def _detours(briefing: Briefing) -> Iterator[tuple[int, Array, Array]]:
    """The distance, labels and path in graphs that lack one arc."""
    target = briefing.plan.target
    for row, rest in one_edge_less(briefing):
        if (tree := shortest_paths(rest, briefing.plan.source)).reached[target]:
            distance, labels, path = tree.proof(target)
            yield distance, labels, path + (path >= row)


def _path(briefing: Briefing, claim: int, labels: Array, path: Array) -> Strategy:
    return sending(send_path, briefing.plan, briefing.data.final, claim, labels, path)


@adversary("longer-path", NAME)
def longer_path(briefing: Briefing) -> Strategy:
    """Marks a real path that is not the shortest, beside the true labels."""
    labels = _true_proof(briefing)[1]
    proofs = (_path(briefing, length, labels, path) for length, _, path in _detours(briefing))
    return first_past(briefing, "labels-span-distance", proofs)


@adversary("infeasible-dual", NAME)
def infeasible_labels(briefing: Briefing) -> Strategy:
    """Marks a longer path, with labels that overlook one arc of the shortest."""
    return first_past(briefing, "labels-feasible", (_path(briefing, *proof) for proof in _detours(briefing)))


@adversary("understated", NAME)
def understated_distance(briefing: Briefing) -> Strategy:
    """Claims one less than the distance, with labels to match, and marks the true shortest path."""
    distance, labels, path = _true_proof(briefing)
    claim = max(0, distance - 1)
    proof = _path(briefing, claim, np.minimum(labels, claim), path)
    return first_past(briefing, "path-has-length", [proof])


@adversary("broken-path", NAME)
def broken_path(briefing: Briefing) -> Strategy:
    """Leaves the heaviest arc out of the path, and claims the length of the rest."""
    (_, labels, path), weight = _true_proof(briefing), briefing.data.final.weight
    rest = path[np.argsort(weight[path])[:-1]]
    claim = int(weight[rest].sum())
    proof = _path(briefing, claim, np.minimum(labels, claim), rest)
    return first_past(briefing, "path-connects", [proof])


@adversary("empty-cut", NAME)
def nothing_beyond(briefing: Briefing) -> Strategy:
    """Claims that there is no path, and marks no vertex as beyond reach, so that no arc enters one."""
    proof = sending(send_cut, briefing.plan, briefing.data.final, np.zeros(briefing.data.n, bool))
    return first_past(briefing, "cut-separates", [proof])


@adversary("crossed-cut", NAME)
def crossed_cut(briefing: Briefing) -> Strategy:
    """Claims that there is no path, and marks just the target as beyond reach."""
    beyond = np.arange(briefing.data.n) == briefing.plan.target
    return first_past(
        briefing, "no-arc-crosses", [sending(send_cut, briefing.plan, briefing.data.final, beyond)]
    )
