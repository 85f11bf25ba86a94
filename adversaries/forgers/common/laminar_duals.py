"""Attacks on the schemes that rest on a laminar dual: weighted matchings, spanning forests and tours.

A true forest or matching that is not the best needs a dual that is too cheap, and there is one forger for each
way to fake that. One that is better than the best is false, and comes with a true dual, loosened to fit.
"""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

import attrs
import numpy as np

from adversaries.forgers.common.certificates import relinked, with_pair
from adversaries.forgers.common.rehearsed import first, planted, sending
from protocols.connectivity import mst_sumcheck, tsp_sumcheck
from protocols.connectivity.tsp_sumcheck import lightest_pairs, odd_vertices
from protocols.matching import weighted_matching_sumcheck
from protocols.parts.certificates.edges import Edges
from protocols.parts.certificates.forest import Forest
from protocols.parts.certificates.laminar import CLOSE, NODE, OPEN
from protocols.parts.certificates.laminar_family import Family
from protocols.parts.sumcheck.dual_feasibility import Dual
from protocols.solvers.graphs.forest import kruskal
from protocols.solvers.graphs.weighted_matching import heaviest_matching
from protocols.solvers.sumcheck.violations import Brackets
from sipsim import Adversary, Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

_MATCHING, _MST, _TSP = "weighted-matching/sumcheck", "mst/sumcheck", "tsp/sumcheck"
_AVOIDED = (0.1, 0.3, 0.6, 0.8, 0.95) * 4  # the share of the edges that each try does without


@attrs.frozen
class _Claim:
    """A forest or matching that leads to a wrong answer, and still needs its dual."""

    dual: Dual
    edges: Edges
    best: Family  # the true dual
    best_gain: int
    send: Callable[[Brackets], Strategy]

    @property
    def gain(self) -> int:
        return self.dual.gain(len(self.edges), self.edges.total)


_Claims: TypeAlias = Callable[[Briefing], Iterator[_Claim]]


def _forests(briefing: Briefing, forge: Callable[[Forest, Dual], Iterable[Forest]]) -> Iterator[_Claim]:
    """Those of the forged forests that give a wrong answer. In a tour, the matching on each is honest."""
    graph, plan, touring = briefing.data, briefing.plan, briefing.protocol.name == _TSP
    dual = plan.tree if touring else plan.dual
    lightest, family = kruskal(graph, dual.offset)
    best_gain = dual.gain(len(lightest.below), Edges.of_forest(lightest).total)

    def send(forest: Forest, matching: tuple[Edges, Family] | None, brackets: Brackets) -> Strategy:
        if matching is None:
            return sending(mst_sumcheck.send, briefing.field, plan, graph, forest, brackets)
        pairs = matching[0], Brackets.of(plan.matching.tokens, matching[1])
        return sending(tsp_sumcheck.send, briefing.field, plan, graph, (forest, brackets), pairs)

    for forest in forge(lightest, dual):
        edges, matching = (
            Edges.of_forest(forest),
            lightest_pairs(graph, plan, odd_vertices(forest)) if touring else None,
        )
        if not briefing.is_correct(edges.total + (matching[0].total if matching else 0)):
            yield _Claim(dual, edges, family, best_gain, functools.partial(send, forest, matching))


def _pairings(briefing: Briefing, forge: Callable[[Array], Iterable[Edges]]) -> Iterator[_Claim]:
    """Those of the forged matchings for a tour that give a wrong answer. The tree is honest."""
    graph, plan = briefing.data, briefing.plan
    forest, components = kruskal(graph, plan.tree.offset)
    tree, odd = (forest, Brackets.of(plan.tree.tokens, components)), odd_vertices(forest)
    lightest, family = lightest_pairs(graph, plan, odd)
    best_gain = plan.matching.gain(len(lightest), lightest.total)

    def send(pairs: Edges, brackets: Brackets) -> Strategy:
        return sending(tsp_sumcheck.send, briefing.field, plan, graph, tree, (pairs, brackets))

    for pairs in forge(odd):
        if not briefing.is_correct(Edges.of_forest(forest).total + pairs.total):
            yield _Claim(plan.matching, pairs, family, best_gain, functools.partial(send, pairs))


def _heavier_forests(briefing: Briefing) -> Iterator[_Claim]:
    def forge(_lightest: Forest, dual: Dual) -> Iterator[Forest]:
        edges, toll = briefing.data.final, dual.offset
        for share in _AVOIDED:
            avoided = briefing.rng.random(len(edges)) < share
            forest = kruskal(attrs.evolve(edges, weight=edges.weight + toll * avoided), 2 * toll)[0]
            yield attrs.evolve(forest, weight=forest.weight % toll)

    return _forests(briefing, forge)


