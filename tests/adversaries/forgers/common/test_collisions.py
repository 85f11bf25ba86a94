import itertools
from fractions import Fraction

import networkx
import numpy as np

from support import result

CYCLIC = {"edges": [[0, 1], [1, 2], [2, 0], [2, 3]]}


def _collisions(one, other, p):
    """The share of all keys under which two lists of pairs have one fingerprint, from the definition."""
    alpha, beta = np.indices((p, p))
    first, second = (np.prod([alpha - a - b * beta for a, b in pairs], axis=0) % p for pairs in (one, other))
    return Fraction(int((first == second).sum()), p * p)


def test_the_colliding_forger_does_as_well_as_any_acyclic_replay():
    p, arcs = 13, CYCLIC["edges"]
    replays = itertools.combinations(itertools.permutations(range(4), 2), len(arcs))
    acyclic = (edges for edges in replays if networkx.is_directed_acyclic_graph(networkx.DiGraph(edges)))
    measured = result("dag/replay", CYCLIC, "colliding-fingerprint", field=p, trials="exact")
    assert (
        max(_collisions(edges, arcs, p) for edges in acyclic)
        <= Fraction(measured.error.exact)
        <= measured.bound
    )


def test_the_colliding_forger_finds_the_best_ranks_for_a_cycle_of_two_and_nearly_meets_the_bound():
    p, quoted = 13, [(0, 0), (1, 1), (1, 0), (0, 1)]  # both arcs must go from rank 0 to rank 1
    tables = itertools.product(range(2), range(2), range(5))
    best = max(_collisions(uses * [(0, a)] + (4 - uses) * [(1, b)], quoted, p) for a, b, uses in tables)
    measured = result(
        "dag/replay", {"edges": [[0, 1], [1, 0]]}, "colliding-fingerprint", field=p, trials="exact"
    )
    assert 0.9 * measured.bound < Fraction(measured.error.exact) == best <= measured.bound
