"""A piece of a list of updates, and a short cut to it where every cell is a plain integer.

The ordinary reader looks hard for a file's layout, and that would take most of the time of each piece. So it is
shown one made-up row, and where each number of that row turns up tells which column is which.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

import attrs
import numpy as np

from sipsim.algebra import Array
from sipsim.errors import InputError
from sipsim.streams.formats import scanning
from sipsim.streams.formats.cells import Rows
from sipsim.streams.formats.text import Text

_MADE_UP = 1001  # the first cell of the made-up row; the others count on from it


@attrs.frozen
class Piece:
    """Updates as the file lists them. Vertices go by their own numbers, and loops are still in."""

    columns: dict[str, Array]
    directed: bool = False

    def __len__(self) -> int:
        return len(self.columns["delta"])

    def __getitem__(self, rows: slice) -> "Piece":
        return Piece({name: values[rows] for name, values in self.columns.items()}, self.directed)

    def equals(self, other: "Piece") -> bool:
        return all(np.array_equal(values, other.columns[name]) for name, values in self.columns.items())


@attrs.frozen
class Plain:
    """`places` gives each column's cell in a row, or None for one that is always 1."""

    separator: str
    width: int
    places: dict[str, int | None]
    directed: bool

    @classmethod
    def candidates(cls, line: bytes, after_opening: Callable[[bytes], Piece]) -> Iterator["Plain"]:
        """Layouts that read this line as the ordinary reader does, which gives `after_opening(lines)`."""
        for separator in (mark for mark in ",;| \t" if mark == " " or mark.encode() in line):
            with suppress(InputError):
                width = len(Rows.split(Text.decode("", line), separator=separator).cells)
                cells = range(_MADE_UP, _MADE_UP + width)
                made_up = separator.join(map(str, cells)).encode() + b"\n"
                if len(seen := after_opening(made_up)) != 1:
                    continue
                values = {name: int(column[0]) for name, column in seen.columns.items()}
                places = {name: cells.index(x) if x in cells else None for name, x in values.items()}
                plain, both = cls(separator, width, places, seen.directed), line + made_up
                if (quick := plain.read(both)) is not None and quick.equals(after_opening(both)):
                    yield plain

    def read(self, data: bytes) -> Piece | None:
        """None if anything in these lines is less than plain."""
        if not data.isascii() or any(mark in data for mark in (b"#", b"%", b".", b'"', b"\0")):
            return None
        text = Text("", data.replace(b"\r\n", b"\n").removesuffix(b"\n") + b"\n")
        rows = Rows.split(text, separator=self.separator)
        if b"\r" in text.data or (rows.widths != self.width).any():
            return None
        unused = (rows.cells[k :: self.width] for k in range(self.width) if k not in self.places.values())
        if any(cells.begin_with("-").any() for cells in unused):  # the reader would suspect deltas
            return None
        columns = {}
        for name, place in self.places.items():
            if place is None:
                columns[name] = np.ones(len(rows), np.int64)
                continue
            cells = rows.cells[place :: self.width]
            columns[name], kinds = scanning.numbers(
                np.frombuffer(text.data, np.uint8), cells.start, cells.end, 0
            )
            if kinds.max(initial=0) > (scanning.EXACT if name == "delta" else scanning.PLAIN):
                return None
            if name != "delta" and columns[name].min(initial=0) < 0:
                return None
        if "u" in columns and not self.directed:
            columns |= {
                "u": np.minimum(columns["u"], columns["v"]),
                "v": np.maximum(columns["u"], columns["v"]),
            }
        return Piece(columns, self.directed)
