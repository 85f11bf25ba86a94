import pytest

from support import assert_stopped_only_by

DETOUR = {"edges": [[0, 1, 1], [1, 3, 2], [0, 2, 3], [2, 3, 2]], "directed": True}
JOBS = {"edges": [[0, 4, 1], [0, 3, 2], [1, 4, 2], [1, 5, 1], [2, 5, 1], [2, 3, 3]]}


@pytest.mark.parametrize(
    ("protocol", "given", "prover", "check"),
    [
        ("shortest-path/tradeoff", DETOUR, "non-edge", "cost-as-claimed"),
        ("shortest-path/tradeoff", DETOUR, "planted-cost", "cost-agrees"),
        ("shortest-path/tradeoff", DETOUR, "suboptimal", "labels-span-distance"),
        ("shortest-path/tradeoff", DETOUR, "infeasible-dual", "none-violated"),
        ("assignment/tradeoff", JOBS, "non-edge", "cost-as-claimed"),
        ("assignment/tradeoff", JOBS, "planted-violations", "violations-agree"),
        ("assignment/tradeoff", JOBS, "shared-partner", "matching-perfect"),
        ("assignment/tradeoff", JOBS, "large-cover", "cover-small"),
    ],
)
def test_each_forger_is_stopped_by_its_check(protocol, given, prover, check):
    assert_stopped_only_by(check, protocol, given, prover)
