"""Edge lists and streams of edge updates: SNAP, KONECT, CSV, TSV, Gephi and networkx."""

import re
from typing import Any

import attrs
import numpy as np

from sipsim.algebra import Array
from sipsim.errors import InputError
from sipsim.options import flag, list_of
from sipsim.streams.formats.cells import Cells, Rows
from sipsim.streams.formats.names import begins_with_strangers, look_over
from sipsim.streams.formats.table import Table, comment_marks, is_number, plain
from sipsim.streams.formats.text import Text
from sipsim.streams.records import (
    WEIGHTS,
    EdgeRecords,
    Names,
    Request,
    is_integer,
    two_sided,
    usual_weight,
    with_directions,
    with_vertices,
)

_SOURCE = re.compile(r"(source|src|from|start|tail|origin)(node|vertex)?(id|name)?")
_TARGET = re.compile(r"(target|tgt|dst|dest|destination|to|end|head)(node|vertex)?(id|name)?")
_NUMBERED = re.compile(r"(node|vertex|id|user|name)(id)?[12ab]")
_DELTAS = ("delta", "change", "update", "op", "operation", "action")
_TIMES = ("time", "timestamp", "ts", "date", "datetime", "year", "unixts", "id", "edgeid", "key", "label")
_SIGNS = dict.fromkeys(("+", "insert", "ins", "add"), 1) | dict.fromkeys(("-", "delete", "del", "remove"), -1)
_MEASURE = re.compile(r"[\d\s.,:/TZeE+\u2212-]*\d[TZ]?\.?")  # a number, a date or a time
_NETWORKX = re.compile(rb"(?:#.*\n|\n)*+[^{\n]+([ \t,;|])\{('.*)?\}\n")
_ATTRIBUTE = re.compile(r"'([^']+)': (?:np\.\w+\()?([^,)}]+)")
# KONECT's first line gives the graph's form, and what the third column is.
_KONECT = re.compile(r"(sym|asym|bip)\s+(\w*(?:weighted|positive|signed|dynamic))\b.*")
_KONECT_THIRD = {"unweighted": "time", "positive": "delta", "dynamic": "delta"}


def read(text: Text, request: Request) -> EdgeRecords:
    spec = request.spec
    if networkx := _NETWORKX.match(text.data):
        table, konect = _networkx_table(text, networkx[1].decode(), request), None
        ends, weight, delta = [0, 1], 2 if table.width > 2 else None, None
    else:
        table = Table.read(text, spec, request.notes, _known)
        konect = _KONECT.fullmatch(table.comments[0].lower()) if table.comments else None
        if konect and not table.header:
            header = ["from", "to", _KONECT_THIRD.get(konect[2], "weight"), "time"]
            table = attrs.evolve(table, header=header[: table.width] if table.width <= 4 else None)
        table.require_even("; `format: adjacency` reads a vertex and its neighbours")
        with table.rows.locating(0):
            ends, weight, delta = _roles(table, request)
    u, v = (table.filled(k, "vertex") for k in ends)
    if spec.take("bipartite", flag, bool(konect and konect[1] == "bip")):
        (left, i), (right, j) = _vertices(u, request), _vertices(v, request)
        _doubt_first_row(table, [(left, i), (right, j)], request)
        records = two_sided(left, right, i, j)
    else:
        both = u.paired_with(v)
        del u, v
        names, numbers = _vertices(both, request)
        del both
        _doubt_first_row(table, [(names, numbers)], request)
        records = _directed(table, EdgeRecords(names, numbers[0::2].copy(), numbers[1::2].copy()), konect)
    if weight is not None and request.scale:
        records = attrs.evolve(records, weight=table.filled(weight, "weight").scaled(request.scale))
    if delta is not None:
        records = attrs.evolve(records, delta=_deltas(table.filled(delta, "delta")))
    return with_vertices(records, spec)


def read_adjacency(text: Text, request: Request) -> EdgeRecords:
    """Each line is a vertex, and then its neighbours."""
    numeric = "names" not in request.spec and not re.search(rb"(?m)^[^#%\n]*[^-\d\s,;:#%]", text.data)
    if numeric and re.search(rb"(?m)^[^#%\n]*[,;:]", text.data):
        request.notes.append("Commas, colons and semicolons were read as spaces; `names: text` keeps them.")
        text = attrs.evolve(text, data=text.data.translate(bytes.maketrans(b",;:", b"   ")))
    rows = Rows.split(text, request.spec.take("comments", comment_marks, "#%"))
    cells, _ = rows.rest()
    names, numbers = _vertices(cells, request)
    if "names" not in request.spec and not isinstance(names, range):
        marked = np.array([not set(str(name)).isdisjoint(",;{") for name in names], bool)
        cells.refuse(marked[numbers], "expected names between spaces, got {}; `names: text` takes it as one")
    u, v = np.repeat(numbers[rows.first], rows.widths - 1), np.delete(numbers, rows.first)
    return EdgeRecords(names, u, v)


