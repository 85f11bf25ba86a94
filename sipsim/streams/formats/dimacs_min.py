"""DIMACS minimum-cost flow: `p min VERTICES ARCS`, lines `n VERTEX SUPPLY`, and lines `a U V LOW CAPACITY COST`."""

import numpy as np

from sipsim.algebra import Array
from sipsim.errors import InputError
from sipsim.options import whole
from sipsim.streams import limits
from sipsim.streams.formats.cells import Rows
from sipsim.streams.formats.text import Text
from sipsim.streams.updates import repeats


def read(text: Text) -> tuple[int, Array, Array]:
    """The number of vertices, rows (u, v, low, capacity, cost), and rows (vertex, supply). Vertices count from 0."""
    rows = Rows.split(text, "cC#%")
    if not len(rows):
        raise text.error("the line `p min VERTICES ARCS` is missing")
    with rows.locating(0):
        words = [word.lower() for word in rows.words(0)]
        if words[:2] != ["p", "min"] or len(words) != 4:
            raise InputError(f"expected the line `p min VERTICES ARCS`, got {' '.join(rows.words(0))[:60]!r}")
        n, declared = whole(0)(words[2]), whole(0)(words[3])
        limits.require_declared(n, 2 * len(rows))
    body = rows[1:]
    letters = body.column(0)
    is_arc = letters.begin_with("aA")
    known = np.where(is_arc, body.widths == 6, letters.begin_with("nN") & (body.widths == 3))
    forms = "`n VERTEX SUPPLY` or `a U V LOW CAPACITY COST`"
    body.refuse(~known | (letters.end - letters.start > 1), f"expected {forms}, got {{}}")
    arcs, nodes = body[is_arc], body[~is_arc]
    if len(arcs) != declared:
        raise rows.error(0, f"{declared:,} arcs are declared, but the file has {len(arcs):,}")

    u, v = (arcs.column(k).integers("the vertex", 1, n) - 1 for k in (1, 2))
    named = enumerate(("the lower bound", "the capacity", "the cost"), 3)
    low, capacity, cost = (arcs.column(k).integers(what) for k, what in named)
    arcs.refuse(capacity < low, "the capacity is below the lower bound in {}")
    vertex = nodes.column(1).integers("the vertex", 1, n) - 1
    nodes.refuse(repeats(vertex), "{} gives a vertex a second supply")
    supplies = np.stack([vertex, nodes.column(2).integers("the supply")], axis=1)
    return n, np.stack([u, v, low, capacity, cost], axis=1), supplies
