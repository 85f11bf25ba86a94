"""nauty's graph6 and sparse6, which networkx decodes. Each line is a graph on the vertices 0..n-1."""

import re

import numpy as np

from sipsim.errors import InputError
from sipsim.options import whole
from sipsim.streams import limits
from sipsim.streams.formats.text import Text
from sipsim.streams.records import EdgeRecords, Request

# The number of vertices takes 1, 3 or 6 characters of six bits each.
_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?((:?)(?:~~([?-~]{6})|~([?-~]{3})|([?-}]))([?-~]*))")


def _vertices(line: re.Match[str]) -> int:
    digits = line[3] or line[4] or line[5]
    return sum(ord(digit) - 63 << 6 * place for place, digit in enumerate(reversed(digits)))


def _is_whole(line: re.Match[str]) -> bool:
    n = _vertices(line)
    return bool(line[2]) or len(line[6]) == (n * (n - 1) // 2 + 5) // 6


def fits(text: Text) -> bool:
    """Whether a file without a telling extension begins with a graph in this format."""
    line = _LINE.fullmatch(next(text.lines(), (0, ""))[1])
    return line is not None and _is_whole(line) and not re.search(rb"[^?-~:\n]", text.data[: 2**16])


def read(text: Text, request: Request) -> EdgeRecords:
    import networkx

    skip = request.spec.take("skip", whole(0), 0)
    lines = ((number, line.strip()) for number, line in text.lines() if number > skip)
    number, written = next(lines, (None, ""))
    with text.locating(number):
        if not (line := _LINE.fullmatch(written)):
            raise InputError(f"expected a graph in graph6 or sparse6, got {written[:40]!r}")
        limits.require_declared(n := _vertices(line), 12 * len(written))
        if not _is_whole(line):
            raise InputError(f"this line is not as long as graph6 on {n:,} vertices; is it cut short?")
    graph = (networkx.from_sparse6_bytes if line[2] else networkx.from_graph6_bytes)(line[1].encode())
    if next(lines, None):
        request.notes.append(
            f"Of several graphs, that on line {number} was read; `skip: N` passes over N lines."
        )
    u, v = np.array(list(graph.edges()), np.int64).reshape(-1, 2).T
    return EdgeRecords(range(n), u, v, directed=False, two_way=True)
