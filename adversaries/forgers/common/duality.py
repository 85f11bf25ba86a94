"""Forgers for the trade-off schemes for shortest paths and assignments."""

from collections.abc import Iterator

import numpy as np

from adversaries.forgers.common.rehearsed import first_past, one_edge_less, sending
from adversaries.roots import planting
from protocols.flows import assignment_tradeoff
from protocols.flows.assignment_tradeoff import send_cover, send_matching
from protocols.flows.solvers.assignment import Assignment, assign
from protocols.paths.shortest_path_tradeoff import certificate, send
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

PATH, ASSIGNMENT = "shortest-path/tradeoff", "assignment/tradeoff"
Proof = tuple[int, Array, Array]  # a claim, its labels or duals, and its path or partners


def _certificate(briefing: Briefing, graph: Graph) -> Proof | None:
    """Of a finite answer."""
    if briefing.protocol.name == PATH:
        proof = certificate(graph, briefing.plan)
        return proof if proof[0] <= briefing.plan.d else None
    if isinstance(found := assign(briefing.plan.table.cut_off(graph)), Assignment):
        return assignment_tradeoff.certificate(graph, found)
    return None


def _sent(briefing: Briefing, claim: int, labels: Array, listed: Array) -> Strategy:
    sender = send if briefing.protocol.name == PATH else send_matching
    return sending(sender, briefing.field, briefing.plan, briefing.data, claim, labels, listed)


def _true(briefing: Briefing) -> Proof:
    if (proof := _certificate(briefing, briefing.data)) is None:
        raise NotApplicable("the true answer is not a number")
    return proof


def _worse(briefing: Briefing) -> Iterator[Proof]:
    """The proofs for graphs that lack one edge, where that matters."""
    proofs = (_certificate(briefing, rest) for _, rest in one_edge_less(briefing))
    return (proof for proof in proofs if proof is not None and proof[0] != briefing.truth)


def _free(briefing: Briefing) -> tuple[int, Array]:
    """A claim of 0, with labels or duals that hold for any graph."""
    return 0, np.zeros(briefing.data.n, np.int64)


def _over_non_edges(briefing: Briefing) -> Iterator[Strategy]:
    """Claims 0, for a jump from the source to the target, or for partners taken in order."""
    plan = briefing.plan
    if briefing.protocol.name == PATH:
        yield _sent(briefing, *_free(briefing), np.array([plan.target][: plan.table.rows - 1], np.int64))
    elif plan.table.rows == plan.table.columns:
        yield _sent(briefing, *_free(briefing), np.arange(plan.table.rows))


def _violating(briefing: Briefing) -> Iterator[Strategy]:
    """Claims that there is no solution, or a worse one, with labels that overlook some edges."""
    yield from (_sent(briefing, *proof) for proof in _worse(briefing))
    if briefing.protocol.name == PATH:
        beyond = (np.arange(briefing.data.n) == briefing.plan.target).astype(np.int64)
        yield _sent(briefing, briefing.plan.d + 1, beyond, beyond[:0])
    else:
        yield sending(send_cover, briefing.field, briefing.plan, briefing.data, _free(briefing)[1])


@adversary("non-edge", PATH, ASSIGNMENT)
def non_edge(briefing: Briefing) -> Strategy:
    """Lists a path or matching over any pairs that it likes, edges or not, and claims that it costs nothing."""
    return first_past(briefing, "cost-as-claimed", _over_non_edges(briefing))


@adversary("planted-cost", PATH, ASSIGNMENT)
def planted_cost(briefing: Briefing) -> Strategy:
    """Lists pairs that need not be edges, and plants roots so that their cost adds up to nothing."""
    return first_past(briefing, "cost-agrees", map(planting, _over_non_edges(briefing)))


@adversary("infeasible-dual", PATH, ASSIGNMENT)
def infeasible_dual(briefing: Briefing) -> Strategy:
    """Proves a worse answer, with labels that overlook an edge of the best solution."""
    return first_past(briefing, "none-violated", _violating(briefing))


@adversary("planted-violations", PATH, ASSIGNMENT)
def planted_violations(briefing: Briefing) -> Strategy:
    """Proves a worse answer, and plants roots so that the count of violations adds up to zero."""
    return first_past(briefing, "violations-agree", map(planting, _violating(briefing)))


@adversary("suboptimal", PATH, ASSIGNMENT)
def suboptimal(briefing: Briefing) -> Strategy:
    """Lists a real path or matching that is not the best, beside the true labels or duals."""
    labels, check = (
        _true(briefing)[1],
        "labels-span-distance" if briefing.protocol.name == PATH else "duals-add-up",
    )
    return first_past(
        briefing, check, (_sent(briefing, claim, labels, worse) for claim, _, worse in _worse(briefing))
    )


@adversary("broken-path", PATH)
def stays_at_home(briefing: Briefing) -> Strategy:
    """Claims a distance of 0, for a path that never leaves the source."""
    return first_past(briefing, "path-arrives", [_sent(briefing, *_free(briefing), np.zeros(0, np.int64))])


@adversary("shared-partner", ASSIGNMENT)
def shared_partner(briefing: Briefing) -> Strategy:
    """Gives each left vertex its lightest edge, though two of them may share a partner."""
    final, left = briefing.data.final, briefing.plan.table.rows
    order = np.lexsort((final.weight, final.u))
    lightest = order[np.unique(final.u[order], return_index=True)[1]]
    if len(lightest) < left:
        raise NotApplicable("a left vertex has no edge")
    duals = np.pad(final.weight[lightest], (0, briefing.data.n - left))
    proof = _sent(briefing, int(duals.sum()), duals, final.v[lightest] - left)
    return first_past(briefing, "matching-perfect", [proof])


@adversary("large-cover", ASSIGNMENT)
def large_cover(briefing: Briefing) -> Strategy:
    """Claims that there is no perfect matching, and marks the whole left side, which touches every edge."""
    left = np.arange(briefing.data.n) < briefing.plan.table.rows
    return first_past(
        briefing, "cover-small", [sending(send_cover, briefing.field, briefing.plan, briefing.data, left)]
    )