def _heavier_pairings(briefing: Briefing) -> Iterator[_Claim]:
    def forge(odd: Array) -> Iterator[Edges]:
        return (Edges.between(briefing.data, *briefing.rng.permutation(odd).reshape(2, -1)) for _ in _AVOIDED)

    return _pairings(briefing, forge)


def _lighter_matchings(briefing: Briefing) -> Iterator[_Claim]:
    graph, plan = briefing.data, briefing.plan
    heaviest, family = heaviest_matching(graph)
    for dropped in np.argsort(heaviest.weight):
        if heaviest.weight[dropped]:
            edges = heaviest[np.arange(len(heaviest)) != dropped]
            send = functools.partial(
                sending, weighted_matching_sumcheck.send, briefing.field, plan, graph, edges
            )
            yield _Claim(plan.dual, edges, family, 2 * heaviest.total, send)


def _worse(briefing: Briefing) -> Iterator[_Claim]:
    return (_lighter_matchings if briefing.protocol.name == _MATCHING else _heavier_forests)(briefing)


# Four duals for a claim that gains less than the best.


def _true_dual(claim: _Claim, _graph: Graph) -> Brackets:
    return Brackets.of(claim.dual.tokens, claim.best)


def _cheap_family(claim: _Claim, order: Array) -> Brackets:
    """Spreads the claim's gain evenly: over the vertices for a matching, or over two sets for a forest."""
    count, none = len(order), np.zeros(0, np.int64)
    if claim.dual.tokens.vertex_values:
        each, left_over = divmod(claim.gain, count)
        family = Family(order, each + (np.arange(count) < left_over), none, none, none)
    else:
        each, left_over = divmod(claim.gain, count - 1)
        family = Family(
            order, 0 * order, np.array([0, 0]), np.array([left_over + 1, count]), np.array([1, each])
        )
    return Brackets.of(claim.dual.tokens, family)


def _infeasible(claim: _Claim, _graph: Graph) -> Brackets:
    return _cheap_family(claim, claim.best.order)


def _hidden(claim: _Claim, _graph: Graph) -> Brackets:
    return _cheap_family(claim, np.full_like(claim.best.order, claim.best.order[0]))


