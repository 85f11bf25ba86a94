import itertools

import pytest

from support import answer, trial


def test_counts_of_paths_do_not_vanish_in_a_small_field():
    # Two layers of 3 and two of 2 give 36 shortest paths, and a bypass one more: 37, which is 0 in this field.
    layers = [[0], [1, 2, 3], [4, 5, 6], [7, 8], [9, 10], [11]]
    edges = [[u, v] for one, other in itertools.pairwise(layers) for u in one for v in other]
    edges += itertools.pairwise([0, 12, 13, 14, 15, 11])
    ended = trial("diameter/matrix-power", {"edges": edges}, field=37)
    assert (ended.outcome, ended.answer) == ("correct", 5)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 8, 9, 10, 17, 50])
def test_the_diameter_of_a_path(n):
    path = [[v, v + 1] for v in range(n - 1)]
    assert answer("diameter/matrix-power", {"edges": path}) == n - 1
    assert answer("diameter/matrix-power", {"edges": path, "directed": True}) == "infinite"
