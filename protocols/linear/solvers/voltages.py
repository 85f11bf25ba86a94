"""The voltages of a unit current through a network, rounded to a grid."""

import flint
import numpy as np

from protocols.linear.graph_matrices import in_floats
from protocols.linear.solvers.rational import Row, System
from protocols.parts.certificates.claimed_product import times
from sipsim.algebra import Array
from sipsim.streams import Matrix

_REFINEMENTS = 8


def component(laplacian: Matrix, vertex: int) -> Array:
    """A bool for each vertex."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(in_floats(laplacian), directed=False)[1]
    inside: Array = labels == labels[vertex]
    return inside


def voltages(laplacian: Matrix, source: int, target: int, current: int, leak: int) -> Array:
    """Integers in 0..n * current, with the target at 0, that miss Kirchhoff's law by at most `leak` in all.

    The terminals must be connected, and `leak` at least the sum of the diagonal, which exact voltages may
    miss by once they are rounded. Floats are tried first, each time on the exact error of the last.
    """
    import scipy.sparse
    from scipy.sparse.linalg import cg

    n = laplacian.shape[0]
    free = np.flatnonzero(component(laplacian, source) & (np.arange(n) != target))
    grounded = in_floats(laplacian)[free][:, free]
    wanted, z = np.zeros(n, object), np.zeros(n, object)
    wanted[source] += current
    wanted[target] -= current
    for _ in range(_REFINEMENTS):
        if np.abs(error := wanted - times(laplacian, z)).sum() <= leak:
            return z
        jacobi, largest = scipy.sparse.diags_array(1 / grounded.diagonal()), np.abs(error).max()
        with np.errstate(all="ignore"):
            step = np.nan_to_num(cg(grounded, (error[free] / largest).astype(float), rtol=1e-12, M=jacobi)[0])
        ratios = map(float.as_integer_ratio, step.tolist())
        z[free] += np.array([(2 * largest * a + b) // (2 * b) for a, b in ratios], object)
        z = np.clip(z, 0, n * current)
    place = {vertex: i for i, vertex in enumerate(free.tolist())}
    rows: list[Row] = [{} for _ in free]
    for u, v, entry in zip(
        laplacian.row.tolist(), laplacian.col.tolist(), laplacian.delta.tolist(), strict=True
    ):
        if u in place and v in place:
            rows[place[u]][place[v]] = entry
    exact = System(rows).solve(wanted[free].tolist())
    z[free] = [int((voltage + flint.fmpq(1, 2)).floor()) for voltage in exact]
    return z
