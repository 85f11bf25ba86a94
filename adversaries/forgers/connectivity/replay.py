"""Forgers for the replayed components, bipartiteness and minimum spanning forest."""

import functools
from collections.abc import Iterator

import attrs
import numpy as np

from adversaries.editing import rewriting
from adversaries.forgers.common.certificates import no_links
from adversaries.forgers.common.rehearsed import TRIES, first_past, one_edge_less, sending, with_cells
from protocols.connectivity import bipartite_replay, components_replay, mst_replay
from protocols.connectivity.solvers.colouring import two_colouring
from protocols.parts.certificates.forest import Forest
from protocols.parts.certificates.laminar import CLOSE, NODE, OPEN
from protocols.parts.certificates.laminar_family import Family
from protocols.parts.fingerprints.replayed_forest import in_forest
from protocols.solvers.graphs.forest import kruskal, spanning_forest
from sipsim import Briefing, NotApplicable, Part, ProverEndpoint, ProverEnv, Strategy, adversary
from sipsim.algebra import Array
from sipsim.streams import Graph

BIPARTITE, COMPONENTS, MST = "bipartite/replay", "components/replay", "mst/replay"


def _edges(briefing: Briefing) -> Graph:
    edges: Graph = briefing.data.final
    if not len(edges):
        raise NotApplicable("the graph has no edge")
    return edges


def _plus(edges: Graph, u: int, v: int) -> Graph:
    return edges.followed_by(attrs.evolve(edges, u=[min(u, v)], v=[max(u, v)], weight=[1], delta=[1]))


def _closed_up(edges: Graph, forest: Forest) -> Iterator[Forest]:
    """The forest with one more edge of the graph. That tree has no root any more: its links go round a cycle."""
    for row in np.flatnonzero(~in_forest(edges, forest))[:TRIES]:
        depth, parent, weight = forest.depth.copy(), forest.parent.copy(), forest.weight.copy()
        v, link = edges.u[row], (edges.v[row], edges.weight[row])
        while True:  # turn the links from v to its root around
            depth[v], (parent[v], weight[v]) = 1, link
            if not forest.depth[v]:
                break
            v, link = forest.parent[v], (v, forest.weight[v])
        yield attrs.evolve(forest, depth=depth, parent=parent, weight=weight)


@adversary("false-colouring", BIPARTITE)
def false_colouring(briefing: Briefing) -> Strategy:
    """Colours a graph with an odd cycle by the parity of a breadth-first search."""
    edges = _edges(briefing)
    proof = sending(bipartite_replay.send_colours, briefing.plan, edges, two_colouring(edges)[0])
    return first_past(briefing, "colours-differ", [proof])


@adversary("even-walk", BIPARTITE)
def even_walk(briefing: Briefing) -> Strategy:
    """Denies that a bipartite graph is so, with a real cycle of even length."""
    import networkx

    edges = _edges(briefing)
    cycles = map(np.array, networkx.cycle_basis(edges.to_networkx())[:1])
    proofs = (sending(bipartite_replay.send_cycle, briefing.plan, edges, cycle) for cycle in cycles)
    return first_past(briefing, "cycle-is-odd", proofs)


@adversary("false-cycle", BIPARTITE)
def false_triangle(briefing: Briefing) -> Strategy:
    """Lists a path of two edges as a triangle, though no edge closes it."""
    edges = _edges(briefing)
    graph = edges.to_networkx()
    paths = ([ends[0], middle, ends[1]] for middle in graph if len(ends := list(graph[middle])) > 1)
    proofs = (
        sending(bipartite_replay.send_cycle, briefing.plan, _plus(edges, path[0], path[2]), np.array(path))
        for path in paths
    )
    return first_past(briefing, "edges-match", proofs)


def _counted(briefing: Briefing, claim: int, forest: Forest, name: Array) -> Strategy:
    return sending(components_replay.send, briefing.plan, briefing.data.final, claim, forest, name)


def _one_name_fewer(briefing: Briefing) -> tuple[Forest, Array]:
    """The true forest, and names under which the last component passes for part of the first."""
    if briefing.truth < 2:
        raise NotApplicable("there are no two components to merge")
    forest = spanning_forest(briefing.data)
    return forest, np.where(forest.root == forest.root.max(), 0, forest.root)


