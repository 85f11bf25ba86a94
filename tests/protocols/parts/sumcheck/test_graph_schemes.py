"""Every graph scheme built on sum-check: answers, rounds, space and real inputs."""

import itertools
import re

import numpy as np
import pytest

from sipsim import InputError
from support import data_file, job, published, trial

TRIANGLES = ["triangles/two-round", "triangles/three-round", "triangles/sumcheck"]
UNWEIGHTED = ["bipartite-matching/sumcheck", "matching/sumcheck", "components/sumcheck", "bipartite/sumcheck"]
WITH_DUALS = ["weighted-matching/sumcheck", "mst/sumcheck", "tsp/sumcheck"]
WITH_ROUNDS = ["triangles/sumcheck", *UNWEIGHTED, "mst/approximate", *WITH_DUALS]


def random_input(protocol, n, seed, multigraph=False):
    """With deletions, zero weights and isolated vertices, as far as the problem allows."""
    rng = np.random.default_rng(seed)
    if protocol == "tsp/sumcheck":
        places = rng.integers(6, size=(max(3, n), 2))
        pairs = itertools.combinations(enumerate(places), 2)
        return {"edges": [[u, v, int(abs(x - y).sum())] for (u, x), (v, y) in pairs], "churn": 0.3}
    edges = rng.integers([max(1, n), max(1, n), 7], size=(int(rng.integers(2 * n + 1)), 3))
    if protocol == "bipartite-matching/sumcheck" or (protocol == "bipartite/sumcheck" and seed % 2):
        edges = edges[edges[:, :2].sum(axis=1) % 2 == 1]
    edges = np.concatenate([edges, edges[::3]])
    return {"edges": edges.tolist(), "vertices": n, "multigraph": multigraph, "churn": 0.3, "order": "random"}


@pytest.mark.parametrize("protocol", [*TRIANGLES[:2], *WITH_ROUNDS])
def test_the_honest_prover_is_correct_on_random_graphs(protocol):
    for seed, n in enumerate([0, 1, 2, 3, 4, 5, 8, 9, 12, 16, 17, 30]):
        ended = trial(protocol, random_input(protocol, n, seed, multigraph=seed % 3 == 2))
        assert ended.outcome == "correct", (n, ended.check, ended.detail)


@pytest.mark.parametrize("protocol", WITH_ROUNDS)
def test_the_size_of_a_block_changes_nothing(protocol):
    given = random_input(protocol, 9, seed=1, multigraph=True)
    whole, single = trial(protocol, given), trial(protocol, given, block=1)
    assert single.outcome == "correct"
    assert [e.frame.data for e in whole.transcript.sent()] == [e.frame.data for e in single.transcript.sent()]


@pytest.mark.parametrize("multigraph", [False, True])
@pytest.mark.parametrize("protocol", WITH_ROUNDS)
def test_fewer_rounds_cost_more_bits(protocol, multigraph):
    given, bits = random_input(protocol, 7, seed=4, multigraph=multigraph), []
    for rounds in (6, 9, 99) if protocol in WITH_DUALS else (1, 2, 3):
        ended, theorem = (
            trial(protocol, given, params={"rounds": rounds}),
            job(protocol, given, params={"rounds": rounds}).match.theorem,
        )
        assert ended.outcome == "correct"
        assert ended.cost.rounds <= theorem.rounds <= rounds
        bits.append(ended.cost.bits_to_verifier + ended.cost.bits_to_prover)
        assert bits[-1] <= 64 * theorem.help
    assert bits[0] > bits[1] >= bits[2]


@pytest.mark.parametrize("protocol", WITH_ROUNDS)
def test_the_default_is_the_number_of_rounds_that_is_run(protocol):
    given = random_input(protocol, 9, seed=1)
    assert job(protocol, given).match.written_params["rounds"] == trial(protocol, given).cost.rounds


def accepted_rounds(protocol, given):
    """Those of 1..16 that are accepted, and the numbers that the refusals name."""
    match, accepted, named = job(protocol, given, truth=1).match, [], set()
    for rounds in range(1, 17):
        try:
            match.protocol.plan(match.data.sizes, {**match.params, "rounds": rounds})
            accepted.append(rounds)
        except InputError as refusal:
            named.add(int(re.search(r"try (\d+) rounds or more", str(refusal))[1]))
    return accepted, named


