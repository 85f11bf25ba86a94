import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from small_graphs import EDGES, N, embeddings, graph
from support import answer, data_file, trial

TRIANGLE = [[0, 1], [1, 2], [0, 2]]
SQUARE = [[0, 1], [1, 2], [2, 3], [3, 0]]
CLIQUE = [*SQUARE, [0, 2], [1, 3]]


@given(EDGES, st.lists(st.sampled_from(CLIQUE), min_size=1, unique_by=tuple), st.integers(1, 3))
def test_subgraphs(edges, named, t):
    used = sorted({end for edge in named for end in edge})
    pattern = [(used.index(i), used.index(j)) for i, j in named]
    expected = embeddings(pattern, edges, N) // embeddings(pattern, pattern, len(used))
    assert answer("subgraphs/shaped", graph(edges), pattern=named, t=t) == expected


@pytest.mark.parametrize(
    ("protocol", "params", "cause"),
    [
        ("subgraphs/shaped", {"pattern": []}, "2 to 8 vertices"),
        ("subgraphs/shaped", {"pattern": [[0, 0]]}, "two different vertices"),
        ("subgraphs/shaped", {"pattern": [[0, 1], [1, 0]]}, "repeats an edge"),
        ("subgraphs/shaped", {"pattern": SQUARE, "t": 1000}, "memory"),
    ],
)
def test_bad_input_is_refused_by_name(protocol, params, cause):
    with pytest.raises(InputError, match=cause):
        trial(protocol, {"edges": TRIANGLE}, params=params)


def test_karate():
    karate = {"file": data_file("karate.gml")}
    assert answer("triangles/tradeoff", karate) == 45
    assert [answer("subgraphs/shaped", karate, pattern=pattern) for pattern in (SQUARE, CLIQUE)] == [154, 11]
