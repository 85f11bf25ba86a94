import numpy as np
import pytest

from adversaries.forgers.common.rehearsed import sending
from protocols.paths import bfs_replay
from support import answer, assert_stopped_only_by, job


def test_long_answers_use_the_names_of_the_vertices():
    graph = {"edges": [["s", "a", 5], ["a", "b", 2], ["c", "s", 1]], "directed": True}
    assert answer("bfs/replay", graph, source="s") == {"s": 0, "a": 1, "b": 2, "c": "infinite"}
    assert answer("sssp/memory", graph, source="s") == {"s": 0, "a": 5, "b": 7, "c": "infinite"}
    assert answer("apsp/memory", graph)["c"] == {"s": 1, "a": 6, "b": 8, "c": 0}
    assert answer("dfs/replay", graph, source="b") == ["b", "a", "s", "c"]


@pytest.mark.parametrize(
    ("order", "valid"),
    [
        ([0, 1, 2, 3, 4], True),
        ([0, 3, 2, 1, 4], True),
        ([0, 1, 3, 2, 4], False),
        ([0, 1, 2, 4, 3], False),
        ([1, 2, 3, 0, 4], False),
        ([0, 1, 2, 3, 3], False),
        ([0, 1, 2, 3], False),
    ],
)
def test_which_orders_are_depth_first(order, valid):
    square = {"edges": [[0, 1], [1, 2], [2, 3], [3, 0]], "vertices": 5}
    assert job("dfs/replay", square).briefing.is_correct(order) == valid


def test_a_search_cannot_have_a_second_root():
    edge = {"edges": [[0, 1]]}
    match = job("bfs/replay", edge).match
    proof = sending(bfs_replay.send, match.plan, match.data.final, np.array([0, 0]))
    assert_stopped_only_by("source-alone-at-zero", "bfs/replay", edge, proof)
