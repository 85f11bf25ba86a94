from fractions import Fraction

from support import result


def test_the_colliding_square_has_all_the_roots_that_its_degree_allows():
    p, n = 19, 5
    graph = {"edges": [[0, 1], [0, 4], [1, 4], [2, 3]]}
    measured = result("triangles/matrix-product", graph, "colliding-fingerprint", field=p, trials="exact")
    assert Fraction(measured.error.exact) == 1 - (1 - Fraction(n - 1, p)) ** 2