def _crossed(claim: _Claim, graph: Graph) -> Brackets | None:
    """For each gain g: OPEN(g), then a CLOSE of every vertex at value 1, then one of the last vertex at g - 1.

    The first CLOSE adds [x = g] - [x = g - 1] to T, and the second should add the rest of the chain but holds no
    edge. So an edge of gain g counts 1 - 1 = 0 times as uncovered. Two last CLOSEs make up the claim's gain.
    """
    order, final, matching = claim.best.order, graph.final, claim.dual.tokens.vertex_values
    gains = np.unique(claim.dual.gains(final.weight[np.isin(final.u, order) & np.isin(final.v, order)]))
    gains, count = gains[gains > 0], len(order)
    each, left_over = divmod(claim.gain, count // 2 if matching else count - 1)
    rows = [(NODE, vertex, 0) for vertex in order]
    for gain in gains:
        rows += [(OPEN, 0, gain), (CLOSE, count - 1, 1), (CLOSE, 0, gain - 1)]
    rows += [
        (CLOSE, count - 1, each - len(gains)),
        (CLOSE, max(0, 2 * left_over - 1) if matching else left_over, 1),
    ]
    if each < len(gains) or len(rows) not in claim.dual.tokens.spec.count:
        return None

    def covers(a: Array, _b: Array) -> tuple[Array, Array, Array]:
        x, entry = np.concatenate([[0], gains, gains - 1]), np.repeat([1, 1, -1], [1, len(gains), len(gains)])
        return np.repeat(np.arange(len(a)), len(x)), np.tile(x, len(a)), np.tile(entry, len(a))

    return Brackets(dict(zip(("kind", "item", "value"), np.array(rows).T, strict=True)), covers)


def _forger(
    name: str, idea: str, claims: _Claims, fake: Callable[[_Claim, Graph], Brackets | None], *protocols: str
) -> Adversary:
    def prepare(briefing: Briefing) -> Strategy:
        faked = ((claim, fake(claim, briefing.data)) for claim in claims(briefing))
        return first(
            (claim.send(brackets) for claim, brackets in faked if brackets),
            "no such certificate was found that gives a wrong answer",
        )

    return Adversary(name=name, idea=idea, prepare=prepare, protocols=protocols)


_ALL = (_MATCHING, _MST, _TSP)
_INFEASIBLE = (
    "Sends {} that is not the best, and a dual of the same value, which must leave an edge uncovered."
)
_HIDDEN = "Sends {} that is not the best. Its dual lays out one vertex again and again, so no edge counts."
_CROSSED = (
    "Sends {} that is not the best, and brackets that do not nest. Each opens at the full gain of some edges, "
    "but closes around them at value 1, so it covers them almost for nothing."
)
_EITHER, _PAIRS = "a forest or matching", "a matching on the odd vertices"

lighter_matching = _forger(
    "lighter-matching",
    "Leaves an edge out of the matching, and sends the true dual.",
    _worse,
    _true_dual,
    _MATCHING,
)
heavier_tree = _forger(
    "heavier-tree",
    "Sends a spanning forest that is not the lightest, and the true dual.",
    _worse,
    _true_dual,
    _MST,
    _TSP,
)
infeasible_dual = _forger("infeasible-dual", _INFEASIBLE.format(_EITHER), _worse, _infeasible, *_ALL)
infeasible_dual_planted = planted(infeasible_dual)
hidden_vertices = _forger("hidden-vertices", _HIDDEN.format(_EITHER), _worse, _hidden, *_ALL)
crossed_brackets = _forger("crossed-brackets", _CROSSED.format(_EITHER), _worse, _crossed, *_ALL)

heavier_matching = _forger(
    "heavier-matching",
    "Pairs the odd vertices at random, and sends the true dual.",
    _heavier_pairings,
    _true_dual,
    _TSP,
)
infeasible_odd_dual = _forger(
    "infeasible-odd-dual", _INFEASIBLE.format(_PAIRS), _heavier_pairings, _infeasible, _TSP
)
infeasible_odd_dual_planted = planted(infeasible_odd_dual)
hidden_odd_vertices = _forger("hidden-odd-vertices", _HIDDEN.format(_PAIRS), _heavier_pairings, _hidden, _TSP)
crossed_odd_brackets = _forger(
    "crossed-odd-brackets", _CROSSED.format(_PAIRS), _heavier_pairings, _crossed, _TSP
)


# False claims that gain more than the best.


def loosened(dual: Dual, family: Family, slack: int) -> Brackets:
    """A true dual whose value is higher by `slack`: spread over the y, or put on a new set of two vertices."""
    if dual.tokens.vertex_values:
        y = family.y.tolist()
        for i in range(len(y)):
            more = min(slack, dual.tokens.top - y[i])
            y[i], slack = y[i] + more, slack - more
        if slack:
            raise NotApplicable("the dual cannot be loosened that far")
        return Brackets.of(dual.tokens, attrs.evolve(family, y=np.array(y)))
    return Brackets.of(dual.tokens, with_pair(family, slack))


def _too_good(claims: Iterable[_Claim]) -> Strategy:
    claim = first((one for one in claims if one.gain >= one.best_gain), "no such change gives a wrong answer")
    return claim.send(loosened(claim.dual, claim.best, claim.gain - claim.best_gain))


@adversary("forest-with-cycle", _MST, _TSP)
def forest_with_cycle(briefing: Briefing) -> Strategy:
    """Gives a vertex one of its own children as parent, in place of a heavier link. Every link is a true edge."""

    def forge(forest: Forest, _dual: Dual) -> Iterator[Forest]:
        saving = forest.weight[forest.parent] - forest.weight
        for child in forest.below[np.argsort(-saving[forest.below])][: len(_AVOIDED)]:
            yield relinked(forest, forest.parent[child], child, forest.weight[child], forest.copies[child])

    return _too_good(_forests(briefing, forge))


@adversary("false-weight", _MST, _TSP)
def false_weight(briefing: Briefing) -> Strategy:
    """Claims that the heaviest link of the forest weighs nothing."""

    def forge(forest: Forest, _dual: Dual) -> Iterator[Forest]:
        for child in forest.below[np.argsort(forest.weight[forest.below])][-1:]:
            yield relinked(forest, child, forest.parent[child], 0, 1)

    return _too_good(_forests(briefing, forge))


false_weight_planted = planted(false_weight)


@adversary("wrong-vertices", _TSP)
def wrong_vertices(briefing: Briefing) -> Strategy:
    """Sends the graph's lightest edges as the matching, whether or not their ends have odd degree in the tree."""

    def forge(odd: Array) -> Iterator[Edges]:
        final = briefing.data.final
        lightest = np.argsort(final.weight)[: len(odd) // 2]
        yield Edges.between(briefing.data, final.u[lightest], final.v[lightest])

    return _too_good(_pairings(briefing, forge))
