"""The lightest perfect matching of a bipartite graph."""

import numpy as np

import sipsim as sip
from sipsim.streams import Graph, Graphs

_READS = Graphs(weighted=True, sides=True)
_LIGHT = 10**8  # vertices times weight; scipy's solver can take about so many steps, even on a tiny graph


def _truth(graph: Graph, _params: sip.Params) -> int | str:
    import networkx
    import scipy.sparse
    from scipy.sparse.csgraph import maximum_bipartite_matching, min_weight_full_bipartite_matching

    side, simple = graph.n // 2, graph.to_networkx()
    if not graph.n:
        return 0
    if graph.n % 2 or graph.left != side:
        return "infeasible"
    if (maximum_bipartite_matching(graph.adjacency()[:side, side:]) < 0).any():
        return "infeasible"
    if graph.n * graph.sizes.weight > _LIGHT:
        network = networkx.DiGraph(simple.edges(data=True))
        networkx.set_node_attributes(network, {v: 1 if v >= side else -1 for v in network}, "demand")
        return int(networkx.min_cost_flow_cost(network))
    u, v, weight = np.array(list(simple.edges(data="weight"))).T
    costs = scipy.sparse.csr_matrix((weight + 1.0, (u, v - side)), shape=(side, side))  # a 0 would be no edge
    return int(costs[min_weight_full_bipartite_matching(costs)].sum()) - side


ASSIGNMENT = sip.Problem(
    name="assignment",
    question='What is the least weight of a perfect matching of the bipartite graph? If none exists, "infeasible".',
    reads=_READS,
    truth=_truth,
    examples=[
        {"edges": [[0, 3, 1], [0, 4, 2], [1, 3, 2], [1, 4, 5], [1, 5, 4], [2, 4, 3], [2, 5, 1]]},
        {"edges": [[0, 3, 1], [1, 3, 2], [2, 3, 1], [2, 4, 3], [2, 5, 2]]},  # 0 and 1 both need 3
        {"generate": "bipartite", "n": 4, "p": 1, "max_weight": 4, "churn": 0.3},
        {"edges": [[0, 1, 0], [2, 3, 3], [2, 3, 2]], "multigraph": True},
        _READS,
    ],
    lower_bound="Cormode, Mitzenmacher, Thaler, Corollary 3.8",
)
