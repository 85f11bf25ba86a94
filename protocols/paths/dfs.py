"""The order of a depth-first search. A graph has many, and any of them is right."""

from typing import Any

import sipsim as sip
from protocols.parts.terminals import SOURCE
from sipsim.streams import Graph, Graphs

_READS = Graphs()


def _one_order(graph: Graph, params: sip.Params) -> list[int | str]:
    import networkx

    other = graph.to_networkx()
    order = list(networkx.dfs_preorder_nodes(other, params["source"]))
    other.remove_nodes_from(order)
    return [graph.names[v] for v in (*order, *networkx.dfs_preorder_nodes(other))]


def _is_an_order(answer: Any, _truth: Any, graph: Graph, params: sip.Params) -> bool:
    """Follow the order with a stack: it must always go on from the last vertex that has somewhere to go."""
    order = [graph.vertex(name) for name in answer]
    if sorted(order) != list(range(graph.n)) or order[0] != params["source"]:
        return False
    other = graph.to_networkx()
    unvisited = {v: set(other[v]) for v in order}
    stack: list[int] = []
    for v in order:
        while stack and not unvisited[stack[-1]]:
            stack.pop()
        if stack and v not in unvisited[stack[-1]]:
            return False
        for u in other[v]:
            unvisited[u].remove(v)
        stack.append(v)
    return True


DFS = sip.Problem(
    name="dfs",
    question="In what order can a depth-first search from `source` first meet the vertices? "
    "When it has finished a component, it starts again at any new vertex.",
    reads=_READS,
    truth=_one_order,
    correct=_is_an_order,
    params=(SOURCE,),
    examples=[
        {"edges": [[0, 1], [0, 2], [0, 3], [1, 3], [2, 4], [3, 4], [0, 5]], "vertices": 7},
        sip.Example({"edges": [[0, 1], [1, 2], [3, 4]]}, {"source": 4}),
        _READS,
    ],
)
