"""Vectors as problems read them."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from sipsim.algebra import Array
from sipsim.errors import InputError
from sipsim.options import Options, choice, flag, list_of, text, whole
from sipsim.streams import generators, limits, objects
from sipsim.streams.formats import detect, matrices, names, updates
from sipsim.streams.formats.cells import Cells
from sipsim.streams.formats.table import Table
from sipsim.streams.inputs import Vector
from sipsim.streams.kind import Kind, Loading, one_of, takes_toggles
from sipsim.streams.records import Request
from sipsim.streams.scale import Scale
from sipsim.streams.updates import toggled


@attrs.frozen
class Vectors(Kind[Vector]):
    """A frequency vector. With `signed` false it is a multiset: no final entry may be negative."""

    signed: bool = True

    def read(self, spec: Options, loading: Loading) -> Vector:
        source = one_of(spec, "a vector", "file", "updates", "items", "frequencies", "generate", "object")
        if source == "generate":
            data = generators.VECTORS[spec.take("generate", choice(*generators.VECTORS))](spec, loading.rng)
            has_deltas = False
        else:
            data, has_deltas = _Reader(spec, loading).read(source)
        return (
            toggled(data, [data.index]) if source != "updates" and takes_toggles(spec, has_deltas) else data
        )

    def require(self, data: Vector) -> None:
        if not self.signed and data.sizes.signed:
            row = np.argmin(data.final.delta)
            raise InputError(
                f"negative final multiplicity: item {data.final.index[row]} ends at {data.final.delta[row]}"
            )

    def examples(self, rng: np.random.Generator) -> Iterator[Mapping[str, Any]]:
        yield {"generate": "uniform", "universe": 8, "length": 6}
        yield {"generate": "uniform", "universe": int(rng.integers(9, 30)), "length": 20, "churn": 0.5}
        if self.signed:
            yield {"frequencies": rng.integers(-3, 4, size=7).tolist()}
        yield {"updates": [], "universe": 4}
        yield {"updates": [[2, 1], [2, -1]], "universe": 3}
        yield {"items": [0, 0, 0]}

    def growing(self, step: int) -> Mapping[str, Any]:
        return {"generate": "uniform", "universe": 64 * 4**step, "length": 64 * 4**step}


class _Reader:
    def __init__(self, spec: Options, loading: Loading) -> None:
        self.spec, self.loading = spec, loading
        self.universe: int | None = spec.take("universe", whole(1, limits.UNIVERSE), None)
        self.last = (self.universe or limits.UNIVERSE) - 1
        self.named = spec.take("names", flag, False)
        self.scale = Scale.take(spec, "delta", loading.notes)

    def read(self, source: str) -> tuple[Vector, bool]:
        """The vector, and whether its source gave deltas."""
        length, delta = 0, None
        if source == "file":
            index, delta, length = self._file()
        elif source == "updates":
            (index,), delta = self.spec.take(source, lambda rows: self.scale.rows(rows, index=self._index))
        elif source == "items":
            index = self.spec.take(source, self._items)
        elif source == "frequencies":
            index, delta, length = self.spec.take(source, self._frequencies)
        else:
            index, delta, length = self._object(self.spec.take(source, lambda given: given))
        universe = max(self.universe or int(index.max(initial=0)) + 1, length)
        ones = self.scale.array(np.ones(len(index) if delta is None else 0, np.int64))
        return Vector(universe, index, delta=ones if delta is None else delta), delta is not None

    def _object(self, given: Any) -> tuple[Array, Array | None, int]:
        """Words can only be items. Numbers are entries."""
        listed = isinstance(given, list | tuple) and len(given) > 0
        if listed and any(isinstance(item, str) and item[:1].isalpha() for item in given):
            self.named = True
            return self._items(given), None, 0
        if listed:
            self.loading.notes.append(
                "The list was read as a vector's entries; `items` gives a stream of items."
            )
        return self._frequencies(given)

    def _index(self, item: Any) -> int:
        if self.named:
            item = self.loading.items.setdefault(text(item), len(self.loading.items))
        elif isinstance(item, str) and item[:1].isalpha():
            raise InputError(
                f"expected an index, got {item[:40]!r}; `names: true` numbers items that are words"
            )
        return whole(0, self.last)(item)

    def _items(self, items: Any) -> Array:
        integers = isinstance(items, np.ndarray) and items.ndim == 1 and items.dtype.kind in "iu"
        if integers and not self.named and 0 <= items.min(initial=0) <= items.max(initial=0) <= self.last:
            return np.array(items, np.int64)
        return np.array(list_of(self._index)(items), np.int64)

    def _frequencies(self, given: Any) -> tuple[Array, Array, int]:
        if hasattr(given, "tocoo") or (isinstance(given, np.ndarray) and given.ndim == 2):
            row = given.reshape(1, -1) if given.ndim == 1 else given
            return _flat(objects.matrix_entries(row, Request(self.spec, self.loading.notes, self.scale)))
        if isinstance(given, np.ndarray) and given.ndim == 1:
            entries = self.scale.array(given)
        else:
            entries = self.scale.each(list_of(lambda entry: entry)(given))
        return np.flatnonzero(entries), entries[entries != 0], len(entries)

    def _file(self) -> tuple[Array, Array | None, int]:
        spec, file = self.spec, self.loading.text(self.spec)
        request = Request(spec, self.loading.notes, self.scale)
        name = detect.format_of(file, spec, "updates", "frequencies", "csv", "tsv")
        if name == "matrix-market":
            with file.locating():
                return _flat(matrices.read_market(file, request))
        if name not in (None, "updates", "frequencies", "csv", "tsv"):
            raise file.error(f"this problem reads a vector, and this is a graph ({name})")
        table = updates.table_of(file, spec, request.notes, updates.ITEM)
        if name == "frequencies":
            with file.locating():
                return _flat(matrices.dense(table, request))
        (cells,), delta = updates.read(table, spec, updates.ITEM)
        if "delta" not in spec:
            updates.note_thousands(table, request.notes)
        return self._indices(table, cells), None if delta is None else delta.scaled(self.scale), 0

    def _indices(self, table: Table, cells: Cells) -> Array:
        if self.named:
            words, numbers = cells.distinct()
            names.refuse_hidden_names(cells, words, self.spec)
            headless = table.width == 1 and not table.header and "header" not in self.spec
            if headless and names.begins_with_strangers(numbers, 1):
                table.note_first_row("an item", self.loading.notes)
            return np.array([self._index(word) for word in words], np.int64)[numbers]
        try:
            return cells.integers("the index", 0, self.last)
        except InputError as error:
            if "a number" in error.cause:
                error.cause += "; `names: true` numbers items that are words"
            raise


def _flat(entries: matrices.Entries) -> tuple[Array, Array, int]:
    if min(entries.shape) > 1:
        raise InputError(
            f"a vector has one row or one column, and this is {entries.shape[0]} by {entries.shape[1]}"
        )
    value = np.ones(len(entries.row), np.int64) if entries.value is None else entries.value
    return entries.row + entries.col, value, max(entries.shape)