@pytest.mark.parametrize("protocol", WITH_ROUNDS)
def test_a_refusal_names_the_fewest_rounds_and_any_more_will_do(protocol):
    given = sparse(protocol, 40 if protocol == "tsp/sumcheck" else 1500)[0]
    accepted, (fewest,) = accepted_rounds(protocol, given)
    assert accepted == list(range(fewest, 17))


def test_more_edges_need_more_rounds():
    """The sum is the same, but the prover visits every edge for each line of a polynomial."""
    few, many = ({"generate": "gnp", "n": 512, "p": p, "max_weight": 9} for p in (0.01, 0.9))
    assert [accepted_rounds("mst/sumcheck", given)[1] for given in (few, many)] == [{5}, {7}]


@pytest.mark.parametrize(("protocol", "rounds"), list(zip(WITH_DUALS, (3, 2, 4), strict=True)))
def test_a_small_graph_needs_only_a_few_rounds_with_a_dual(protocol, rounds):
    given = {"edges": [[u, v, 1 + (u + v) % 2] for u, v in itertools.combinations(range(4), 2)]}
    ended = trial(protocol, given, params={"rounds": rounds})
    assert (ended.outcome, ended.cost.rounds) == ("correct", rounds)


def sparse(protocol, n):
    """Paths with chords, and the weight of their tour where that is asked."""
    if protocol == "tsp/sumcheck":
        u, v = np.triu_indices(n, 1)
        weights = np.zeros((n, n), np.int64)
        weights[u, v] = weights[v, u] = 1 + (v - u > 1)
        return {"object": weights}, n + 1
    edges = [[v, v + 1, 1 + v % 5] for v in range(n - 1)] + [[v, v + 3, 2] for v in range(0, n - 3, 4)]
    truth = {"bipartite-matching/sumcheck": n // 2, "matching/sumcheck": n // 2}.get(protocol)
    return {"edges": edges}, truth


@pytest.mark.parametrize(
    "protocol", [TRIANGLES[1], *(name for name in WITH_ROUNDS if name != "tsp/sumcheck")]
)
def test_space_at_most_doubles_from_64_to_4096_vertices(protocol):
    bits = []
    for n in (64, 4096):
        given, truth = sparse(protocol, n)
        ended = trial(protocol, given, metered=True, block=512, **({"truth": truth} if truth else {}))
        assert ended.outcome == "correct"
        bits.append(ended.verifier_bits)
    assert bits[0] <= bits[1] <= 2 * bits[0] <= 64 * 300


def test_the_space_for_a_tour_grows_by_a_constant_for_each_doubling():
    """A metric is a complete graph, so the growth is measured on smaller ones, and carried on to 4096."""
    bits = []
    for n in (64, 128, 256):
        given, truth = sparse("tsp/sumcheck", n)
        ended = trial("tsp/sumcheck", given, metered=True, block=4096, truth=truth)
        assert ended.outcome == "correct"
        bits.append(ended.verifier_bits)
    assert 0 < bits[1] - bits[0] == bits[2] - bits[1] <= bits[0] / 6


@pytest.mark.parametrize(
    ("protocol", "file", "key"),
    [
        ("triangles/two-round", "out.arenas-jazz", "triangles"),
        ("triangles/three-round", "out.arenas-jazz", "triangles"),
        ("triangles/sumcheck", "facebook_combined.txt", "triangles"),
        ("bipartite-matching/sumcheck", "sample.asn", "max_matching"),
        ("matching/sumcheck", "CA-GrQc.txt", "max_matching"),
        ("weighted-matching/sumcheck", "asoiaf-book1-edges.csv", "max_weight_matching"),
        ("weighted-matching/sumcheck", "rome99.gr", "max_weight_matching"),
        ("components/sumcheck", "CA-GrQc.txt", "components"),
        ("bipartite/sumcheck", "CA-GrQc.txt", "bipartite"),
        ("bipartite/sumcheck", "sample.asn", "bipartite"),
        ("mst/approximate", "lesmis.graph", "mst_weight"),
        ("mst/sumcheck", "rome99.gr", "mst_weight"),
    ],
)
def test_real_inputs(protocol, file, key):
    truth = published(file)["answers"][key]["value"]
    given = {"file": data_file(file), "repeats": "lightest"}  # as the published answers take them
    assert trial(protocol, given, truth=truth).outcome == "correct"
