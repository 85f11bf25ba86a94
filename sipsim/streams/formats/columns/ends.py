"""The two columns that hold the ends of the edges. Names propose pairs, and values decide among them.

The chief evidence in the values is that the same vertices turn up in both columns.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from sipsim.errors import InputError
from sipsim.streams.formats.columns.column import RELATIONS, TIMES, Column
from sipsim.streams.records import WEIGHTS, is_integer

Pair: TypeAlias = tuple[Column, Column]

_WIDEST = 16  # columns that are compared with each other
_VERTEX = re.compile(r"node|vertex|user|name|label|id")
_NOUN = re.compile(
    r"(node|vertex|id|name|column|user|item|person|friend|author|paper|actor|movie|character|gene|protein|city)"
    r"(id|name)?[12ab]?|v[12]"
)
_SPANS = ("from", "start")  # with these, a pair may be a stretch of time
_SOURCES = ("source", "src", "from", "start", "tail", "origin")
_TARGETS = ("target", "dst", "to", "end", "head", "destination", "dest", "tgt")
# Two names are twins if they differ only by one of these pairs of marks. The first that fits counts.
_WORDS = [
    *zip(_SOURCES, _TARGETS, strict=False),
    *itertools.product(_SOURCES, _TARGETS),
    *(("sender", "receiver"), ("sender", "recipient"), ("caller", "callee"), ("follower", "followee")),
    *(("parent", "child"), ("citing", "cited"), ("subject", "object"), ("ego", "alter"), ("winner", "loser")),
]
_MARKS = [*_WORDS, *(("left", "right"), ("home", "away"), ("row", "col"), ("row", "column"))]
_MARKS += [("1", "2"), ("a", "b"), ("u", "v"), ("i", "j")]


def _twins(names: Sequence[str], marks: list[tuple[str, str]]) -> Iterator[tuple[int, int, str, str]]:
    """The places of each two twins, the first one's mark, and what else they share but words like `node`."""

    def rest(name: str, mark: str) -> str | None:
        at = re.fullmatch(f"(?:{_VERTEX.pattern})*{mark}(.*)|(.*){mark}(?:{_VERTEX.pattern})*", name)
        return _VERTEX.sub("", at[1] or at[2] or "") if at else None

    paired: set[int] = set()
    for first, second in marks:
        seconds = {rest(name, second): k for k, name in reversed(list(enumerate(names))) if second in name}
        for k, name in enumerate(names):
            if first in name and (shared := rest(name, first)) is not None:
                exact = name.replace(first, second, 1)
                other = names.index(exact) if exact in names else seconds.get(shared, k)
                if other != k and paired.isdisjoint((k, other)):
                    paired |= {k, other}
                    yield k, other, first, shared


def names_source_and_target(names: list[str]) -> bool:
    """node1 and node2 do not count, since they could label a matrix instead."""
    return any(not rest for *_, rest in _twins(names[:_WIDEST], _WORDS))


def is_edge_header(names: list[str]) -> bool:
    """Whether these plain names could hardly be an edge, as `a b` or `host1 host2` could."""
    names = names[: 4 * _WIDEST]
    worded = any(mark != "start" or not rest for _, _, mark, rest in _twins(names, _WORDS))
    return worded or sum(bool(_NOUN.fullmatch(name)) for name in set(names)) > 1 or {"u", "v"} <= set(names)


def choose(free: list[Column], notes: list[str]) -> Pair:
    """Of two or more columns that have no other role."""
    outright, named, spans = _by_name(free)
    if outright:
        u, v = _settle(outright, outright)
    elif named or spans:
        usual = bool(named) or spans[0][0].name == "from"  # `start` is more often a time than a vertex
        rivals = _rivals(named or spans, usual, free)
        pairs = sorted({*(named or spans), *rivals}, key=lambda pair: (pair[1].k, pair[0].k))
        u, v = _settle(pairs, (named or spans) if usual else rivals)
    else:
        return _settle(_by_place(free[:_WIDEST]), [])
    if "tail" in u.name and v.k < u.k:  # an arc runs from tail to head, but a fact from head to tail
        u, v = (v, u) if any(column.name in RELATIONS for column in free) else (u, v)
        notes.append(f"Edges run from {u} to {v}; `ends: [{v.k + 1}, {u.k + 1}]` turns them round.")
    return u, v


def _by_name(free: list[Column]) -> tuple[list[Pair], list[Pair], list[Pair]]:
    """Twins that can only name vertices; other twins; and those that may be times, as no row ends before it starts."""
    outright: list[Pair] = []
    named: list[Pair] = []
    spans: list[Pair] = []
    for i, j, mark, rest in sorted(_twins([column.name for column in free[: 16 * _WIDEST]], _MARKS)):
        u, v = pair = free[i], free[j]
        doubtful = mark in _SPANS and (rest or u.name == mark) and (u.measure or _ascends(pair))
        if not rest and not doubtful and (mark in _SOURCES or mark == "u" or _VERTEX.search(u.name)):
            outright.append(pair)
        elif not u.measure and not v.measure:
            (spans if doubtful else named).append(pair)
    return outright, named, spans


