"""Forgers for the classic protocols: matrix products, circuits and graph non-isomorphism."""

import itertools
import math

import numpy as np

from adversaries.roots import planting
from protocols.classics import circuit_gkr, matmul_sumcheck
from protocols.classics.matmul import Product
from protocols.classics.non_isomorphism_private_coin import claim_different, claim_isomorphic, edges_of
from protocols.classics.solvers.isomorphism import induced_copy
from sipsim import Briefing, NotApplicable, Param, ProverEndpoint, ProverEnv, Strategy, adversary
from sipsim.algebra import Array
from sipsim.options import whole

BLIND_TEST = "non-isomorphism/private-coin"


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


@adversary(
    "faulty-gate",
    "circuit/gkr",
    options=(Param("layer", "where the fault is: 0 for an input, and by default an output", whole(0), None),),
)
def faulty_gate(briefing: Briefing, layer: int | None) -> Strategy:
    """Gets one gate wrong by 1, works out the rest from there, and plants roots where the fault shows.

    The layers above the fault are proved truthfully, so it is caught only when the verifier comes down to it.
    """
    plan, field = briefing.plan, briefing.field
    circuit = plan.circuit
    level = circuit.depth if layer is None else layer
    if level > circuit.depth:
        raise NotApplicable(f"the circuit's last layer is {circuit.depth}")
    true = circuit.evaluate(field, [field.of(briefing.data.dense())])
    for place, change in itertools.product(briefing.rng.permutation(circuit.width(level))[:16], (1, -1)):
        faulty = true[level].copy()
        faulty[place] = (int(faulty[place]) + change) % field.p
        values = circuit.evaluate(field, [*true[:level], faulty])
        outputs = [plan.within.integer(value, field.p) for value in values[-1]]
        if outputs != briefing.truth and max(outputs) <= plan.within.high:
            break
    else:
        raise NotApplicable("no fault was found that changes the outputs and keeps them in range")
    return planting(lambda verifier, _env: circuit_gkr.prove(values, verifier, field, plan))


def _require(briefing: Briefing, different: bool) -> None:
    if not briefing.plan.same_order:
        raise NotApplicable("the graphs have different numbers of vertices, so the verifier needs no help")
    if briefing.truth != different:
        raise NotApplicable(
            f"the graphs are {'isomorphic' if different else 'different'}, so this would be no lie"
        )


@adversary("guess", BLIND_TEST)
def guess(briefing: Briefing) -> Strategy:
    """Says that two isomorphic graphs differ, and guesses where each shuffle came from. No prover does better."""
    _require(briefing, different=False)

    async def strategy(verifier: ProverEndpoint, env: ProverEnv) -> None:
        shuffles = await claim_different(verifier, briefing.plan)
        await verifier.send(briefing.plan.origins, env.rng.integers(2, size=len(shuffles)))

    return strategy


@adversary("read-the-coins", BLIND_TEST, peeks=True)
def read_the_coins(briefing: Briefing) -> Strategy:
    """Says that two isomorphic graphs differ, and reads the origins off the verifier's coins. It always wins."""
    _require(briefing, different=False)

    async def strategy(verifier: ProverEndpoint, env: ProverEnv) -> None:
        await claim_different(verifier, briefing.plan)
        await verifier.send(briefing.plan.origins, env.leaked)

    return strategy


@adversary("any-renaming", BLIND_TEST)
def any_renaming(briefing: Briefing) -> Strategy:
    """Says that two different graphs are isomorphic, and sends a permutation that is no isomorphism."""
    _require(briefing, different=True)
    return lambda verifier, _env: claim_isomorphic(verifier, briefing.plan, np.arange(briefing.plan.n))


@adversary("merge-twins", BLIND_TEST)
def merge_twins(briefing: Briefing) -> Strategy:
    """Says that two different graphs are isomorphic, and maps vertices that have the same neighbours to one.

    Such a map keeps every edge and every non-edge, and fails only to be one to one.
    """
    _require(briefing, different=True)
    n, adjacent = briefing.plan.n, briefing.data.a.adjacency().toarray()
    _, kept, twin = np.unique(adjacent, axis=0, return_index=True, return_inverse=True)
    merged = np.argwhere(np.triu(adjacent[np.ix_(kept, kept)]))
    places = induced_copy(len(kept), merged, n, edges_of(briefing.data.b))
    if places is None:
        raise NotApplicable("no induced copy of a, with its twins merged, was found in b")
    mapping = places[twin.ravel()]
    return lambda verifier, _env: claim_isomorphic(verifier, briefing.plan, mapping)
