"""Pajek: `*Vertices`, and any number of `*Edges`, `*Arcs`, `*Edgeslist`, `*Arcslist` and `*Matrix` sections."""

import re
import string

import attrs
import numpy as np

from sipsim.algebra import Array
from sipsim.errors import InputError
from sipsim.options import whole
from sipsim.streams import limits
from sipsim.streams.formats.cells import Rows
from sipsim.streams.formats.matrices import nonzero
from sipsim.streams.formats.text import Text
from sipsim.streams.records import EdgeRecords, Names, Request, with_directions

_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_AFTER_THE_NETWORK = ("*network", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(text: Text, request: Request) -> EdgeRecords:
    rows = Rows.split(text, "%#", begin=_beginning(text))
    heads = np.flatnonzero(rows.column(0).begin_with("*")).tolist()
    sections = [(head, rows[head + 1 : stop]) for head, stop in zip(heads, [*heads[1:], None], strict=False)]
    words = rows.words(0)
    with rows.locating(0):
        n = whole(0)(words[1])
        limits.require_declared(n, len(rows.cells))
        left = whole(0, n)(words[2]) if words[2:] else None
    names = _names(sections[0][1], n, request)
    parts = [np.zeros((4, 0), np.int64)]
    for head, body in sections[1:]:
        kind = rows.words(head)[0].lower()
        if kind in _AFTER_THE_NETWORK:
            request.notes.append(f"Only the first network was read, up to line {rows.line(head)}.")
            break
        if kind not in _SECTIONS and not len(body):  # such as *Date or *Description
            continue
        with rows.locating(head):
            u, v, weight = _section(kind, body, n, left, request)
        # The rectangular matrix of a two-mode network has no place for an arc back, so it holds edges.
        directed = kind.startswith("*arcs") or (kind == "*matrix" and left is None)
        parts.append(np.stack([u, v, weight, np.full(len(u), directed)]))
    u, v, weight, arcs = np.hstack(parts)
    records = EdgeRecords(names, u, v, weight, left=None if left is None else np.arange(left))
    return with_directions(records, arcs == 1) if len(u) else attrs.evolve(records, directed=False)


def _beginning(text: Text) -> int:
    """Where the first network's *Vertices is. Titles and dates come before it, and in a project, partitions."""
    in_network = True
    for head in re.finditer(rb"(?im)^[ \t]*(\*[a-z]+)([ \t]+\d)?", text.data):
        kind = head[1].decode().lower()
        if kind == "*vertices" and head[2] and in_network:
            return head.start()
        if kind in _SECTIONS:
            raise text.error("expected Pajek's line `*Vertices N` above this", text.line_at(head.start()))
        if kind in _AFTER_THE_NETWORK:
            in_network = kind == "*network"
    raise text.error("expected Pajek's line `*Vertices N`; is `format` right?")


def _names(rows: Rows, n: int, request: Request) -> Names:
    numbers = rows.column(0).integers("the vertex", 1, n)
    labels = dict(zip(map(str, numbers.tolist()), rows.column(1).strings(), strict=True))
    if len(labels) < len(numbers):
        again = np.ones(len(numbers), bool)
        again[np.unique(numbers, return_index=True)[1]] = False
        if request.by_label():
            rows.refuse(again, "the vertex of {} is given twice")
        request.notes.append(f"Line {rows.line(np.argmax(again))} gives a vertex twice.")
    if not request.by_label():
        request.note_labels(labels, labels.items())
        return range(1, n + 1)
    names = [labels.get(number) or number for number in map(str, range(1, n + 1))]
    if len(set(names)) < n:
        raise rows.error(0, "two vertices have one label, so labels cannot be their names")
    return names


def _section(kind: str, rows: Rows, n: int, left: int | None, request: Request) -> tuple[Array, Array, Array]:
    if kind not in _SECTIONS:
        raise InputError(f"expected one of {', '.join(_SECTIONS)}, got {kind!r}")
    cells, weighed = None, None
    if kind == "*matrix":
        cells, _ = rows.rest()
        left = None if len(cells) == n * n else left
        height, width = (n, n) if left is None else (left, n - left)
        if len(cells) != height * width:
            raise InputError(f"expected {height:,} by {width:,} entries, but there are {len(cells):,}")
        kept = np.flatnonzero(nonzero(cells))
        u, v = np.divmod(kept, max(width, 1))
        v, cells, weighed = v + (left or 0), cells[kept], np.ones(len(kept), bool)
    elif kind.endswith("list"):
        ends, row = rows.rest(1)
        u = rows.column(0).integers("the vertex", 1, n)[row] - 1
        v = np.abs(ends.integers("the vertex", -n, n)) - 1  # Pajek itself ignores a sign here
        ends.refuse(v < 0, "vertices count from 1")
    else:
        related = rows.column(0).end_with(":") & (rows.widths > 1)  # `2: 5 6` is an edge of relation 2
        rows = rows.without_first(related)
        u, v = (rows.column(k).integers("the vertex", 1, n) - 1 for k in (0, 1))
        other = rows.column(2).begin_with(string.ascii_letters + "[")  # `c Blue` is a colour, [1-3] a time
        weighed = (rows.widths > 2) & ~other
        cells = rows.column(2)[weighed]
    weight = np.ones(len(u), np.int64)
    if request.scale:
        plain = np.ones(len(u), bool) if weighed is None else ~weighed
        weight[plain] = request.scale.array(weight[plain])
        if cells is not None:
            weight[~plain] = cells.scaled(request.scale)
    return u, v, weight
