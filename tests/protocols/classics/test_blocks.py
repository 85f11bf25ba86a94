import pytest

from support import trial

FREIVALDS, MATMUL, SAT = "matmul/freivalds", "matmul/sumcheck", "sat-count/sumcheck"
GKR, BLIND = "circuit/gkr", "non-isomorphism/private-coin"
FACTORS = {"a": {"matrix": [[1, 0], [0, -1], [1, 1]]}, "b": {"matrix": [[0, 1, 0], [1, 0, 0]]}}
FORMULA = {"clauses": [[1, 2], [-1, 3], [-2, -3]]}
TWO_LAYERS = [[["add", 0, 1], ["mul", 1, 2], ["copy", 0]], [["mul", 0, 1], ["sub", 2, 1]]]
PATH, TRIANGLE = [[0, 1], [1, 2]], [[0, 1], [1, 2], [0, 2]]


def graphs(a, b, **keys):
    return {"a": {"edges": a, **keys}, "b": {"edges": b, **keys}}


@pytest.mark.parametrize(
    ("protocol", "input", "params"),
    [
        (FREIVALDS, FACTORS, {}),
        (MATMUL, FACTORS, {}),
        (SAT, FORMULA, {}),
        (GKR, {"frequencies": [1, 2, 3]}, {"circuit": TWO_LAYERS}),
        (BLIND, graphs(PATH, TRIANGLE), {}),
    ],
)
def test_the_size_of_a_block_changes_nothing(protocol, input, params):
    one, whole = (trial(protocol, input, params=params, block=block) for block in (1, 1000))
    assert (one.outcome, one.transcript.wire()) == ("correct", whole.transcript.wire())
