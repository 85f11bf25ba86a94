import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from small_graphs import EDGES, VERTEX, N, arcs, graph
from support import data_file, result, trial

SET = st.lists(VERTEX)
ROWS = st.integers(1, N + 1)
TRIANGLE = [[0, 1], [1, 2], [0, 2]]


@given(EDGES, st.booleans(), SET, SET, st.booleans(), st.booleans(), ROWS)
def test_cross_edges(edges, directed, left, right, unique, ordered, t):
    crossing = {(u, v) for u in left for v in right}
    if unique and not directed:
        crossing = {(min(pair), max(pair)) for pair in crossing}
    params = {"left": left, "right": right, "unique": unique, "ordered": ordered, "t": t}
    ended = trial("cross-edges/two-pass", graph(edges, directed), params=params, block=3)
    assert ended.answer == sum(arcs(edges, directed)[pair] for pair in crossing)
    assert (ended.outcome, ended.cost.passes) == ("correct", 1 if ordered else 2)


@given(EDGES, st.booleans(), SET, st.booleans(), ROWS)
def test_edges_inside_a_set(edges, directed, inside, ordered, t):
    expected = sum(u != v and u in inside and v in inside for u, v in edges)
    for name, truth in [("induced-edges", expected), ("independent-set", not expected)]:
        params = {"set": inside, "ordered": ordered, "t": t}
        ended = trial(f"{name}/two-pass", graph(edges, directed), params=params, block=3)
        assert (ended.outcome, ended.answer, ended.cost.passes) == ("correct", truth, 1 if ordered else 2)


@given(EDGES, st.booleans(), VERTEX, st.booleans(), ROWS)
def test_rooted_triangles(edges, directed, root, ordered, t):
    joined = arcs(edges, directed)
    cycles = sum(joined[root, u] * copies * joined[v, root] for (u, v), copies in joined.items())
    params = {"root": root, "ordered": ordered, "t": t}
    ended = trial("rooted-triangles/two-pass", graph(edges, directed), params=params, block=3)
    assert ended.answer == cycles // (1 if directed else 2)
    assert (ended.outcome, ended.cost.passes) == ("correct", 1 if ordered else 2)


@pytest.mark.parametrize(
    ("protocol", "params", "cause"),
    [
        ("induced-edges/two-pass", {"set": [0, 9]}, "no vertex '9'"),
    ],
)
def test_bad_input_is_refused_by_name(protocol, params, cause):
    with pytest.raises(InputError, match=cause):
        trial(protocol, {"edges": TRIANGLE}, params=params)


@pytest.mark.parametrize(
    ("extra", "keys", "count"), [("", {}, 1), ("", {"directed": True}, 2), ("2 3\n", {}, 2)]
)
def test_a_file_that_lists_every_arc_both_ways_is_undirected(tmp_path, extra, keys, count):
    path = tmp_path / "arcs.txt"
    path.write_text("# Directed graph\n" + "".join(f"{u} {v}\n{v} {u}\n" for u, v in TRIANGLE) + extra)
    measured = result("rooted-triangles/two-pass", {"file": path, **keys})
    assert measured.answer == count
    assert any("reverse" in note for note in measured.notes) == (count == 1)


def test_two_passes_cost_less_than_a_word_for_each_physicist():
    ended = trial(
        "rooted-triangles/two-pass", {"file": data_file("CA-GrQc.txt")}, params={"root": 21012}, metered=True
    )
    assert (ended.outcome, ended.answer) == ("correct", 1179)
    assert ended.verifier_bits + ended.cost.bits_to_verifier < 64 * 5242 / 2
