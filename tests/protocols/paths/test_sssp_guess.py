import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sipsim
from protocols.parts.simulation import simulation
from protocols.paths import sssp_guess
from support import answer, data_file, published, trial

GUESS = "sssp/guess"
VERTEX = st.integers(0, 5)


@settings(max_examples=25)
@given(st.lists(st.tuples(VERTEX, VERTEX, st.integers(0, 3)), max_size=14), VERTEX)
def test_distances_with_arcs_of_weight_zero(arcs, source):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(6))
    graph.add_weighted_edges_from(arcs)
    found = nx.single_source_dijkstra_path_length(graph, source)
    given = {"edges": arcs, "vertices": 6, "directed": True, "multigraph": True, "churn": 0.5}
    assert answer(GUESS, given, source=source) == {str(v): found.get(v, "infinite") for v in range(6)}


def test_guessing_is_cheaper_than_finding():
    grid = {"generate": "grid", "rows": 12, "max_weight": 9}
    found, guessed = (trial(name, grid).cost.bits_to_verifier for name in ("sssp/memory", GUESS))
    assert guessed < 0.8 * found


@pytest.mark.parametrize("guesses", [[1], [1, 0, 99, 0]])
def test_guesses_that_run_out_or_leave_their_range_are_the_authors_bug(guesses):
    protocol = simulation(
        "mine/guess",
        sssp_guess.SSSP,
        sssp_guess.check_distances,
        sssp_guess.needs,
        cost="",
        guesses=lambda graph, params: guesses,
        checks=sssp_guess.PROTOCOL.checks,
    )
    with pytest.raises(sipsim.Crash, match="`guesses` gave"):
        trial(protocol, {"edges": [[0, 1]]})


def test_rome():
    distances = answer(GUESS, {"file": data_file("rome99.gr")}, source=1)
    assert sum(distances.values()) == published("rome99.gr")["answers"]["directed_distance_sum"]["value"]
