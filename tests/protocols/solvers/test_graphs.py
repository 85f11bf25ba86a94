"""Matchings and forests, with their duals, against independent methods."""

from collections import Counter

import networkx as nx
import numpy as np

from protocols.solvers.graphs.cover import matching_and_cover
from protocols.solvers.graphs.forest import kruskal
from protocols.solvers.graphs.weighted_matching import heaviest_matching
from sipsim.streams import Graph


def graph_of(n, u, v, weight, left=None):
    return Graph(range(n), u, v, weight, left=left, delta=np.ones(len(u), np.int64))


def random_graph(rng, n):
    """Half of them favour nested blossoms: an edge is heavier the smaller the group of 3 or 9 that holds it."""
    u, v = np.triu_indices(n, 1)
    grouped = rng.integers(2)
    closeness = grouped * (2 * (u // 3 == v // 3) + (u // 9 == v // 9))
    kept = rng.random(len(u)) < rng.uniform(0.1, 0.8) + closeness / 3
    weight = (
        rng.integers(rng.choice([2, 5, 40]), size=len(u))
        + closeness * rng.choice([3, 30])
        + rng.choice([0, 20])
    )
    name = rng.permutation(n)
    u, v = name[u[kept]], name[v[kept]]
    return graph_of(n, np.minimum(u, v), np.maximum(u, v), weight[kept])


def covers(graph, family):
    """y(u) + y(v) + z of the sets around each edge, straight from the definition."""
    position = family.positions(graph.n)
    a, b = position[graph.u], position[graph.v]
    around = (family.lo <= np.minimum(a, b)[:, None]) & (np.maximum(a, b)[:, None] < family.hi)
    assert sorted(family.order) == list(range(graph.n))
    assert min([*family.y, *(family.z - 1)], default=0) >= 0
    assert (family.cover[family.innermost(a, b)] == around @ family.z).all()
    return family.y[a] + family.y[b] + around @ family.z


def shapes(family):
    sets = list(zip(family.lo, family.hi, strict=True))
    for lo, hi in sets:
        inner = [
            (start, stop) for start, stop in sets if lo <= start and stop <= hi and stop - start < hi - lo
        ]
        if inner:
            yield (
                "branching"
                if min(stop for _, stop in inner) <= max(start for start, _ in inner)
                else "nested"
            )


def test_weighted_matchings_and_their_duals_on_thousands_of_graphs():
    rng, seen = np.random.default_rng(1), Counter()
    for _ in range(2000):
        graph = random_graph(rng, int(rng.integers(16)))
        other, (matching, family) = graph.to_networkx(), heaviest_matching(graph)
        pairs = list(zip(matching.u.tolist(), matching.v.tolist(), strict=True))
        assert nx.is_matching(other, set(pairs))
        assert matching.weight.tolist() == [other.edges[pair]["weight"] for pair in pairs]
        assert matching.total == sum(other.edges[pair]["weight"] for pair in nx.max_weight_matching(other))
        assert (covers(graph, family) >= 2 * graph.weight).all()
        assert family.y.sum() + family.z @ ((family.hi - family.lo) // 2) == 2 * matching.total
        seen.update(set(shapes(family)))
    assert min(seen["nested"], seen["branching"]) >= 100, seen


def test_blossoms_may_nest_deeper_than_python_recurses():
    depth = 1200  # each step hangs a lighter triangle on the blossom so far
    new = 1 + 2 * np.arange(depth)
    weight = np.tile(2 * depth - np.arange(depth), 3)
    graph = graph_of(
        2 * depth + 1,
        np.concatenate([new - 1, new - 1, new]),
        np.concatenate([new, new + 1, new + 1]),
        weight,
    )
    matching, family = heaviest_matching(graph)
    assert matching.total == weight[:depth].sum()
    assert ((family.lo <= family.lo[0]) & (family.hi[0] <= family.hi)).sum() > 1000
    assert family.y.sum() + family.z @ ((family.hi - family.lo) // 2) == 2 * matching.total


def test_kruskal_and_its_dual():
    rng = np.random.default_rng(2)
    for _ in range(200):
        graph = random_graph(rng, int(rng.integers(14)))
        top = graph.sizes.weight + 1
        forest, family = kruskal(graph, top)
        weight = forest.weight[forest.below]
        assert weight.sum() == nx.minimum_spanning_tree(graph.to_networkx()).size("weight")
        assert (covers(graph, family) >= top - graph.weight).all()
        assert family.z @ (family.hi - family.lo - 1) == (top - weight).sum()


def test_a_bipartite_matching_comes_with_a_cover_of_its_size():
    rng = np.random.default_rng(3)
    for _ in range(100):
        left, right = rng.integers(8, size=2).tolist()
        u, v = np.nonzero(rng.random((left, right)) < 0.25)
        graph = graph_of(left + right, u, left + v, np.ones_like(u), left)
        matching, cover = matching_and_cover(graph)
        assert nx.is_matching(
            graph.to_networkx(), set(zip(matching.u.tolist(), matching.v.tolist(), strict=True))
        )
        assert len(set(cover)) == len(matching)
        assert (np.isin(graph.u, cover) | np.isin(graph.v, cover)).all()
