"""A depth-first forest, laid out so that each subtree is an interval."""

import attrs
import numpy as np

from sipsim.algebra import Array
from sipsim.streams import Graph


@attrs.frozen(eq=False)
class Preorder:
    """Each array has an entry for each place in the order."""

    vertex: Array
    parent: Array  # the parent's place, or -1 for a root
    end: Array  # the place after the last descendant


def depth_first(graph: Graph, source: int) -> Preorder:
    """From the source, and then from each vertex that is still new."""
    adjacency = graph.adjacency()
    starts, neighbours = adjacency.indptr.tolist(), adjacency.indices.tolist()
    order: list[int] = []
    parent, end, seen = [], [0] * graph.n, [False] * graph.n
    stack = [(-1, iter([source, *range(graph.n)]))]
    while stack:
        place, onward = stack[-1]
        for v in onward:
            if not seen[v]:
                seen[v] = True
                stack.append((len(order), iter(neighbours[starts[v] : starts[v + 1]])))
                order.append(v)
                parent.append(place)
                break
        else:
            stack.pop()
            if stack:
                end[place] = len(order)
    return Preorder(np.array(order), np.array(parent), np.array(end))
