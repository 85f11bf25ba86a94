import pytest

from support import answer


@pytest.mark.parametrize(
    ("updates", "expected"), [([[0, 1, 1], [1, 1, 1]], False), ([[0, 1, 1], [1, 1, 1], [1, 1, -1]], True)]
)
def test_a_loop_is_an_odd_cycle(updates, expected):
    assert answer("bipartite/sumcheck", {"edge_updates": updates}) is expected