@adversary("merged-parts", COMPONENTS)
def merged_parts(briefing: Briefing) -> Strategy:
    """Gives two components one name, beside the true forest."""
    proof = _counted(briefing, briefing.truth - 1, *_one_name_fewer(briefing))
    return first_past(briefing, "forest-has-count", [proof])


@adversary("non-edge", COMPONENTS)
def false_bridge(briefing: Briefing) -> Strategy:
    """Joins two components in the forest, by an edge that the graph lacks."""
    forest, name = _one_name_fewer(briefing)
    joined = spanning_forest(_plus(briefing.data, 0, int(forest.root.max())))
    return first_past(briefing, "tree-edges-exist", [_counted(briefing, briefing.truth - 1, joined, name)])


@adversary("forest-with-cycle", COMPONENTS)
def rootless_component(briefing: Briefing) -> Strategy:
    """Hides a component by closing a cycle in its tree, which leaves it without a root."""
    forest, name = _one_name_fewer(briefing)
    cyclic = _closed_up(briefing.data.final, forest)
    return first_past(
        briefing, "forest-acyclic", (_counted(briefing, briefing.truth - 1, f, name) for f in cyclic)
    )


@adversary("broken-forest", COMPONENTS)
def broken_forest(briefing: Briefing) -> Strategy:
    """Makes each vertex a tree of its own, beside the true names."""
    edges = _edges(briefing)
    proof = _counted(briefing, edges.n, no_links(edges), spanning_forest(edges).root)
    return first_past(briefing, "names-have-count", [proof])


@adversary("false-partition", COMPONENTS)
def split_names(briefing: Briefing) -> Strategy:
    """Makes each vertex a tree of its own, with a name of its own."""
    edges = _edges(briefing)
    return first_past(
        briefing, "ends-share-name", [_counted(briefing, edges.n, no_links(edges), np.arange(edges.n))]
    )


def _weighed(briefing: Briefing, forest: Forest, family: Family, around: Array | None = None) -> Strategy:
    edges = briefing.data.final
    around = mst_replay.sets_around(edges, family) if around is None else around
    return sending(mst_replay.send, briefing.plan, edges, forest, family, around)


def _overlooking(briefing: Briefing) -> Iterator[tuple[int, tuple[Forest, Family, Array]]]:
    """An edge; the forest and dual of the graph without it; and the sets around all edges, where each has one."""
    edges = _edges(briefing)
    for row, rest in one_edge_less(briefing):
        forest, family = kruskal(rest, briefing.plan.top)
        if (around := mst_replay.sets_around(edges, family)).max() < len(family.z):
            yield row, (forest, family, around)


def _editing_edge(proof: Strategy, row: int, **values: int) -> Strategy:
    return rewriting(proof, lambda _, p: [with_cells(p, row, **values) if p.spec.label == "edges" else p])


@adversary("heavier-forest", MST)
def heavier_forest(briefing: Briefing) -> Strategy:
    """Sends a spanning forest that is not the lightest, beside the true dual."""
    family = kruskal(briefing.data, briefing.plan.top)[1]
    proofs = (_weighed(briefing, forest, family) for _, (forest, _, _) in _overlooking(briefing))
    return first_past(briefing, "dual-meets-forest", proofs)


@adversary("infeasible-dual", MST)
def uncovered_edge(briefing: Briefing) -> Strategy:
    """Sends a heavier forest, with sets that overlook one edge of the lightest."""
    proofs = (_weighed(briefing, *proof) for _, proof in _overlooking(briefing))
    return first_past(briefing, "cover-reaches-gain", proofs)


@adversary("invented-set", MST)
def invented_set(briefing: Briefing) -> Strategy:
    """Sends a heavier forest, and lets the overlooked edge quote a larger cover than its set has."""
    top = briefing.plan.top
    proofs = (
        _editing_edge(_weighed(briefing, *proof), row, cover=top) for row, proof in _overlooking(briefing)
    )
    return first_past(briefing, "sets-consistent", proofs)


