"""Triangles in three rounds, with a verifier that keeps a constant number of words.

Let U(x, y) be the number of edges between x and y if x < y, and 0 otherwise, extended to a polynomial of degree
n - 1 in each. The number of triangles is the sum of U(x, y) * U(y, z) * U(x, z). Sum-check binds one whole
vertex in each round, and the verifier needs only the three factors at a secret point. It is
triangles/sumcheck with each vertex written as a single digit.

Theorem: help 6n, space O(1), error 1 - (1 - 2(n - 1) / p)^3.

The talk sums over the whole adjacency matrix, which gives six times the number of triangles.
"""

import sipsim as sip
from protocols.counting.triangles import TRIANGLES, most_triangles
from protocols.counting.triangles_sumcheck import Plan, prover, theorem, verifier
from protocols.parts import sumcheck
from protocols.parts.sumcheck import SumCheck
from sipsim.streams import GraphSizes


def plan(sizes: GraphSizes, _params: sip.Params) -> Plan:
    return Plan(SumCheck(3, max(2, sizes.n), factors=2), 1, most_triangles(sizes))


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="triangles/three-round",
    problem=TRIANGLES,
    model="interactive",
    source="Thaler, Semi-Streaming Algorithms for Annotated Graph Streams",
    cost="(n, 1)",
    checks=sumcheck.checks(),
    theorem=theorem,
    verifier=verifier,
    prover=prover,
)
