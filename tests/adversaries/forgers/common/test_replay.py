"""Each forger of the constant-space schemes is stopped by one check alone."""

import pytest

from support import assert_stopped_only_by, builtin, trial

CYCLIC = {"edges": [[0, 1], [1, 2], [2, 0], [2, 3]]}
SQUARE = {"edges": [[0, 1], [1, 2], [2, 3], [0, 3]]}
PIECES = {"edges": [[0, 1], [1, 2], [0, 2], [2, 3], [4, 5]]}
STAR = {"edges": [[0, 1], [0, 2], [0, 3], [0, 4], [5, 6]]}
TANGLE = {"edges": [[0, 1], [0, 2], [0, 3], [1, 3], [2, 4], [3, 4], [0, 5]], "vertices": 7}
WEIGHTED = {"edges": [[0, 1, 1], [1, 2, 2], [0, 2, 3], [2, 3, 4], [1, 3, 7]]}
NETWORK = {"edges": [[0, 1, 3], [0, 2, 2], [1, 2, 4], [1, 3, 1], [2, 3, 3], [3, 4, 6]], "directed": True}
JOBS = {"edges": [[0, 3, 1], [0, 4, 2], [1, 3, 2], [1, 4, 5], [1, 5, 4], [2, 4, 3], [2, 5, 1]]}
LABELS = "hidden-edge:edges-match invented-edge:edges-match inconsistent-labels:labels-consistent"
FLOW = f"""{LABELS} non-minimum-cut:flow-has-value leaky-flow:flow-conserved overflow:within-capacity
    small-flow:cut-has-capacity empty-cut:cut-separates"""
MEMORY = """hidden-edge:edges-match stale-read:memory-consistent relabelled-times:reads-are-older
    swept-twice:sweep-increases cut-short:run-fits"""
PRODUCT = "hidden-edge:matrix-matches invented-edge:matrix-matches wrong-product:product-matches"
TABLE = [
    ("dag/replay", CYCLIC, f"{LABELS} false-order:arcs-go-up"),
    ("dag/replay", SQUARE, "false-cycle:edges-match"),
    ("bipartite/replay", CYCLIC, f"{LABELS} false-colouring:colours-differ"),
    ("bipartite/replay", SQUARE, "even-walk:cycle-is-odd false-cycle:edges-match"),
    (
        "components/replay",
        PIECES,
        f"""{LABELS} merged-parts:forest-has-count non-edge:tree-edges-exist
        forest-with-cycle:forest-acyclic broken-forest:names-have-count false-partition:ends-share-name""",
    ),
    (
        "bfs/replay",
        TANGLE,
        f"{LABELS} wrong-start:source-alone-at-zero skipped-level:no-level-skipped orphan:each-has-a-parent",
    ),
    (
        "dfs/replay",
        TANGLE,
        f"""{LABELS} wrong-start:starts-at-source cross-edge:no-cross-edge endless-subtrees:subtrees-nest
        early-push:tree-edges-exist vertex-twice:each-vertex-once""",
    ),
    (
        "matching/replay",
        STAR,
        f"""{LABELS} non-maximum:partition-bounds-size false-partition:no-edge-between-parts
        overstated:matching-has-size shared-vertex:copy-increases false-copy:copy-agrees""",
    ),
    (
        "mst/replay",
        WEIGHTED,
        f"""{LABELS} heavier-forest:dual-meets-forest infeasible-dual:cover-reaches-gain
        invented-set:sets-consistent borrowed-set:set-holds-edge false-weight:tree-edges-exist
        forest-with-cycle:forest-acyclic unpaid-set:brackets-nest crowded-position:vertices-laid-out""",
    ),
    (
        "shortest-path/replay",
        NETWORK,
        f"""{LABELS} longer-path:labels-span-distance infeasible-dual:labels-feasible
        understated:path-has-length broken-path:path-connects empty-cut:cut-separates
        crossed-cut:no-arc-crosses""",
    ),
    ("max-flow/replay", NETWORK, FLOW),
    ("min-cut/replay", NETWORK, FLOW),
    (
        "assignment/replay",
        JOBS,
        f"""{LABELS} heavier-matching:prices-have-weight infeasible-dual:prices-feasible
        understated:matching-has-weight partial-matching:matching-is-perfect large-cover:cover-is-small
        leaky-cover:cover-touches-all""",
    ),
    ("sssp/memory", NETWORK, MEMORY),
    ("apsp/memory", NETWORK, MEMORY),
    (
        "diameter/matrix-power",
        JOBS,
        f"""{PRODUCT} wrong-factors:factors-match too-few-hops:no-pair-is-farther
        too-many-hops:some-pair-is-that-far""",
    ),
    ("triangles/matrix-product", PIECES, f"{PRODUCT} colliding-fingerprint:product-matches"),
]
CASES = [(name, graph, *pair.split(":")) for name, graph, pairs in TABLE for pair in pairs.split()]


@pytest.mark.parametrize(("name", "graph", "forger", "check"), CASES, ids=[f"{c[0]} {c[2]}" for c in CASES])
def test_one_check_alone_stops_each_forger(name, graph, forger, check):
    assert_stopped_only_by(check, name, graph, forger, block=3)


def test_that_covers_every_check():
    declared = {(name, check) for name, _, _ in TABLE for check in builtin(name).checks}
    assert {(name, check) for name, _, _, check in CASES} == declared


@pytest.mark.parametrize(("name", "graph"), [row[:2] for row in TABLE if LABELS in row[2]])
def test_one_fingerprint_alone_stops_the_colliding_forger(name, graph):
    check = trial(name, graph, "colliding-fingerprint").check
    assert check in ("edges-match", "labels-consistent")
    assert_stopped_only_by(check, name, graph, "colliding-fingerprint")
