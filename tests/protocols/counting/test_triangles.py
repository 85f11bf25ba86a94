import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from small_graphs import EDGES, N, embeddings, graph
from support import answer, data_file, result, trial

SEMI_STREAMING = "triangles/semi-streaming"
K3 = [[0, 1], [1, 2], [0, 2]]
ROWS = st.integers(1, N + 1)
TRIANGLE = [[0, 1], [1, 2], [0, 2]]
TRIANGLES = ["triangles/two-round", "triangles/three-round", "triangles/sumcheck"]


@given(st.integers(0, 12), st.integers(0, 99), st.sampled_from([0, 1, 9]))
def test_triangles_from_one_polynomial(n, seed, churn):
    graph = nx.gnp_random_graph(n, 0.6, seed)
    given = {"edges": list(graph.edges), "vertices": n, "churn": churn, "order": "random"}
    assert answer(SEMI_STREAMING, given) == sum(nx.triangles(graph).values()) // 3


@pytest.mark.parametrize(
    ("input", "count", "note"),
    [
        ({"edges": [*K3, [1, 1]]}, 1, "Loops"),
        ({"edges": K3 + [edge[::-1] for edge in K3]}, 1, "Repeated"),
        ({"edges": K3 + [edge[::-1] for edge in K3], "multigraph": True}, 8, None),
        ({"edge_updates": [[*edge, 1] for edge in K3] + [[1, 0, -1]]}, 0, None),
        ({"edges": []}, 0, None),
    ],
)
def test_loops_repeats_and_deletions(input, count, note):
    measured = result(SEMI_STREAMING, input)
    assert (measured.answer, measured.correct) == (count, 1)
    assert [text.split()[0] for text in measured.notes] == ([note] if note else [])


def test_facebook():
    given = {"file": data_file("facebook_combined.txt")}
    ended = trial(SEMI_STREAMING, given, metered=True)
    assert (ended.answer, ended.cost.bits_to_verifier, ended.cost.passes) == (1_612_010, 8077 * 61, 1)
    assert 4039 <= ended.verifier_bits // 64 <= 4039 + 32
    assert trial(SEMI_STREAMING, given, "plant-roots").check == "polynomial-agrees"


@given(EDGES, ROWS, st.integers(1, 400))
def test_triangles_in_any_shape(edges, t, h):
    expected = embeddings(TRIANGLE, edges, N) // 6
    assert answer("triangles/frugal", graph(edges), t=t) == expected
    assert answer("triangles/tradeoff", graph(edges), h=h) == expected


@pytest.mark.parametrize(("problem", "truth"), [("triangles", 17_899), ("matching", 99), ("components", 1)])
def test_the_frugal_schemes_keep_under_half_a_word_for_each_jazz_musician(problem, truth):
    ended = trial(f"{problem}/frugal", {"file": data_file("out.arenas-jazz")}, params={"t": 50}, metered=True)
    assert ended.answer == truth
    assert ended.verifier_bits < 64 * 198 / 2


def test_more_triangles_than_a_word_holds():
    thick = {"edge_updates": [[0, 1, 2**22], [1, 2, 2**22], [0, 2, 2**22]], "multigraph": True}
    assert answer("triangles/matrix-product", thick) == 2**66


def test_the_rounds_of_triangles_trade_space_for_interaction():
    given = {"generate": "gnp", "n": 200, "p": 0.05}
    two, three, many = (trial(protocol, given, metered=True).cost for protocol in TRIANGLES)
    assert (two.rounds, three.rounds, many.rounds) == (2, 3, 24)
    assert (two.bits_to_verifier, three.bits_to_verifier, many.bits_to_verifier) == (
        2 * 399 * 61,
        3 * 399 * 61,
        72 * 61,
    )
    assert three.verifier_bits <= 32 * 64 < 400 * 64 <= two.verifier_bits


@pytest.mark.parametrize("protocol", TRIANGLES[:2])
def test_planted_roots_meet_the_bound_on_triangles_exactly(protocol):
    measured = result(protocol, {"edges": [[0, 1], [1, 2], [0, 2]]}, "plant-roots", field=7, trials="exact")
    assert measured.error.estimate == pytest.approx(measured.bound)


@pytest.mark.parametrize("protocol", TRIANGLES)
def test_a_toggled_edge_is_gone(protocol):
    assert answer(protocol, {"edges": [[0, 1], [1, 2], [0, 2], [0, 1]], "updates": "xor"}) == 0
