import attrs
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sipsim
from adversaries.forgers.common.rehearsed import sending
from protocols.matching import matching, weighted_matching_sumcheck
from protocols.matching.solvers.blossom import maximum_matching
from protocols.solvers.graphs.weighted_matching import heaviest_matching
from protocols.solvers.polynomial import cells
from protocols.solvers.sumcheck.violations import Brackets
from sipsim.streams import Graphs
from small_graphs import DOUBLED
from support import answer, data_file, trial

SCHEMES = ["matching/semi-streaming", "matching/frugal"]
EDGES = st.lists(st.tuples(st.integers(0, 10), st.integers(0, 10)), max_size=20)


@given(st.integers(0, 60), st.floats(0, 0.12), st.integers(0, 999))
def test_the_solver_returns_a_matching_that_meets_its_tutte_berge_bound(n, density, seed):
    graph = nx.gnp_random_graph(n, density, seed)
    found = maximum_matching(Graphs().load({"edges": list(graph.edges), "vertices": n}))
    assert nx.is_matching(graph, set(zip(found.u.tolist(), found.v.tolist(), strict=True)))
    rest = list(nx.connected_components(graph.subgraph(np.flatnonzero(found.part).tolist())))
    assert sorted(tuple(set(found.part[list(part)])) for part in rest) == [(i + 1,) for i in range(len(rest))]
    assert 2 * len(found.u) == n + (found.part == 0).sum() - sum(len(part) % 2 for part in rest)


@given(st.integers(0, 40), st.floats(0, 0.25), st.integers(0, 999))
def test_the_shortcuts_of_the_truth_change_no_answer(n, density, seed):
    graph = nx.gnp_random_graph(n, density, seed)
    loaded = Graphs().load({"edges": list(graph.edges), "vertices": n})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matching, "_SMALL", 0)
        patch.setattr(matching, "_CUTS", 5)
        assert matching.MATCHING.truth(loaded, {}) == len(nx.max_weight_matching(graph))


def test_the_truth_of_a_large_random_graph_needs_no_blossom_search(monkeypatch):
    monkeypatch.setattr("rustworkx.max_weight_matching", None)
    graph = Graphs().load({"edges": list(nx.fast_gnp_random_graph(3000, 0.002, 1).edges), "vertices": 3000})
    assert matching.MATCHING.truth(graph, {}) == len(maximum_matching(graph).u)


@given(EDGES, st.booleans(), st.integers(1, 12), st.sampled_from([1, 3, 100]))
def test_matchings_and_components(edges, multigraph, t, block):
    graph = nx.empty_graph(11)
    graph.add_edges_from((u, v) for u, v in edges if u != v)
    given = {"edges": edges, "vertices": 11, "multigraph": multigraph, "churn": 0.5}
    size = len(nx.max_weight_matching(graph))
    assert trial("matching/semi-streaming", given, block=block).answer == size
    assert trial("matching/frugal", given, params={"t": t}, block=block).answer == size
    count = trial("components/frugal", given, params={"t": t}, block=block).answer
    assert count == nx.number_connected_components(graph)


@pytest.mark.parametrize("protocol", SCHEMES)
def test_cells_may_be_extended_a_few_at_a_time(protocol, monkeypatch):
    monkeypatch.setattr(cells, "BATCH", 1)
    assert answer(protocol, DOUBLED) == 4


@pytest.mark.parametrize(("name", "size"), [("CA-GrQc.txt", 2329), ("facebook_combined.txt", 1979)])
def test_real_inputs(name, size):
    assert answer("matching/semi-streaming", {"file": data_file(name)}) == size


def test_of_repeated_edges_a_weighted_matching_takes_the_heaviest():
    assert answer("weighted-matching/sumcheck", {"edges": [["a", "b", 1], ["a", "b", 9]]}) == 9


@pytest.mark.parametrize("protocol", ["matching/sumcheck", "weighted-matching/sumcheck"])
def test_help_follows_the_matching_and_not_the_vertices(protocol):
    few, many = (trial(protocol, {"edges": [[3, 60, 5]], "vertices": n}) for n in (64, 4096))
    assert (few.outcome, many.outcome) == ("correct", "correct")
    assert many.cost.bits_to_verifier <= 2 * few.cost.bits_to_verifier


def test_a_vertex_cannot_be_laid_out_twice_by_listing_it_twice():
    @sipsim.adversary("twice")
    def twice(briefing):
        matching, family = heaviest_matching(briefing.data)
        family = attrs.evolve(family, order=0 * family.order)
        brackets = Brackets.of(briefing.plan.dual.tokens, family)
        known = briefing.field, briefing.plan, briefing.data
        return sending(weighted_matching_sumcheck.send, *known, matching, brackets, family.order)

    assert (
        trial("weighted-matching/sumcheck", {"edges": [[0, 1, 2]]}, twice).check == "dual-vertices-laid-out"
    )