def _vertices(cells: Cells, request: Request) -> tuple[Names, Array]:
    names, numbers = cells.names()
    look_over(cells, names, numbers, request)
    return names, numbers


def _networkx_table(text: Text, delimiter: str, request: Request) -> Table:
    """networkx writes an edge as `u v {'weight': 2}`, which becomes `u v 2`, or `u v` if no weight is read."""
    parts = re.split(r"(?m)([ \t,;|])(\{.*\})$", str(text))
    attributes = {written: dict(_ATTRIBUTE.findall(written)) for written in dict.fromkeys(parts[2::3])}
    present = {name: value for each in attributes.values() for name, value in each.items()}
    name = request.weight_name(present, [name for name, value in present.items() if is_number(value)])
    if name is not None:
        request.note_unweighted(sum(name not in attributes[written] for written in parts[2::3]))
        parts[2::3] = [attributes[written].get(name, "1") for written in parts[2::3]]
    bare = attrs.evolve(text, data="".join(parts if name else parts[::3]).encode())
    rows, header = Rows.split(bare, "#", separator=delimiter), ["from", "to", "weight"][: 3 if name else 2]
    cause = "expected two names and then attributes, got {}; for names with spaces, use another `delimiter`"
    rows.refuse(rows.widths != len(header), cause)
    return Table(bare, rows, header, len(header), delimiter, [])


def _named_ends(names: list[str]) -> list[int]:
    for first, second in ((_SOURCE, _TARGET), (_NUMBERED, _NUMBERED)):
        u = next((k for k, name in enumerate(names) if first.fullmatch(name)), None)
        v = next((k for k, name in enumerate(names) if second.fullmatch(name) and k != u), None)
        if u is not None and v is not None:
            return [u, v]
    return []


def names_the_ends(names: list[str]) -> bool:
    """Whether a header has a source and a target. node1 and node2 could label a matrix instead."""
    return any(map(_SOURCE.fullmatch, names)) and any(map(_TARGET.fullmatch, names))


def _known(names: list[str]) -> bool:
    return bool(_named_ends(names)) or names[:3] in (["u", "v", "weight"], ["u", "v", "delta"])


def _roles(table: Table, request: Request) -> tuple[list[int], int | None, int | None]:
    """The columns of the ends, the weight and the delta. One that could change the answer is never guessed."""
    spec = request.spec

    def column(value: Any) -> int | None:
        return None if value is False else table.position(value)

    ends = list(spec.take("ends", list_of(table.position), ()))
    given = {key: spec.take(key, column) for key in ("weight", "delta", "time") if key in spec}
    taken = ends + [k for k in given.values() if k is not None]
    if len(set(taken)) < len(taken) or ("ends" in spec and len(ends) != 2):
        raise InputError("`ends` takes two columns, and `weight`, `delta` and `time` each another one")
    if not len(table.rows):
        return [0, 1], None, None
    free, sample = [k for k in table.columns if k not in taken], table.rows[:100]
    words = {k: [word for word in sample.column(k).strings() if word] for k in free[:100]}
    if "delta" not in given:
        signs = (k for k in words if words[k] and all(word.lower() in _SIGNS for word in words[k]))
        found = table.find(_DELTAS, free) if table.header else None
        given["delta"] = next(signs, None) if found is None and table.width > 2 else found
    if "weight" not in given and table.header and request.scale:
        name = usual_weight([table.header[k] for k in free])
        if name is not None:
            given["weight"] = table.header.index(name)
    free = [k for k in free if k not in given.values()]
    if not ends:
        _refuse_other_layouts(table, free, words)
        _doubt_counts(table, request)
        ends = _ends(table, free, request.notes)
    for k in free:
        if k not in ends and table.names[k] not in _TIMES and any(map(is_number, words.get(k, ()))):
            _ask_if_it_matters(table, k, given, request)
    return ends, given.get("weight"), given["delta"]


def _ends(table: Table, free: list[int], notes: list[str]) -> list[int]:
    """The columns with the usual names of an edge's ends, or else the first two that are not named otherwise."""
    names = table.names
    if len(ends := [k for k in _named_ends(names) if k in free]) == 2:
        return ends
    others = [k for k in free if names[k] not in (*WEIGHTS, *_TIMES, "type")]
    if len(others) < 2:
        others = [k for k in free if k in others or names[k] in ("id", "key", "label")]
    if len(others) < 2 or any(names[k] in ("source", "target") for k in free):
        raise InputError("the header does not show the two columns of vertices; set `ends`, such as [1, 2]")
    if len(others) > 2:
        notes.append(
            f"Edges join {table.title(others[0])} to {table.title(others[1])}, and {table.title(others[2])} "
            "was ignored; `ends`, `weight`, `delta` and `time` say which column is which."
        )
    return others[:2]


