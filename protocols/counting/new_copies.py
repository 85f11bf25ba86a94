"""The copies of a pattern that each update completes, as a polynomial in the pattern's other vertices.

Pin an arc of the pattern to the update's edge, and give each of the other k - 2 vertices a variable. Take the
product, over all other pairs of vertices, of the extension of the graph so far if the pattern joins them, and
of "different" if not. Arcs that an automorphism exchanges complete the same copies, so one of each kind is
pinned, and its product is divided by the number of automorphisms that fix it.
"""

import functools
from collections.abc import Sequence

import attrs
import numpy as np

import sipsim as sip
from protocols.counting.subgraphs import Pattern, automorphisms, order
from sipsim.algebra import Array, Field, Modulus, add, basis, kernel, mul, sub
from sipsim.streams import Graph


@functools.lru_cache(maxsize=16)
def _pinnings(pattern: Pattern) -> tuple[Array, Array]:
    """For each kind of arc, the pattern's adjacency matrix with that arc first, and the automorphisms that fix it."""
    k, symmetries = order(pattern), automorphisms(pattern)
    joined = np.zeros((k, k), np.int64)
    joined[tuple(zip(*pattern, strict=True))] = 1
    joined += joined.T
    arcs = sorted({min((to[a], to[b]) for to in symmetries) for a, b in np.argwhere(joined).tolist()})
    orders = [[a, b, *(c for c in range(k) if c not in (a, b))] for a, b in arcs]
    fixing = [sum((to[a], to[b]) == (a, b) for to in symmetries) for a, b in arcs]
    return np.array([joined[np.ix_(first, first)] for first in orders]), np.array(fixing)


@attrs.define
class NewCopies:
    """The sum of those products over the stream, with the first variables at `point`, in `total`.

    The verifier gives every variable a value, and keeps O(kn) words. The prover leaves some to be summed over
    the n vertices, for which it needs the whole graph. Coordinate i of the point has the column n + i.
    """

    field: Field
    pattern: Pattern
    n: int
    point: Sequence[int]
    total: int = 0
    joined: Array = attrs.field(init=False)  # the extension of the graph, between a coordinate and anything
    same: Array = attrs.field(init=False)  # that of the identity matrix
    graph: Array = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        bases = np.array([basis(self.field, self.n, r) for r in self.point], np.int64).reshape(-1, self.n)
        self.same = np.hstack([bases, self.field.matmul(bases, bases.T)])
        self.joined = np.zeros_like(self.same)
        self.graph = np.zeros((self.n if len(self.point) < order(self.pattern) - 2 else 0, self.n), np.int64)

    def add(self, block: sip.Block | Graph) -> None:
        field, (patterns, fixing), ends = self.field, _pinnings(self.pattern), np.stack([block.u, block.v])
        totals = _follow(
            self.joined, self.same, self.graph, patterns, ends, field.of(block.delta), field.modulus
        )
        self.total = (self.total + field.dot(totals, field.inverse(field.of(fixing)))) % field.p


@kernel
def _follow(
    joined: Array, same: Array, graph: Array, patterns: Array, ends: Array, delta: Array, m: Modulus
) -> Array:
    n, k, totals = graph.shape[1], patterns.shape[1], np.zeros(len(patterns), np.int64)
    place, product = np.zeros(k, np.int64), np.ones(k + 1, np.int64)
    for j in range(len(delta)):
        u, v, d = ends[0, j], ends[1, j], delta[j]
        place[0], place[1] = u, v
        for arc in range(len(patterns)):
            completed = _products(joined, same, graph, patterns[arc], place, product, m)
            totals[arc] = add(totals[arc], mul(d, completed, m), m)
        for i in range(len(same)):
            of_u, of_v = mul(d, same[i, u], m), mul(d, same[i, v], m)
            joined[i, u], joined[i, v] = add(joined[i, u], of_v, m), add(joined[i, v], of_u, m)
            for other in range(len(same)):
                both_ways = add(mul(of_u, same[other, v], m), mul(of_v, same[other, u], m), m)
                joined[i, n + other] = add(joined[i, n + other], both_ways, m)
        if len(graph):
            graph[u, v] = graph[v, u] = add(graph[u, v], d, m)
    return totals


@kernel
def _products(
    joined: Array, same: Array, graph: Array, pattern: Array, place: Array, product: Array, m: Modulus
) -> int:
    """Places the other vertices depth first. product[a] holds the factors among those before a."""
    n, k, bound = graph.shape[1], len(pattern), 2 + len(same)
    a, total, fresh = 2, 0, True
    while a >= 2:
        if a == k:
            total, a, fresh = add(total, product[k], m), a - 1, False
            continue
        place[a] = (n + a - 2 if a < bound else 0) if fresh else place[a] + 1
        if not fresh and (a < bound or place[a] == n):
            a -= 1
            continue
        value = product[a]
        for b in range(a):
            low, high = min(place[a], place[b]), max(place[a], place[b])
            if high < n:
                factor = graph[place[b], place[a]] if pattern[a, b] else int(low != high)
            else:
                factor = joined[high - n, low] if pattern[a, b] else sub(1, same[high - n, low], m)
            value = mul(value, factor, m)
            if value == 0:
                break
        fresh = value != 0
        if fresh:
            a += 1
            product[a] = value
    return total
