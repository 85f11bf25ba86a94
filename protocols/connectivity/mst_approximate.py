"""The weight of a minimum spanning forest within a factor 1 + epsilon, by counting components.

Take thresholds t(0) = 0 and t(i + 1) = floor((1 + epsilon)(t(i) + 1)), up to t(L) = W, and let c(i) count the
components formed by the edges of weight at most t(i). The sum of (t(i + 1) - t(i)) * (c(i) - c(L)) is what the
forest weighs once each weight is rounded up to a threshold. That is the answer: at least the true weight, and
at most 1 + epsilon times it.

The L + 1 graphs are stacked into one, on (L + 1)n vertices, and components/sumcheck runs on that. Every level
has at least as many roots as components, so if the total is right then each level is. The verifier weighs the
roots by their level as they go by, and works out the thresholds afresh when it needs them.

Theorem: with L = O(log W / epsilon), help O(nL), space O(log nL), error O(nL) / p, in 2 log nL rounds. With
fewer `rounds`, each has O((nL)^(2 / rounds)) values. The partition must list the levels in turn, so that the
prime need only exceed (L + 1) m (n - 1)^2.

The paper states the result without a protocol. This one certifies no particular tree.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

import sipsim as sip
from protocols.connectivity import components_sumcheck
from protocols.connectivity.mst import MST
from protocols.parts.certificates.forest import Links
from protocols.parts.sumcheck.variables import graph_rounds
from sipsim.algebra import Array
from sipsim.options import positive
from sipsim.streams import Graph, GraphSizes

_MOST_LEVELS = 10**5


@attrs.frozen
class Levels:
    n: int
    heaviest: int
    epsilon: Fraction

    def thresholds(self) -> Iterator[int]:
        t = 0
        while t < self.heaviest:
            yield t
            t += 1 + math.floor(self.epsilon * (t + 1))
        yield self.heaviest

    def copies(self, updates: sip.Block | Graph) -> Iterator[Graph]:
        """For each level, the updates that it sees, on its own vertices."""
        for level, t in enumerate(self.thresholds()):
            light, first = updates.weight <= t, level * self.n
            u, v = updates.u[light] + first, updates.v[light] + first
            yield Graph(range(first + self.n), u, v, np.ones_like(u), delta=updates.delta[light])

    def stack(self, graph: Graph) -> Graph:
        levels = list(self.copies(graph.final))
        columns: dict[str, Any] = {
            name: np.concatenate([one.columns[name] for one in levels]) for name in graph.columns
        }
        return attrs.evolve(levels[-1], **columns)

    def weigh(self, roots: Array) -> int:
        """What these roots of the stacked forest add to the answer."""
        steps = (above - t for t, above in itertools.pairwise(self.thresholds()))
        at_level = Counter((roots // self.n).tolist())
        return sum(
            step * at_level[level] for level, step in enumerate(itertools.chain(steps, [-self.heaviest]))
        )


@attrs.frozen
class Plan:
    levels: Levels
    stacked: components_sumcheck.Plan


def plan(sizes: GraphSizes, params: sip.Params) -> Plan:
    levels = Levels(sizes.n, sizes.weight, params["epsilon"])
    count = sum(1 for _ in itertools.islice(levels.thresholds(), _MOST_LEVELS + 1))
    if count > _MOST_LEVELS:
        raise sip.InputError(
            f"this epsilon needs more than {_MOST_LEVELS:,} thresholds; mst/sumcheck is exact"
        )
    stacked = attrs.evolve(sizes, n=count * sizes.n, edges=count * sizes.edges)
    return Plan(levels, components_sumcheck.plan(stacked, params, level=sizes.n))


def theorem(plan: Plan, p: int) -> sip.Theorem:
    counting = components_sumcheck.theorem(plan.stacked, p)
    return attrs.evolve(counting, space=counting.space + 8)


async def verifier(stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan) -> int:
    edges, crossing, weight = plan.stacked.lookup.sketch(env), plan.stacked.crossing.sketch(env), 0

    def add_stream(block: sip.Block) -> None:
        for updates in filter(len, plan.levels.copies(block)):
            edges.add_stream(updates)
            crossing.add_stream(updates)

    def take(links: Links) -> None:
        nonlocal weight
        edges.add_listed(links)
        weight += plan.levels.weigh(links.roots)

    async for block in stream:
        add_stream(block)
    await components_sumcheck.hear(prover, env, plan.stacked, edges, crossing, take)
    return weight


async def prover(graph: Graph, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Plan) -> None:
    await components_sumcheck.prover(plan.levels.stack(graph), verifier, env, plan.stacked)


APPROXIMATE_MST = attrs.evolve(
    MST,
    question="What does a minimum spanning forest weigh? Any answer from that to 1 + epsilon times it is correct.",
    params=(
        sip.Param(
            "epsilon",
            "the answer is at most 1 + epsilon times the true weight, and no less than it",
            positive,
            0.1,
        ),
    ),
    correct=lambda answer, truth, _graph, params: truth <= answer <= (1 + params["epsilon"]) * truth,
)

PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="mst/approximate",
    problem=APPROXIMATE_MST,
    model="interactive",
    source="after Abdullah, Daruki, Dutta Roy, Venkatasubramanian, Theorem 10",
    cost="(n log W / epsilon, log n)",
    params=(graph_rounds(plan, theorem),),
    version=2,
    variants=({"epsilon": 1, "rounds": 3},),
    checks=components_sumcheck.PROTOCOL.checks,
)
