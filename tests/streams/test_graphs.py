"""Loops, repeats, directions, promises and arrangements, whatever the source of a graph."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from sipsim.streams import Graphs, Loading
from support import answer

TRIANGLE = [[0, 1], [1, 2], [2, 0]]
EDGES = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(0, 3)), max_size=25)


def test_loops_and_repeats():
    both_ways = TRIANGLE + [edge[::-1] for edge in TRIANGLE]
    for edges, note in ([*TRIANGLE, [1, 1]], "Loops were dropped (1)"), (both_ways, "edges were merged (3)"):
        loading = Loading()
        Graphs().load({"edges": edges}, loading)
        assert note in loading.notes[0]
        assert answer("triangles/semi-streaming", {"edges": edges}) == 1
    assert answer("triangles/semi-streaming", {"edges": both_ways, "multigraph": True}) == 8


@given(EDGES, st.sampled_from(["lightest", "heaviest", "add"]), st.booleans())
def test_repeats_merge_as_the_problem_says(files, edges, repeats, directed):
    weights = {}
    for u, v, weight in edges:
        if u != v:
            weights.setdefault((u, v) if directed else (min(u, v), max(u, v)), []).append(weight)
    graph = Graphs(weighted=True, repeats=repeats, direction="either").load(
        {"edges": edges, "directed": directed}
    )
    merge = {"lightest": min, "heaviest": max, "add": sum}[repeats]
    read = [
        (graph.names[u], graph.names[v], w) for u, v, w in zip(graph.u, graph.v, graph.weight, strict=True)
    ]
    assert read == [(*pair, merge(found)) for pair, found in weights.items()]


def test_a_deleted_edge_has_no_part_in_a_merged_weight(files):
    updates = {"edge_updates": [[0, 1, 1, 1], [0, 1, 5, 2], [0, 1, 1, -1], [0, 1, 7, 1]]}
    assert files.listed(Graphs(weighted=True).load(updates)) == [(0, 1, 5)]
    assert files.listed(Graphs(weighted=True, repeats="add").load(updates)) == [(0, 1, 17)]
    updates["edge_updates"] += [[0, 1, 9, 1], [0, 1, 9, -1]]
    assert files.listed(Graphs(weighted=True, repeats="heaviest").load(updates)) == [(0, 1, 7)]


def test_the_input_overrules_the_problem_on_repeats(files):
    kind, keys = Graphs(weighted=True, repeats="heaviest"), {"edges": [["a", "b", 1], ["b", "a", 9]]}
    assert [kind.load(keys | {"repeats": how}).weight.tolist() for how in ("lightest", "add")] == [[1], [10]]
    with pytest.raises(InputError, match="leave one out"):
        kind.load(keys | {"repeats": "add", "multigraph": True})


@given(EDGES)
def test_toggles_leave_the_edges_that_occur_an_odd_number_of_times(files, edges):
    graph = Graphs(weighted=True, loops=True).load({"edges": edges, "updates": "xor"})
    counts = Counter((min(u, v), max(u, v)) for u, v, _ in edges)
    last = {(min(u, v), max(u, v)): weight for u, v, weight in edges}
    assert files.listed(graph) == sorted((*pair, last[pair]) for pair in counts if counts[pair] % 2)
    assert len(graph) == len(edges)


@given(EDGES, st.sampled_from(["given", "random", "sorted"]), st.sampled_from([0, 0.5, 3]))
def test_order_and_churn_keep_the_graph_and_never_delete_early(files, edges, order, churn):
    kind, keys = Graphs(weighted=True), {"edges": edges, "multigraph": True}
    graph = kind.load(keys | {"order": order, "churn": churn})
    assert files.listed(graph) == files.listed(kind.load(keys))
    present = Counter()
    for *edge, delta in zip(*graph.columns.values(), strict=True):
        present[*edge] += delta
        assert present[*edge] >= 0


def test_weights_are_not_looked_at_where_they_are_ignored():
    assert Graphs().load({"edges": [[0, 1, -0.5], [1, 2, "heavy"]]}).weight.tolist() == [1, 1]
    assert Graphs().load(nx.Graph([(0, 1, {"weight": float("nan")})])).weight.tolist() == [1]


def test_opposite_arcs_are_one_edge_of_a_symmetric_graph(files):
    graph = Graphs(symmetric=True).load({"edges": [[0, 1], [1, 0]], "directed": True, "multigraph": True})
    assert (graph.directed, files.listed(graph)) == (False, [(0, 1, 1)])


def test_the_metric_closure_mends_a_long_edge(files):
    keys = {"edges": [[0, 1, 1], [1, 2, 1], [0, 2, 5]], "metric_closure": True}
    assert files.listed(Graphs(weighted=True, metric=True).load(keys)) == [(0, 1, 1), (0, 2, 2), (1, 2, 1)]


@pytest.mark.parametrize(
    ("kind", "given", "message"),
    [
        (Graphs(), {"edge_updates": [[0, 1, -1]]}, "negative final multiplicity"),
        (Graphs(), {"edge_updates": [[0, 1, 2**62]] * 4}, "sum of all deltas"),
        (Graphs(), {"edge_updates": [[0, 1, 1]], "updates": "xor"}, "must not give deltas"),
        (Graphs(weighted=True), {"edges": [[0, 1, 1], [0, 2, -1]]}, r"edges\[1\]: negative weight"),
        (Graphs(weighted=True), {"edges": [[0, 1, 0.5]]}, "`scale`"),
        (Graphs(sides=True), {"edges": TRIANGLE}, "not bipartite"),
        (Graphs(symmetric=True), {"edges": TRIANGLE, "directed": True}, "not symmetric"),
        (Graphs(weighted=True, metric=True), {"edges": [[0, 1, 1], [1, 2, 1], [0, 2, 5]]}, "not metric"),
        (Graphs(deletions=False), {"edges": TRIANGLE, "churn": 1}, "deletions"),
        (Graphs(), {"edges": [], "vertices": 10**30}, "past the limit"),
        (Graphs(), {"edges": TRIANGLE, "churn": 1e12}, "past the limit"),
        (Graphs(), {"edges": [], "vertices": 10**5, "metric_closure": True}, "past the limit"),
        (Graphs(), nx.Graph([(1, "1")]), "print alike"),
        (Graphs(), np.zeros((5, 2)), "must be square"),
        (Graphs(), TRIANGLE, "a list of edges is given as"),
        (Graphs(weighted=True), nx.Graph([(0, 1, {"weight": 0.5})]), r"the edge \(0, 1\): the weight 0.5"),
    ],
)
def test_broken_promises_are_named(kind, given, message):
    with pytest.raises(InputError, match=message):
        kind.load(given)


def test_python_objects_give_one_graph(files):
    graph = nx.Graph([(0, 1, {"weight": 2.0}), (1, 2, {"weight": 3})])
    dense = nx.to_numpy_array(graph)
    edges = np.array([[0, 1, 2], [1, 2, 3]])
    for source in (
        graph,
        dense,
        scipy.sparse.csr_matrix(dense),
        scipy.sparse.dok_array(dense),
        {"edges": edges},
    ):
        read = Graphs(weighted=True, direction="either").load(source)
        assert (read.directed, files.listed(read)) == (False, [(0, 1, 2), (1, 2, 3)])
    assert Graphs(direction="either").load(np.triu(dense)).directed
    assert Graphs().load(nx.grid_2d_graph(2, 2)).vertex((1, 0)) == 2


def test_davis_has_sides():
    graph = Graphs(sides=True).load("davis")
    assert (graph.n, graph.left, graph.sizes.edges) == (32, 18, 89)
