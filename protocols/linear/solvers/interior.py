"""A second guess at a quadratic program's tight inequalities, for where HiGHS's active-set method cycles.

An interior-point method cannot cycle. It works in floats, and the exact solver checks whatever it says.
"""

from typing import Any

import numpy as np

from sipsim.algebra import Array

_STEPS = 60


def tight_inequalities(model: Any) -> list[int] | None:
    """Independent inequalities whose multipliers seem to prove the optimum of a HiGHS model."""
    import scipy.sparse
    from scipy.optimize import nnls

    def matrix(stored: Any, rows: int) -> Any:
        return scipy.sparse.csc_array((stored.value_, stored.index_, stored.start_), shape=(rows, n))

    n, m = model.lp_.num_col_, model.lp_.num_row_
    if not m or model.hessian_.dim_ != n:
        return None
    a, lower = matrix(model.lp_.a_matrix_, m).tocsr(), matrix(model.hessian_, n).toarray()
    q, b, c = lower + np.tril(lower, -1).T, np.array(model.lp_.row_upper_), np.array(model.lp_.col_cost_)
    with np.errstate(all="ignore"):
        x, slack, y = _follow_the_path(q, c, a, b)
    tight = np.flatnonzero(y > slack)
    if not len(tight):
        return []
    try:
        multipliers = nnls(a[tight].toarray().T, -(q @ x + c))[0]
    except (RuntimeError, ValueError):
        return None
    chosen: list[int] = tight[multipliers > 0].tolist()
    return chosen + _to_a_corner(np.vstack([q, a[chosen].toarray()]), a, np.maximum(0, b - a @ x))


def _to_a_corner(fixed: Array, a: Any, slack: Array) -> list[int]:
    """Where the optimum is not unique, move among the optima until further inequalities make it so."""
    import scipy.linalg

    free, met = scipy.linalg.null_space(fixed, rcond=1e-10), []
    while free.shape[1]:
        rate = a @ free[:, 0]
        blocking = np.flatnonzero(np.abs(rate) > 1e-9)
        if not len(blocking):
            break
        row = int(blocking[np.argmin(slack[blocking] / np.abs(rate[blocking]))])
        slack = np.maximum(0, slack - slack[row] / rate[row] * rate)
        free = free @ scipy.linalg.null_space(a[[row]] @ free)
        met.append(row)
    return met


def _follow_the_path(q: Array, c: Array, a: Any, b: Array) -> tuple[Array, Array, Array]:
    """Newton steps on Q x + c + A'y = 0, A x + slack = b and slack * y = mu, as mu falls."""
    import scipy.linalg

    x, slack, y = np.zeros(len(c)), np.maximum(1, np.abs(b)), np.ones(len(b))
    for _ in range(_STEPS):
        mu, excess = slack @ y / len(y), a @ x + slack - b
        if mu < 1e-13:
            break
        pull = (mu / 5 + y * excess) / slack
        try:
            factor = scipy.linalg.cho_factor(q + (a.T @ a.multiply((y / slack)[:, None])).toarray())
            dx = scipy.linalg.cho_solve(factor, -(q @ x + c + a.T @ pull))
        except (scipy.linalg.LinAlgError, ValueError):
            break
        d_slack, dy = -excess - a @ dx, pull - y + y / slack * (a @ dx)
        step = 1 / max(1, np.max(-d_slack / slack) / 0.99, np.max(-dy / y) / 0.99)
        x, slack, y = x + step * dx, slack + step * d_slack, y + step * dy
    return x, slack, y
