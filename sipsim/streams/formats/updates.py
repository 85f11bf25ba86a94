"""Streams of updates as text: `index delta` for a vector, and `row column delta` for a matrix."""

import re

from sipsim.errors import InputError
from sipsim.options import Options
from sipsim.streams.formats.cells import Cells
from sipsim.streams.formats.table import Table
from sipsim.streams.formats.text import Text

_DELTA = ("delta", "change", "update", "count", "frequency", "freq", "value", "val", "weight", "amount")
_TIME = ("time", "timestamp", "ts", "date", "datetime")
ITEM: dict[str, tuple[str, ...]] = {"index": ("index", "item", "key", "idx", "id", "i", "element", "word")}
ENTRY: dict[str, tuple[str, ...]] = {"row": ("row", "i"), "column": ("column", "col", "j")}


def has_keys(names: list[str], keys: dict[str, tuple[str, ...]]) -> bool:
    return all(set(usual) & set(names) for usual in keys.values())


def table_of(text: Text, spec: Options, notes: list[str], keys: dict[str, tuple[str, ...]]) -> Table:
    return Table.read(text, spec, notes, lambda names: has_keys(names, keys))


def read(table: Table, spec: Options, keys: dict[str, tuple[str, ...]]) -> tuple[list[Cells], Cells | None]:
    """The column of each key, and that of the deltas if there is one."""
    table.require_even()
    given = {key: spec.take(key, table.position) for key in keys if key in spec}
    if "delta" in spec:
        given["delta"] = spec.take("delta", lambda value: -1 if value is False else table.position(value))
    if "time" in spec:
        given["time"] = spec.take("time", table.position)
    if len(set(given.values())) < len(given):
        raise InputError(f"{' and '.join(f'`{key}`' for key in given)} must be different columns")
    if not len(table.rows):
        return [table.rows.column(0)] * len(keys), None
    for key, usual in (keys | {"delta": _DELTA, "time": _TIME}).items():
        found = table.find(usual, [k for k in table.columns if k not in given.values()])
        if key not in given and found is not None:
            given[key] = found
    free = [k for k in table.columns if k not in given.values()]
    wanted = [key for key in keys if key not in given]
    spare = 0 if table.header else int("delta" not in given)  # a column with another name is not a delta
    if len(free) < len(wanted) or ((wanted or "delta" not in given) and len(free) > len(wanted) + spare):
        form, names = " ".join([*keys, "delta"]), ", ".join(f"`{key}`" for key in [*keys, "delta", "time"])
        have = f"they are {', '.join(table.header)[:80]}" if table.header else f"there are {table.width}"
        cause = f"expected the columns `{form}`, and {have}; say which is which with {names}"
        raise table.rows.error(0, f"{cause} (`delta: false` if every update is an insertion)")
    given |= dict(zip([*wanted, "delta"] if "delta" not in given else wanted, free, strict=False))
    delta = table.filled(given["delta"], "delta") if given.get("delta", -1) >= 0 else None
    return [table.filled(given[key], key) for key in keys], delta


def note_thousands(table: Table, notes: list[str]) -> None:
    """Two nameless columns could be one, of numbers such as 12,500."""
    if table.separator == "," and not table.header and table.width == 2 and len(table.rows):
        lines = (",".join(table.rows.words(i)) for i in range(min(len(table.rows), 1000)))
        if all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", line) for line in lines):
            index, delta = table.rows.words(0)
            notes.append(
                f"Line {table.rows.line(0)} was read as the index {index} and the delta {delta}. If the comma "
                "marks thousands, remove it; `delta: 2` confirms two columns."
            )
