"""Forgers for the replayed breadth-first search."""

import numpy as np

from adversaries.forgers.common.certificates import other_vertices
from adversaries.forgers.common.rehearsed import first_past, one_edge_less, sending
from protocols.paths import bfs_replay
from sipsim import Briefing, Strategy, adversary
from sipsim.algebra import Array

BFS = "bfs/replay"


def _levelled(briefing: Briefing, level: Array) -> Strategy:
    return sending(bfs_replay.send, briefing.plan, briefing.data.final, level)


@adversary("wrong-start", BFS)
def wrong_root(briefing: Briefing) -> Strategy:
    """Gives the true levels of a search from another vertex."""
    levels = (bfs_replay.levels(briefing.data, v) for v in other_vertices(briefing))
    return first_past(briefing, "source-alone-at-zero", (_levelled(briefing, level) for level in levels))


@adversary("skipped-level", BFS)
def skipped_level(briefing: Briefing) -> Strategy:
    """Gives the levels of a search that overlooks one edge."""
    levels = (bfs_replay.levels(rest, briefing.plan.source) for _, rest in one_edge_less(briefing))
    return first_past(briefing, "no-level-skipped", (_levelled(briefing, level) for level in levels))


@adversary("orphan", BFS)
def orphan(briefing: Briefing) -> Strategy:
    """Moves the deepest vertices up a level, where they have no parent."""
    level = bfs_replay.levels(briefing.data, briefing.plan.source)
    deepest = int(level[level < len(level)].max())
    return first_past(
        briefing, "each-has-a-parent", [_levelled(briefing, np.minimum(level, max(1, deepest - 1)))]
    )