def _borrowing(briefing: Briefing, moved: bool) -> Iterator[Strategy]:
    for row, (forest, family, around) in _overlooking(briefing):
        around[row] = np.argmax(family.cover)
        proof, inside = _weighed(briefing, forest, family, around), int(family.lo[around[row]])
        yield _editing_edge(proof, row, position_u=inside, position_v=inside) if moved else proof


@adversary("borrowed-set", MST)
def borrowed_set(briefing: Briefing) -> Strategy:
    """Sends a heavier forest, and lets the overlooked edge quote a valuable set that does not hold it."""
    return first_past(briefing, "set-holds-edge", _borrowing(briefing, moved=False))


@adversary("inconsistent-labels", MST)
def moved_edge(briefing: Briefing) -> Strategy:
    """Sends a heavier forest, and misquotes the overlooked edge's positions to put it in a valuable set."""
    return first_past(briefing, "labels-consistent", _borrowing(briefing, moved=True))


@adversary("false-weight", MST)
def false_weight(briefing: Briefing) -> Strategy:
    """Puts an edge in the forest at the weight 0, and replays it at its true weight."""
    edges = _edges(briefing)
    lighter = (
        attrs.evolve(edges, weight=edges.weight * (np.arange(len(edges)) != row))
        for row, _ in one_edge_less(briefing)
    )
    proofs = (_weighed(briefing, *kruskal(other, briefing.plan.top)) for other in lighter)
    return first_past(briefing, "tree-edges-exist", proofs)


@adversary("forest-with-cycle", MST)
def forest_with_cycle(briefing: Briefing) -> Strategy:
    """Adds an edge that closes a cycle, and pays for its gain with one more set of two vertices."""
    edges, top = _edges(briefing), briefing.plan.top
    forest, family = kruskal(edges, top)

    def proof(cyclic: Forest) -> Strategy:
        gain = top - sum(cyclic.weight[cyclic.below].tolist()) + briefing.truth
        pair = {"lo": family.lo[0], "hi": family.lo[0] + 2, "z": gain}
        sets = {name: np.append(first, getattr(family, name)) for name, first in pair.items()}
        return _weighed(briefing, cyclic, attrs.evolve(family, **sets))

    return first_past(briefing, "forest-acyclic", map(proof, _closed_up(edges, forest)))


def _for_free(briefing: Briefing, tokens: list[tuple[int, int, int, int]], position: Array) -> Strategy:
    """An empty forest, and tokens whose one set costs nothing and covers every edge."""
    plan, edges = briefing.plan, _edges(briefing)
    everywhere = functools.partial(np.full, len(edges))
    around = {"lo": everywhere(position.min()), "hi": everywhere(plan.n), "cover": everywhere(plan.top)}

    async def strategy(verifier: ProverEndpoint, _env: ProverEnv) -> None:
        await plan.forest.send(verifier, no_links(edges))
        await verifier.send_part(Part.of(plan.family.spec, tokens))
        await plan.placed.send_edges(verifier, edges, position=position, tree=everywhere(0), **around)

    return strategy


def _node_tokens(briefing: Briefing) -> list[tuple[int, int, int, int]]:
    return [(NODE, v, 0, uses) for v, uses in enumerate(briefing.plan.placed.uses(_edges(briefing)).tolist())]


@adversary("unpaid-set", MST)
def unpaid_set(briefing: Briefing) -> Strategy:
    """Opens one set of the largest value around all vertices, and closes it as if its value were 0."""
    plan = briefing.plan
    tokens = [(OPEN, 0, plan.top, 0), *_node_tokens(briefing), (CLOSE, plan.n - 1, 0, len(_edges(briefing)))]
    return first_past(briefing, "brackets-nest", [_for_free(briefing, tokens, np.arange(plan.n))])


@adversary("crowded-position", MST)
def crowded_position(briefing: Briefing) -> Strategy:
    """Pads the row until every vertex falls on its last position, and covers that with a set of one."""
    plan, (first, *others) = briefing.plan, _node_tokens(briefing)
    alone = [(OPEN, 0, plan.top, 0), first, (CLOSE, 0, plan.top, len(_edges(briefing)))]
    tokens = [*(plan.n - 1) * [(NODE, 0, 0, 0)], *alone, *others]
    return first_past(
        briefing, "vertices-laid-out", [_for_free(briefing, tokens, np.full(plan.n, plan.n - 1))]
    )
