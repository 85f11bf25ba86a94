"""The polynomial g of triangles/semi-streaming, without evaluating it at 2n points for each update.

g is a quadratic form in the Lagrange basis, so `from_poles` rebuilds it from two numbers for each vertex x:

    diagonal[x] = sum over updates of d * E(u, x) * E(v, x)
    residue[x]  = sum over updates of d * (E(u, x) * R(v, x) + E(v, x) * R(u, x))

where R(v, x) is the sum over y != x of E(v, y) * w[y] / (x - y). Both vanish unless x is a neighbour of u or
v. So the kernel takes the updates at one vertex u, and computes R(u, x) only for x within two steps of u.
"""

import numpy as np

from sipsim.algebra import Array, Field, Modulus, add, barycentric, from_poles, kernel, mul
from sipsim.streams import Graph


def closed_wedges(field: Field, graph: Graph, n: int) -> Array:
    """The values of g at 0..2n-2."""
    ends, others = np.stack([graph.u, graph.v], 1).ravel(), np.stack([graph.v, graph.u], 1).ravel()
    time = np.argsort(ends, kind="stable")  # each vertex's updates together, in the order of the stream
    starts = np.searchsorted(ends[time], np.arange(n + 1))
    delta = field.of(graph.delta)[time // 2]
    weights, inverses, _ = barycentric(n, n, field.modulus)
    reciprocal = np.concatenate([field.sub(0, inverses[:0:-1]), inverses])  # 1/k at n - 1 + k
    other, work = others[time], np.zeros((5, n), np.int64)
    _poles(starts, other, time // 2, delta, field.mul(delta, weights[other]), reciprocal, work, field.modulus)
    diagonal, residues = work[:2]
    return from_poles(field, field.mul(diagonal, field.divide(1, 2)), residues)


@kernel
def _poles(
    starts: Array,
    other: Array,
    time: Array,
    delta: Array,
    scaled: Array,
    reciprocal: Array,
    work: Array,
    m: Modulus,
) -> None:
    """Every update is met from both its ends, so the diagonal comes out doubled."""
    n = len(starts) - 1
    diagonal, residues = work[0], work[1]
    row = work[2]  # E(u, x) so far
    sums, done = work[3], work[4]  # R(u, x), over u's updates before number done[x]
    for u in range(n):
        for i in range(starts[u], starts[u + 1]):
            v = other[i]
            for j in range(starts[v], starts[v + 1]):
                if time[j] >= time[i]:
                    break
                x = other[j]
                total = sums[x] if done[x] > starts[u] else 0
                for k in range(max(done[x], starts[u]), i):
                    total = add(total, mul(scaled[k], reciprocal[n - 1 + x - other[k]], m), m)
                sums[x], done[x] = total, i
                both = mul(delta[i], delta[j], m)
                residues[x] = add(residues[x], mul(both, total, m), m)
                if row[x]:
                    diagonal[x] = add(diagonal[x], mul(both, row[x], m), m)
            row[v] = add(row[v], delta[i], m)
        for i in range(starts[u], starts[u + 1]):
            row[other[i]] = 0
