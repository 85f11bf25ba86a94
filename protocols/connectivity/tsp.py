"""The cost of a shortest tour in a metric, within Christofides' factor of 1.5."""

import itertools
from collections.abc import Sequence

import numpy as np

import sipsim as sip
from sipsim.streams import Graph, Graphs

_READS = Graphs(weighted=True, metric=True)
_MOST_VERTICES = 200


def _truth(graph: Graph, _params: sip.Params) -> int:
    """By integer programming: two edges at every vertex, and each subtour that turns up is then forbidden."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    n, edges = graph.n, graph.final
    if n > _MOST_VERTICES:
        raise sip.InputError(
            f"the shortest tour is computed for at most {_MOST_VERTICES} vertices, and there are {n:,}; "
            "give its cost as `truth`"
        )
    ends = np.concatenate([edges.u, edges.v]), np.tile(np.arange(len(edges)), 2)
    rules = [LinearConstraint(csr_array((np.ones(2 * len(edges)), ends)), 2, 2)]
    while True:
        solved = milp(
            edges.weight, integrality=1, bounds=Bounds(0, 1), constraints=rules, options={"mip_rel_gap": 0}
        )
        tour = edges.take(np.flatnonzero(solved.x > 0.5))
        count, cycle = connected_components(tour.adjacency(), directed=False)
        if count == 1:
            return sum(tour.weight.tolist())
        member = cycle == np.arange(count)[:, None]
        inside = csr_array(member[:, edges.u] & member[:, edges.v], dtype=float)
        rules.append(LinearConstraint(inside, ub=member.sum(axis=1) - 1))


def _on_a_line(places: Sequence[int]) -> sip.Example:
    pairs = itertools.combinations(enumerate(places), 2)
    return sip.Example({"edges": [[u, v, abs(x - y)] for (u, x), (v, y) in pairs]})


TSP = sip.Problem(
    name="tsp",
    question="How long is a shortest tour of this metric? Any answer from that to 1.5 times it is correct.",
    reads=_READS,
    truth=_truth,
    correct=lambda answer, truth, _graph, _params: 2 * truth <= 2 * answer <= 3 * truth,
    examples=[
        # Two towns far apart: a bad tree or a bad matching crosses between them again and again.
        {"edges": [[u, v, 1 if u // 4 == v // 4 else 14] for u, v in itertools.combinations(range(8), 2)]},
        _on_a_line([0, 0, 0]),
        _READS,
    ],
    growing=lambda step: _on_a_line([i * (i + 1) // 2 for i in range(4 * 2**step)]),
)
