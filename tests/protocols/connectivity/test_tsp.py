import itertools

import networkx as nx
import numpy as np
import pytest

from protocols.connectivity.tsp import TSP
from sipsim import InputError
from sipsim.streams import Loading
from support import answer, data_file, job, published, result


@pytest.mark.parametrize("n", [3, 5, 7, 8])
def test_the_shortest_tour_against_every_tour(n):
    given = {"generate": "gnp", "n": n, "p": 1, "max_weight": 30, "metric_closure": True}
    graph = TSP.reads.load(given, Loading(rng=np.random.default_rng(n)))
    distance = nx.to_numpy_array(graph.to_networkx(), dtype=int)
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, n))])
    assert TSP.truth(graph, {}) == distance[tours, np.roll(tours, 1, axis=1)].sum(axis=1).min()


def test_a_tour_needs_a_metric():
    with pytest.raises(InputError, match="not metric"):
        result("tsp/sumcheck", {"edges": [[0, 1, 1], [1, 2, 1], [0, 2, 5]]})


@pytest.mark.parametrize(("file", "closed"), [("burma14.tsp", False), ("berlin52.tsp", True)])
def test_real_tours(file, closed):
    given, shortest = (
        {"file": data_file(file), "metric_closure": closed},
        published(file)["answers"]["optimum"]["value"],
    )
    assert job("tsp/sumcheck", given).match.truth == shortest
    assert shortest <= answer("tsp/sumcheck", given) <= 1.5 * shortest
