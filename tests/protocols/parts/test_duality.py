"""What a prover may announce is limited in advance, however heavy the edges."""

import numpy as np

from adversaries.forgers.common.rehearsed import sending
from protocols.flows import assignment_tradeoff
from protocols.paths import shortest_path_tradeoff
from support import answer, job, trial

HEAVY = 2**40


def test_a_false_distance_over_a_heavy_arc_is_rejected_at_once():
    name, graph = "shortest-path/tradeoff", {"edges": [[0, 1, HEAVY]], "vertices": 3}
    match = job(name, graph, params={"target": 2}).match
    assert match.plan.table.weight < 10**5
    zero = sending(
        shortest_path_tradeoff.send, match.field, match.plan, match.data, 0, np.zeros(3, int), np.array([2])
    )
    assert trial(name, graph, zero, params={"target": 2}).check == "cost-as-claimed"
    assert answer(name, graph, target=2) == "infinite"


def test_a_false_assignment_over_a_heavy_edge_is_rejected_at_once():
    name, graph = "assignment/tradeoff", {"edges": [[0, 2, HEAVY], [1, 2, 1], [1, 3, 1], [0, 3, 1]]}
    match = job(name, graph, params={"h": 1}).match
    assert match.plan.table.weight < 10**5
    false = 0, np.zeros(4, int), np.arange(2)
    zero = sending(assignment_tradeoff.send_matching, match.field, match.plan, match.data, *false)
    assert trial(name, graph, zero, params={"h": 1}).check == "cost-as-claimed"
    assert answer(name, graph) == 2
