"""The cheapest flow that meets given supplies and demands."""

import sipsim as sip
from sipsim.streams import Network, Networks


def _truth(network: Network, _params: sip.Params) -> int | str:
    """networkx knows no lower bounds, so each arc's is sent ahead."""
    import networkx

    graph, paid = networkx.MultiDiGraph(), 0
    graph.add_nodes_from(range(network.n), demand=0)
    for u, v, low, capacity, cost, copies in zip(
        *(c.tolist() for c in network.final.columns.values()), strict=True
    ):
        graph.add_edge(u, v, capacity=(capacity - low) * copies, weight=cost)
        graph.nodes[u]["demand"] += low * copies
        graph.nodes[v]["demand"] -= low * copies
        paid += low * copies * cost
    try:
        return paid + int(networkx.network_simplex(graph)[0])
    except networkx.NetworkXUnfeasible:
        return "infeasible"


MIN_COST_FLOW = sip.Problem(
    name="min-cost-flow",
    question='What is the least cost of a flow that meets the supplies and the bounds? If there is none, "infeasible".',
    reads=Networks(),
    truth=_truth,
)
