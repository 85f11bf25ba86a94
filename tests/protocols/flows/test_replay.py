import itertools

import numpy as np
import pytest

from sipsim import InputError
from support import answer, trial

FLOWS = ("max-flow/replay", "min-cut/replay")


@pytest.mark.parametrize("name", FLOWS)
def test_a_flow_needs_two_terminals(name):
    with pytest.raises(InputError, match="both source and target are 'a'"):
        answer(name, {"edges": [["a", "b"]]}, target="a")


def test_parallel_arcs_keep_their_own_weights_and_add_their_capacities():
    graph = {"edges": [[0, 1, 5], [0, 1, 1]], "multigraph": True}
    assert answer("shortest-path/replay", graph) == 1
    assert answer("max-flow/replay", graph) == answer("max-flow/replay", graph | {"multigraph": False}) == 6


@pytest.mark.parametrize("bits", [29, 31, 45, 56])
def test_flows_and_assignments_with_weights_of_any_width(bits):
    rng = np.random.default_rng(bits)

    def weighted(pairs):
        return [[u, v, int(rng.integers(2 ** rng.choice([2, bits])))] for u, v in pairs if rng.random() < 0.8]

    for _ in range(10):
        network = {"edges": weighted(itertools.permutations(range(6), 2)), "directed": True}
        assert trial("max-flow/replay", network).outcome == "correct"
        jobs = {"edges": weighted(itertools.product(range(6), range(6, 12)))}
        assert trial("assignment/replay", jobs).outcome == "correct"


def test_an_assignment_on_which_bidding_would_take_a_step_for_each_unit_of_weight():
    heavy = 10**14
    table = [
        [1, heavy + 3, heavy + 2, heavy + 2, 3, heavy + 1],
        [5, heavy + 2, heavy + 3, heavy + 1, heavy + 5, heavy + 2],
        [heavy + 5, heavy + 3, heavy + 5, heavy + 4, heavy + 1, 4],
        [3, heavy + 2, heavy + 2, heavy + 1, 2, heavy + 1],
        [heavy + 4, 4, 3, heavy + 3, 5, heavy + 5],
        [heavy + 5, heavy + 1, heavy + 3, heavy + 2, 1, heavy + 3],
    ]
    best = min(sum(map(list.__getitem__, table, order)) for order in itertools.permutations(range(6)))
    edges = [[u, 6 + v, weight] for u, row in enumerate(table) for v, weight in enumerate(row)]
    assert answer("assignment/replay", {"edges": edges}) == best
