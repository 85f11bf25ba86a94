"""Graphs and tables of other libraries."""

import networkx as nx
import numpy as np
import pytest
import rustworkx

from sipsim import InputError
from sipsim.streams import Graphs, Loading, Matrices, Vectors

WEIGHTED = Graphs(weighted=True, direction="either")
ARCS = [("a", "b", 5), ("b", "c", 7), ("c", "a", 2), ("c", "d", 1)]


def network(directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from(ARCS)
    return graph


@pytest.mark.parametrize("directed", [False, True])
def test_igraph(files, directed):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph.TupleList(ARCS, directed=directed, weights=True)
    assert files.listed(WEIGHTED.load(graph)) == files.listed(WEIGHTED.load(network(directed)))
    assert (Matrices().load(graph).dense() == nx.to_numpy_array(network(directed))).all()
    assert list(Graphs().load({"object": graph, "names": "id"}).names) == [0, 1, 2, 3]
    assert Graphs(sides=True).load(igraph.Graph.Bipartite([0, 0, 0, 1], [(0, 3)])).left == 3


@pytest.mark.parametrize("directed", [False, True])
def test_rustworkx(files, directed):
    graph = rustworkx.networkx_converter(network(directed))
    assert files.listed(WEIGHTED.load(graph)) == files.listed(WEIGHTED.load(network(directed)))
    bare = rustworkx.PyDiGraph() if directed else rustworkx.PyGraph()
    bare.extend_from_weighted_edge_list([(0, 1, 4.0), (2, 3, 6.0), (1, 2, 9.0)])
    bare.remove_node(0)
    assert files.listed(WEIGHTED.load(bare)) == [(1, 2, 9), (2, 3, 6)]


def test_a_data_frame_of_edges_or_of_adjacency(files):
    pandas = pytest.importorskip("pandas")
    edges, expected = nx.to_pandas_edgelist(network(True)), files.listed(WEIGHTED.load(network(True)))
    for frame in (
        edges,
        edges.assign(start=1, end=9).iloc[::-1, ::-1],
        edges.groupby(["source", "target"]).sum(),
        nx.to_pandas_adjacency(network(True)),
    ):
        assert files.listed(WEIGHTED.load({"object": frame, "directed": True})) == expected
    nameless = {"edges": pandas.DataFrame(ARCS), "weight": 3, "directed": True}
    assert files.listed(WEIGHTED.load(nameless)) == expected
    assert files.listed(Graphs().load(pandas.DataFrame([[10, 11], [11, 12]])), False) == [(10, 11), (11, 12)]
    assert Graphs().load(nx.to_pandas_adjacency(nx.complete_graph(3)).astype(bool)).sizes.edges == 3
    assert Graphs().load(pandas.DataFrame({"x": ["#a", "b,c"], "y": ["b,c", "d"]})).sizes.edges == 2
    with pytest.raises(InputError, match=r"DataFrame:3: .* has no vertex"):
        Graphs().load(pandas.DataFrame({"source": [1, 2], "target": [2, None]}))


def test_a_data_frame_or_series_as_a_vector_or_matrix():
    pandas = pytest.importorskip("pandas")
    words = pandas.Series(["to", "be", "to"], name="word")
    for given in (words, words.value_counts(), {"object": words.value_counts().to_frame(), "names": True}):
        assert Vectors().load(given).dense().tolist() == [2, 1]
    loading = Loading()
    frame = pandas.DataFrame({"item": [1, 0, 1], "delta": [5, 2, -4]})
    assert Vectors().load(frame, loading).dense().tolist() == [2, 1]
    assert "as the delta" in loading.notes[0]
    for given in (pandas.DataFrame(np.eye(2)), pandas.DataFrame({"row": [0, 1], "col": [0, 1], "value": 1})):
        assert Matrices().load(given).dense().tolist() == [[1, 0], [0, 1]]