def _rivals(twins: list[Pair], usual: bool, free: list[Column]) -> list[Pair]:
    """Twins may be age1 and age2. Against them stand the pairs that share vertices, and two columns before them."""
    others = [column for column in _likely(free) if not any(column in pair for pair in twins)][:_WIDEST]
    u, _ = twins[0]
    rivals = [
        pair for pair in itertools.combinations(others, 2) if pair[0].numeric <= u.numeric and _joins(pair)
    ]
    if others[1:] and (others[1].k < u.k or not (usual or _overlap(twins[0]))):
        rivals.append((others[0], others[1]))
    return rivals


def _by_place(free: list[Column]) -> list[Pair]:
    """The first two columns that could name vertices, and then the pairs that look more like it."""
    names, likely = [column.name for column in free], _likely(free)
    if len(likely) < 2:
        likely = [column for column in free if column.name not in (*WEIGHTS, *TIMES, "type")]
    of_vertices = names[0] == "id" and names[1] in ("label", "name")
    if len(likely) < 2 or of_vertices or "source" in names or "target" in names:
        raise InputError("the header does not show the two columns of vertices; set `ends`, such as [1, 2]")
    first = u, v = likely[0], likely[1]
    tagged = u.numeric != v.numeric and any(column.letters for column in first)  # as in `e 1 2`

    def rivals(pair: Pair) -> bool:
        if pair[0].numeric != pair[1].numeric:
            return False
        if not pair[0].numeric:  # with no header, one more column of words may be half of a name
            return _joins(pair) or not any(names)
        if u.counts_rows and u.name and len(u.values) > 4 and pair[0] is v:
            return True
        if u.numeric != v.numeric:
            return tagged or _overlap(pair) > 0
        # A weight often equals some vertex's number, so the first column is only doubted as a whole.
        ahead = _overlap(pair) > _overlap(first) * (1 if u.counts_rows else 2)
        return pair[0] is not u and ahead and (u.counts_rows or _joins(pair))

    pairs = itertools.combinations([column for column in free if column in likely or column.name == "id"], 2)
    found = [first, *(pair for pair in pairs if pair != first and rivals(pair))]
    if not any(names) and (first != (free[0], free[1]) or (tagged and found[1:])):
        raise _question([(free[0], free[1]), *found], found[-1] if tagged else max(found, key=_overlap))
    return found


def _settle(pairs: list[Pair], trusted: list[Pair]) -> Pair:
    """The first pair is the default. Another wins only if it alone shares vertices, and is trusted or of words."""
    kept: list[Pair] = []
    for pair in pairs:
        if not any(_describes(pair, earlier) for earlier in kept):
            kept = [*(earlier for earlier in kept if not _describes(earlier, pair)), pair]
    sharing = [pair for pair in kept if _overlap(pair)] if kept[1:] else kept
    if len(sharing) == 1:
        u, _ = best = sharing[0]
        if best == pairs[0] or best in trusted or (u.name and not u.numeric):
            return best
    raise _question(pairs, max(pairs, key=_overlap))


def _question(pairs: list[Pair], likeliest: Pair) -> InputError:
    u, v = likeliest
    ways = " or ".join(f"{a} and {b}" for a, b in list(dict.fromkeys([pairs[0], (u, v), *pairs]))[:2])
    cause = f"the vertices could be in {ways}; say which, such as `ends: [{u.k + 1}, {v.k + 1}]`"
    if not u.numeric and not u.table.header:
        cause += (
            "; where more than two columns hold names, those with spaces may need quotes, "
            "or the file `header: true`, `format: adjacency` or `format: sif`"
        )
    return InputError(cause)


def _likely(free: list[Column]) -> list[Column]:
    return [
        column
        for column in free[: 16 * _WIDEST]
        if not (column.labels_rows or column.measure or column.years)
    ]


def _overlap(pair: Pair) -> float:
    """The share of all values that are in both columns; but none if most rows would be loops."""
    u, v = pair
    loops = sum(a == b for a, b in zip(u.values, v.values, strict=True))
    return 0 if 2 * loops > len(u.values) else len(u.distinct & v.distinct) / len(u.distinct | v.distinct)


def _joins(pair: Pair) -> bool:
    """Whether the columns share too much for chance. Small numbers meet by chance, and words do not."""
    return _overlap(pair) >= 0.5 if pair[0].numeric else _overlap(pair) > 0


def _ascends(pair: Pair) -> bool:
    rows = [(a, b) for a, b in zip(pair[0].values, pair[1].values, strict=True) if a and b]
    return all(is_integer(a) and is_integer(b) and int(a) <= int(b) for a, b in rows)


def _describes(pair: Pair, ends: Pair) -> bool:
    """Whether a pair only tells more of the vertices in `ends`, as a name or a class for each would."""
    vertices, told = ends[0].values + ends[1].values, pair[0].values + pair[1].values
    known = dict(zip(vertices, told, strict=True))
    agrees = all(known[vertex] == value for vertex, value in zip(vertices, told, strict=True))
    evident = len(known) < len(vertices) or len(set(told)) == len(told)
    return agrees and evident and bool(pair[0].name) and not set(pair) & set(ends)
