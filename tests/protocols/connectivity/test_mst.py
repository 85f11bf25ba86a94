from fractions import Fraction

import networkx as nx
import pytest

from adversaries.forgers.common.rehearsed import sending
from protocols.connectivity import components_sumcheck
from protocols.solvers.graphs.forest import spanning_forest, trees
from sipsim import InputError
from sipsim.streams import GraphSizes
from support import answer, builtin, job, result, trial


def test_weights_too_wide_to_number_an_edge_in_one_word():
    graph = nx.petersen_graph()
    given = {"edges": [[u, v, 2**57 + 3 * u * v] for u, v in graph.edges]}
    assert answer("weighted-matching/sumcheck", given) // 2**57 == 5
    assert answer("mst/sumcheck", given) // 2**57 == 9
    assert answer("mst/sumcheck", {"edges": given["edges"] * 2, "multigraph": True}) // 2**57 == 9
    with pytest.raises(InputError, match="too large"):
        result("weighted-matching/sumcheck", {"edges": [[0, 1, 2**61]]})


@pytest.mark.parametrize(("epsilon", "expected"), [(0.01, 111), (0.5, 116), (1, 114)])
def test_the_approximation_rounds_weights_up_to_its_thresholds(epsilon, expected):
    assert answer("mst/approximate", {"edges": [[0, 1, 11], [1, 2, 100]]}, epsilon=epsilon) == expected


@pytest.mark.parametrize(
    ("protocol", "params", "right", "wrong"),
    [
        ("mst/approximate", {"epsilon": 0.25}, [100, 125], [99, 126]),
        ("tsp/sumcheck", {}, [100, 150], [99, 151]),
    ],
)
def test_what_counts_as_correct(protocol, params, right, wrong):
    judge = builtin(protocol).problem.correct
    assert [judge(cost, 100, None, params) for cost in right + wrong] == [True, True, False, False]


def test_the_prime_for_an_approximation_grows_with_the_levels_and_not_their_cube():
    protocol = builtin("mst/approximate")
    sizes = GraphSizes(30_000, False, edges=90_000, multiplicity=1, weight=1000, traffic=90_000, left=None)
    plan = protocol.plan(sizes, {"epsilon": Fraction(1, 10), "rounds": 99})
    assert protocol.theorem(plan, 3).field_above.bit_length() == 52


def test_a_partition_that_mixes_the_levels_is_rejected():
    name, graph = "mst/approximate", {"edges": [[0, 1, 1], [1, 2, 2]]}
    match = job(name, graph).match
    forest = spanning_forest(stack := match.plan.levels.stack(match.data))
    backwards = trees(forest).max() + 1 - trees(forest)
    proof = sending(components_sumcheck.send, match.field, match.plan.stacked, stack, forest, backwards)
    assert trial(name, graph, proof).check == "each-vertex-once"
