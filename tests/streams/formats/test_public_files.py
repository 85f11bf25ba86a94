"""Files from public collections, against their published or independently computed figures."""

import gzip

import networkx as nx
import numpy as np
import pytest

from sipsim import InputError
from sipsim.streams import Graphs, Matrices
from support import data_file, published

GRAPHS = """facebook_combined.txt CA-GrQc.txt karate.gml got-network.graphml dolphins.net out.arenas-jazz
asoiaf-book1-edges.csv lesmis.graph karate.mtx Ragusa16.mtx LFAT5.mtx myciel4.col rome99.gr sample.max sample.asn
burma14.tsp gr17.tsp berlin52.tsp"""


@pytest.mark.parametrize("name", GRAPHS.split())
def test_graphs(files, name):
    entry, graph = published(name), Graphs().load(data_file(name))
    answers = entry["answers"]
    assert (graph.n, graph.sizes.edges) == (entry["n"], entry["m"])
    assert files.load(gzip.compress(data_file(name).read_bytes()), name="unnamed").digest == graph.digest
    if hops := answers.get("hop_distance"):
        ends = graph.vertex(hops["s"]), graph.vertex(hops["t"])
        assert nx.shortest_path_length(graph.to_networkx(), *ends) == hops["value"]
    if tree := answers.get("mst_weight"):
        weighted = Graphs(weighted=True).load(data_file(name)).to_networkx()
        assert nx.minimum_spanning_tree(weighted).size("weight") == tree["value"]


@pytest.mark.parametrize("name", ["burma14.tsp", "gr17.tsp", "berlin52.tsp"])
def test_tours(name):
    answers, metric = published(name)["answers"], Graphs(weighted=True, metric=True)
    tour = [city - 1 for city in answers["optimal_tour"]["value"]]
    graph = Graphs(weighted=True).load(data_file(name)).to_networkx()
    assert nx.path_weight(graph, [*tour, tour[0]], "weight") == answers["optimum"]["value"]
    if not answers["metric"]["value"]:
        with pytest.raises(InputError, match=r"not metric.*metric_closure"):
            metric.load(data_file(name))
    closure = metric.load({"file": data_file(name), "metric_closure": not answers["metric"]["value"]})
    assert closure.sizes.edges == graph.size()


@pytest.mark.parametrize(("name", "scale"), [("karate.mtx", 1), ("Ragusa16.mtx", 1), ("LFAT5.mtx", 10**9)])
def test_matrices(name, scale):
    answers = published(name)["answers"]
    matrix = Matrices().load({"file": data_file(name), "scale": scale, "round": scale > 1})
    assert matrix.sizes.nonzeros == answers["matrix_nonzeros"]["value"]
    product = matrix.dense() / scale @ np.arange(1, matrix.shape[1] + 1)
    assert product.tolist() == pytest.approx(answers["matrix_times_1_to_n"]["value"])
