"""Forgers for the matrix products."""

import math

import numpy as np

from adversaries.roots import planting
from protocols.classics import matmul_sumcheck
from protocols.classics.matmul import Product
from sipsim import Briefing, NotApplicable, Strategy, adversary
from sipsim.algebra import Array


def _with_error(briefing: Briefing, product: Product, error: Array) -> Array:
    """The true product plus or minus the error, whichever stays in range."""
    true = np.array(briefing.truth)
    for false in true + error, true - error:
        if np.abs(false).max() <= product.largest:
            return np.asarray(false)
    raise NotApplicable("the false product would be out of range")


def _many_roots(length: int, p: int) -> Array:
    """The coefficients of the polynomial X^e (X^d - 1) with the most roots: gcd(d, p - 1), and 0 if e > 0."""
    coefficients, degree = np.zeros(length, np.int64), length - 1
    if degree:
        coefficients[degree - max(range(1, length), key=lambda d: math.gcd(d, p - 1) + (d < degree))] = -1
    coefficients[degree] = 1
    return coefficients


@adversary("collide", "matmul/freivalds")
def collide(briefing: Briefing) -> Strategy:
    """Changes up to four entries of the product by 1, so that the fingerprints agree at as many secrets as it can.

    With at most four rows and four columns, it meets the bound exactly.
    """
    plan, p = briefing.plan, briefing.field.p
    false = _with_error(briefing, plan, np.outer(_many_roots(plan.rows, p), _many_roots(plan.columns, p)))
    return lambda verifier, _env: verifier.send(plan.entries, false)


@adversary("wrong-entry", "matmul/sumcheck")
def wrong_entry(briefing: Briefing) -> Strategy:
    """Changes the product's first entry by 1, and plants roots to carry the lie through sum-check."""
    plan = briefing.plan
    error = np.zeros((plan.product.rows, plan.product.columns), np.int64)
    error[0, 0] = 1
    false = _with_error(briefing, plan.product, error)
    return planting(
        lambda verifier, env: matmul_sumcheck.prove(false, briefing.data, verifier, env.field, plan)
    )
