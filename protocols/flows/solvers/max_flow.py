"""A maximum flow on each row of the final graph, and the minimum cut that proves it maximum."""

from typing import Any

import attrs
import numpy as np

from sipsim.algebra import Array
from sipsim.streams import Graph

_BITS = 30  # of a capacity for scipy, which may add that of the opposite arc to it


@attrs.frozen(eq=False)
class MaximumFlow:
    value: int
    flow: Array  # for each row of the final graph
    beyond: Array  # for each vertex, whether it is on the target's side of the cut


def maximum_flow(graph: Graph, source: int, target: int) -> MaximumFlow:
    """Each edge is an arc from u to v. The capacity into or out of any vertex must be below 2^63."""
    import scipy.sparse
    from scipy.sparse.csgraph import breadth_first_order

    arcs, shape = graph.final, (graph.n, graph.n)
    capacity = arcs.weight * arcs.delta
    value, between = _net_flows(scipy.sparse.csr_array((capacity, (arcs.u, arcs.v)), shape), source, target)
    # Parallel arcs are consecutive rows, and fill up in order.
    pairs, before = arcs.u * graph.n + arcs.v, np.cumsum(capacity) - capacity
    before -= before[np.searchsorted(pairs, pairs)]
    wanted = np.maximum(between[arcs.u, arcs.v], 0) if len(arcs) else capacity
    flow = np.clip(wanted - before, 0, capacity)
    residual = np.hstack(
        [[arcs.u[flow < capacity], arcs.v[flow < capacity]], [arcs.v[flow > 0], arcs.u[flow > 0]]]
    )
    usable = scipy.sparse.csr_array((np.ones(residual.shape[1]), tuple(residual)), shape)
    beyond = np.ones(graph.n, bool)
    beyond[breadth_first_order(usable, source, return_predecessors=False)] = False
    return MaximumFlow(value, flow, beyond)


def _net_flows(capacities: Any, source: int, target: int) -> tuple[int, Any]:
    """The value, and a sparse array of the net flow between each pair of vertices.

    scipy's routine works in 32 bits, so each round gives it the leading bits of the capacities that are left.
    Then every arc of some cut has less than one of that round's units left, which bounds the next round.
    """
    from scipy.sparse import csgraph, csr_array

    value, flow = 0, csr_array(capacities.shape, dtype=np.int64)
    most = int(capacities[[source]].sum())  # that can still flow
    while most:
        shift, left = max(0, most.bit_length() - _BITS), capacities - flow
        left.data = (np.minimum(left.data.view(np.uint64), most) >> shift).astype(np.int32)
        found = csgraph.maximum_flow(left, source, target)
        value += int(found.flow_value) << shift
        flow += csr_array(found.flow, dtype=np.int64) * 2**shift
        most = min(most, capacities.nnz * (2**shift - 1))
    return value, flow