def _refuse_other_layouts(table: Table, free: list[int], words: dict[int, list[str]]) -> None:
    if len(free) < 2:
        raise InputError(
            "an edge needs two vertices, and this row has one cell for them; if it is a title, `skip: N` passes "
            "over N lines, and if the cells are not split, set `separator` or `format`"
        )
    if _named_ends(table.names):
        return
    square = len(free) == len(table.rows) > 2 and all(is_number(word) for k in words for word in words[k])
    if (square and all(table.rows.words(i)[k : k + 1] in (["0"], ["0.0"]) for i, k in enumerate(free))) or (
        len(free) > 4 and (square or not table.header)
    ):
        raise InputError(
            "if this is an adjacency matrix, set `format: matrix`; if it lists edges, `ends: [1, 2]`"
        )
    if not table.header and len(free) > 2 and not any(map(_MEASURE.fullmatch, words[free[2]] or ["0"])):
        raise InputError(
            "more than two columns hold names: set `ends` to those of the vertices, such as [1, 2]; "
            "or put names with spaces in quotes; or set `header: true`, or `format: adjacency`"
        )
    if not table.header and len(free) > 2:
        for k in free[:2]:  # as in `e 1 2`, `1 -> 2` or `-1 1 2`
            marks = all(re.fullmatch(r"[A-Za-z]|\W+", word) for word in words[k]) and len(set(words[k])) <= 2
            marks |= {word.removeprefix("+") for word in words[k]} == {"1", "-1"}
            others = [j for j in free[:3] if j != k]
            if marks and all(is_integer(word) for j in others for word in words[j]):
                ends = [j + 1 for j in others]
                raise InputError(
                    f"column {k + 1} may not hold vertices; say which do, such as `ends: {ends}`"
                )


def _doubt_counts(table: Table, request: Request) -> None:
    """A first row `VERTICES EDGES`, or `ROWS COLUMNS ENTRIES`, looks like an edge."""
    first, body = table.rows.words(0), table.rows[1:]
    if table.header or not all(map(is_integer, first)) or len(set(first[:-1])) != 1:
        return
    if int(first[-1]) != len(body) or not len(body):
        return
    names, _ = body.column(0).paired_with(body.column(1)).names()
    if isinstance(names[0], int) and int(names[-1]) <= int(first[0]):
        line = table.rows.line(0)
        doubt = (
            f"may count the vertices and edges: `skip: {line}` passes over it, and `ends: [1, 2]` keeps it"
        )
        if len(body) > 3:  # in a shorter file, chance explains it as well
            raise InputError(f"this row {doubt}")
        request.notes.append(f"Line {line} was read as an edge, but {doubt}.")


def _ask_if_it_matters(table: Table, k: int, given: dict[str, int | None], request: Request) -> None:
    cells = table.rows.column(k)
    negative = bool(cells.begin_with("-").any())
    matters = request.scale is not None and "weight" not in given
    if given["delta"] is None and "delta" not in request.spec and table.names[k] != "weight":
        if table.names[k]:  # under a name of its own, only a column of signs is suspect
            matters |= negative and set(cells.distinct()[0]) <= {"1", "+1", "-1"}
        else:
            matters |= negative or request.spec.take("multigraph", flag, False)
    if matters and not set(cells.distinct()[0]) <= {"1", "1.0", "+1"}:
        raise InputError(
            f"{table.title(k)} could be a weight, a delta or a timestamp, and here it matters: "
            f"set `weight: {k + 1}`, `delta: {k + 1}`, or `time: {k + 1}` to ignore it"
        )


def _deltas(cells: Cells) -> Array:
    words, numbers = cells.distinct()
    if all(word.lower() in _SIGNS for word in words):
        return np.array([_SIGNS[word.lower()] for word in words], np.int64)[numbers]
    return cells.integers("the delta")


def _directed(table: Table, records: EdgeRecords, konect: re.Match[str] | None) -> EdgeRecords:
    """By Gephi's column Type, by KONECT's first line, or by SNAP's."""
    if "type" in table.names:
        cells = table.rows.column(table.names.index("type"))
        words, numbers = cells.distinct()
        kinds = np.array([plain(word) for word in words], str)
        if (stated := np.isin(kinds, ["directed", "undirected", "mutual"])).any():
            cells.refuse(~stated[numbers], "expected the type Directed or Undirected, got {}")
            return with_directions(records, (kinds == "directed")[numbers])
    if konect:
        return attrs.evolve(records, directed=konect[1] == "asym")
    snap = re.match(r"(un)?directed graph", " ".join(table.comments[:1]).lower())
    return attrs.evolve(records, directed=not snap[1]) if snap else records


def _doubt_first_row(table: Table, sides: list[tuple[Names, Array]], request: Request) -> None:
    """Above names, a header with unusual words looks like an edge that touches no other."""
    if table.header or "header" in request.spec:
        return
    for names, numbers in sides:
        if not begins_with_strangers(numbers, 2 // len(sides)) or isinstance(names[0], int):
            return
    rows, vertices = len(table.rows), sum(len(names) for names, _ in sides)
    if table.separator != " " and rows >= 8 and vertices < 1.5 * rows:  # such files mostly have a header
        cause = "these names occur nowhere else: set `header` to true, or to false for an edge"
        raise table.rows.error(0, cause)
    table.note_first_row("an edge", request.notes)
