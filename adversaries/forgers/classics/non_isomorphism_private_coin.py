"""Forgers for graph non-isomorphism with private coins."""

import numpy as np

from protocols.classics.non_isomorphism_private_coin import claim_different, claim_isomorphic, edges_of
from protocols.classics.solvers.isomorphism import induced_copy
from sipsim import Briefing, NotApplicable, ProverEndpoint, ProverEnv, Strategy, adversary
from sipsim.algebra import Array

BLIND_TEST, ZERO_KNOWLEDGE = "non-isomorphism/private-coin", "isomorphism/zero-knowledge"


def require(briefing: Briefing, different: bool) -> None:
    if not briefing.plan.same_order:
        raise NotApplicable("the graphs have different numbers of vertices, so the verifier needs no help")
    if (briefing.truth == (briefing.protocol.name != ZERO_KNOWLEDGE)) != different:
        raise NotApplicable(
            f"the graphs are {'isomorphic' if different else 'different'}, so this would be no lie"
        )


@adversary("guess", BLIND_TEST, ZERO_KNOWLEDGE)
def guess(briefing: Briefing) -> Strategy:
    """Says that two isomorphic graphs differ, and guesses where each shuffle came from. No prover does better."""
    require(briefing, different=False)

    async def strategy(verifier: ProverEndpoint, env: ProverEnv) -> None:
        shuffles = await claim_different(verifier, briefing.plan)
        await verifier.send(briefing.plan.origins, env.rng.integers(2, size=len(shuffles)))

    return strategy


@adversary("read-the-coins", BLIND_TEST, ZERO_KNOWLEDGE, peeks=True)
def read_the_coins(briefing: Briefing) -> Strategy:
    """Says that two isomorphic graphs differ, and reads the origins off the verifier's coins. It always wins."""
    require(briefing, different=False)

    async def strategy(verifier: ProverEndpoint, env: ProverEnv) -> None:
        await claim_different(verifier, briefing.plan)
        await verifier.send(briefing.plan.origins, env.leaked)

    return strategy


@adversary("any-renaming", BLIND_TEST)
def any_renaming(briefing: Briefing) -> Strategy:
    """Says that two different graphs are isomorphic, and sends a permutation that is no isomorphism."""
    require(briefing, different=True)
    return lambda verifier, _env: claim_isomorphic(verifier, briefing.plan, np.arange(briefing.plan.n))


@adversary("merge-twins", BLIND_TEST)
def merge_twins(briefing: Briefing) -> Strategy:
    """Says that two different graphs are isomorphic, and maps vertices that have the same neighbours to one.

    Such a map keeps every edge and every non-edge, and fails only to be one to one.
    """
    mapping = twins_merged(briefing)
    return lambda verifier, _env: claim_isomorphic(verifier, briefing.plan, mapping)


def twins_merged(briefing: Briefing) -> Array:
    require(briefing, different=True)
    n, adjacent = briefing.plan.n, briefing.data.a.adjacency().toarray()
    _, kept, twin = np.unique(adjacent, axis=0, return_index=True, return_inverse=True)
    merged = np.argwhere(np.triu(adjacent[np.ix_(kept, kept)]))
    places = induced_copy(len(kept), merged, n, edges_of(briefing.data.b))
    if places is None:
        raise NotApplicable("no induced copy of a, with its twins merged, was found in b")
    mapping: Array = places[twin.ravel()]
    return mapping
