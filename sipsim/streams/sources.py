"""Where a graph comes from: a file, a scenario's own text, a generator, or Python."""

from typing import Any

import attrs
import numpy as np

from sipsim.errors import InputError
from sipsim.options import choice, list_of, text, whole
from sipsim.streams import generators, limits, objects
from sipsim.streams.formats import detect, frames
from sipsim.streams.formats.names import note_twins
from sipsim.streams.formats.text import Text
from sipsim.streams.kind import Loading
from sipsim.streams.records import EdgeRecords, Request, number_integers, number_vertices, with_vertices

DATASETS = {
    "karate": "karate_club_graph",
    "les-miserables": "les_miserables_graph",
    "florentine": "florentine_families_graph",
    "davis": "davis_southern_women_graph",
}
SOURCES = ("file", "dataset", "edges", "edge_updates", "generate", "object")


def edge_records(source: str, request: Request, loading: Loading) -> EdgeRecords:
    """The graph that the key `source` gives."""
    spec = request.spec
    if source in ("file", "object") or spec.take(source, frames.is_frame):
        with loading.opened(spec, source) as given:
            return records_of(given, request, saved=source == "file")
    if source == "generate":
        records = generators.GRAPHS[spec.take("generate", choice(*generators.GRAPHS))](spec, loading.rng)
        if records.weight is None or request.scale is None:
            return records
        return attrs.evolve(records, weight=request.scale.array(records.weight))
    if source == "dataset":
        import networkx

        graph = getattr(networkx, DATASETS[spec.take("dataset", choice(*DATASETS))])()
        return objects.graph_records(graph, request)
    records = spec.take(source, lambda rows: _inline(rows, source == "edge_updates", request))
    return with_vertices(records, spec)


def records_of(given: Any, request: Request, *, saved: bool) -> EdgeRecords:
    """The graph in a text, an object, or an array that was `saved` in a file."""
    if isinstance(given, Text):
        return detect.read_graph(given, request, detect.format_of(given, request.spec))
    if saved and isinstance(given, np.ndarray) and given.ndim == 2 and _lists_edges(given, request):
        tall = given.T if given.shape[1] > 3 else given  # PyTorch Geometric has a column for each edge
        return with_vertices(_inline(tall, False, request), request.spec)
    return objects.graph_records(given, request)


def _lists_edges(array: Any, request: Request) -> bool:
    rows, columns = array.shape
    if said := request.spec.take("format", choice("edges", "matrix"), None):
        return bool(said == "edges")
    if columns not in (2, 3) and rows != 2:
        return False
    if rows == columns or (rows, columns) == (2, 3):
        if rows == columns and array.dtype.kind in "biuf" and not array.diagonal().any():
            return False
        raise InputError(
            f"a {rows} by {columns} array can be read in several ways: set `format` to matrix or edges"
        )
    form = (
        "a column for each edge"
        if columns > 3
        else "rows of `u v`"
        if columns == 2
        else "rows of `u v weight`"
    )
    request.notes.append(f"The array was read as {form}.")
    return True


def _inline(given: Any, dynamic: bool, request: Request) -> EdgeRecords:
    form = (
        "[u, v, delta] or [u, v, weight, delta], the same throughout"
        if dynamic
        else "[u, v] or [u, v, weight]"
    )
    widths: set[int] = set()

    def edge(value: Any) -> tuple[Any, ...]:
        row = list_of(lambda cell: cell)(value)
        widths.add(len(row) - dynamic)
        if not widths <= {2, 3} or (dynamic and len(widths) > 1):
            raise InputError(f"expected {form}; got {len(row)} values")
        if any(end is None or isinstance(end, bool) for end in row[:2]):
            raise InputError("a vertex called true, false or null needs quotes")
        delta = whole(-limits.MAGNITUDE, limits.MAGNITUDE)(row[-1]) if dynamic else 1
        return *list_of(text)(row[:2]), row[2] if len(row) - dynamic == 3 else 1, delta, len(row)

    if isinstance(given, np.ndarray) and given.ndim == 2 and len(given) and _are_integers(given):
        edge(given[0])
        table = given.astype(np.int64)
        names, numbers = number_integers(table[:, :2].ravel())
        weights, delta = table[:, 2 % table.shape[1]], table[:, -1]
    else:
        rows = list_of(edge)(given)
        names, numbers = number_vertices(end for row in rows for end in row[:2])
        note_twins(names, request.notes)
        if request.scale and len(widths) > 1:
            request.note_unweighted(sum(row[4] == 2 for row in rows))
        weights = np.fromiter((row[2] for row in rows), object, len(rows))
        delta = np.array([row[3] for row in rows], np.int64)
    weight = request.scale.array(weights) if request.scale and 3 in widths else None
    return EdgeRecords(names, numbers[0::2], numbers[1::2], weight, delta if dynamic else None)


def _are_integers(values: Any) -> bool:
    if values.dtype.kind == "f":
        return bool((np.abs(values) < 2**53).all() and (values % 1 == 0).all())
    return values.dtype.kind in "iu" and int(values.max(initial=0)) < 2**63
