import tracemalloc

import pytest

from support import answer

SCHEMES = ["triangles/two-round", "triangles/three-round"]


@pytest.mark.parametrize("protocol", SCHEMES)
def test_parallel_edges_count_on_a_graph_too_large_for_a_gram_matrix(protocol):
    edges = [[0, 1], [0, 1], [1, 99], [0, 99], [0, 99], [0, 99], [5, 7], [7, 99], [5, 99]]
    assert answer(protocol, {"edges": edges, "multigraph": True, "vertices": 100}) == 7
    assert answer(protocol, {"generate": "gnp", "n": 70, "p": 0.5, "churn": 0.3}) > 1000


def test_a_sparse_graph_needs_no_table_of_all_pairs():
    n = 6000
    strip = {"edges": [[v, v + step] for step in (1, 2) for v in range(n - step)]}
    answer(SCHEMES[1], {"edges": strip["edges"][:300]})  # so that the compiler is not traced
    tracemalloc.start()
    try:
        assert answer(SCHEMES[1], strip) == n - 2
        assert tracemalloc.get_traced_memory()[1] < 2 * n**2  # a quarter of one table
    finally:
        tracemalloc.stop()
