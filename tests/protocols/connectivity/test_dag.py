from support import answer


def test_a_loop_is_a_cycle():
    assert answer("dag/replay", {"edges": [[0, 1]]}) is True
    assert answer("dag/replay", {"edges": [[0, 1], [1, 1]]}) is False
