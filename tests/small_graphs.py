"""Small graphs that several tests use, and counts on them by brute force."""

import itertools
import math
from collections import Counter

from hypothesis import strategies as st

N = 7
VERTEX = st.integers(0, N - 1)
EDGES = st.lists(st.tuples(VERTEX, VERTEX), max_size=20)

HUB = [[a + i, a + (i + 1) % 3] for a in (1, 4, 7) for i in range(3)] + [[0, 1], [0, 4], [0, 7]]
SIMPLE, DOUBLED = {"edges": HUB}, {"edges": HUB + HUB[:4], "multigraph": True}
# Forgers of a partition of the hub, and the check that stops each.
GRID_FORGERS = [
    ("false-partition", "no-edge-crosses"),
    ("false-partition-planted", "crossing-agrees"),
    ("repeated-vertex", "each-vertex-once"),
    ("non-edge", "edges-exist"),
    ("non-edge-planted", "lookup-agrees"),
]


def graph(edges, directed=False):
    return {"edges": edges, "vertices": N, "directed": directed, "multigraph": True, "churn": 0.5}


def arcs(edges, directed=False):
    return Counter((u, v) for u, v in edges + ([] if directed else [e[::-1] for e in edges]) if u != v)


def embeddings(pattern, edges, n):
    joined, k = arcs(edges), 1 + max(map(max, pattern))
    return sum(
        math.prod(joined[at[i], at[j]] for i, j in pattern) for at in itertools.permutations(range(n), k)
    )
