"""Forgers for triangles/matrix-product."""

import itertools
from collections.abc import Iterator

import numpy as np

from adversaries.forgers.common.rehearsed import first_past, sending
from protocols.counting import triangles_matrix_product
from sipsim import Briefing, Strategy, adversary


@adversary("wrong-product", "triangles/matrix-product")
def wrong_square(briefing: Briefing) -> Strategy:
    """Sends the true adjacency matrix, and a square in which every edge closes one triangle more or less."""
    plan = briefing.plan
    adjacency, square = briefing.script[0].table.T
    squares = (np.clip(square + by * (adjacency > 0), 0, plan.most_paths) for by in (1, -1))
    proofs = (sending(triangles_matrix_product.send, plan, adjacency, false) for false in squares)
    return first_past(briefing, "product-matches", proofs)


@adversary("colliding-fingerprint", "triangles/matrix-product")
def colliding_square(briefing: Briefing) -> Strategy:
    """Changes four entries of the square, so that its fingerprint stays the same under many keys.

    The change is alpha^i beta^j (alpha^d - 1)(beta^d - 1), for a d that divides p - 1. It vanishes if either
    half of the key is a d-th root of unity, or 0. With d = n - 2 those are all the roots that its degree allows.
    """
    plan, p = briefing.plan, briefing.field.p
    adjacency, square = briefing.script[0].table.T.reshape(2, plan.n, plan.n)

    def candidates() -> Iterator[Strategy]:
        for d in (d for d in range(plan.n - 1, 0, -1) if (p - 1) % d == 0):
            for i, j, sign in itertools.product(*2 * [range(plan.n - 1 - d, -1, -1)], (1, -1)):
                corners, change = np.ix_([i, i + d], [j, j + d]), sign * np.array([[1, -1], [-1, 1]])
                entries = square[corners] + change
                fewer = (adjacency[corners] * change).sum() < 0
                if fewer and entries.min() >= 0 and entries.max() <= plan.most_paths:
                    false = square.copy()
                    false[corners] = entries
                    yield sending(triangles_matrix_product.send, plan, adjacency, false)

    return first_past(briefing, "product-matches", candidates())
