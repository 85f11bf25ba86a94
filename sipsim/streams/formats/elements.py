"""Graphs that are given as nodes and edges with attributes, as GML and GraphML give them."""

import attrs
import numpy as np

from sipsim.errors import InputError
from sipsim.streams.formats.table import is_number
from sipsim.streams.formats.text import Text
from sipsim.streams.records import EdgeRecords, Request, number_vertices, with_directions

OF_NODES = ("label", "name", "bipartite")  # the attributes that are read


@attrs.frozen
class Node:
    offset: int  # in the text
    id: str | None
    data: dict[str, str]


@attrs.frozen
class Edge:
    offset: int
    source: str | None
    target: str | None
    directed: bool
    data: dict[str, str]


def records_of(
    text: Text,
    nodes: list[Node],
    edges: list[Edge],
    directed: bool,
    request: Request,
    defaults: dict[str, str],
) -> EdgeRecords:
    """`defaults` has the attributes of an edge that does not give its own."""

    def error(element: Node | Edge, cause: str) -> InputError:
        return text.error(cause, text.line_at(element.offset))

    by_label = request.by_label()
    places: dict[str | None, int] = {}
    names: dict[str, None] = {}
    for node in nodes:
        label = node.data.get("label", node.data.get("name"))
        key = label if node.id is None else node.id
        name = label if by_label else key
        if name is None:
            raise error(node, f"this node has no {'label' if by_label else 'id'}")
        if key in places or name in names:
            raise error(node, f"the node {key if key in places else name!r} is given twice")
        places[key], names[name] = len(places), None
    request.note_labels(places, ((node.id, node.data.get("label")) for node in nodes if node.id))
    for edge in edges:
        for end in (edge.source, edge.target):
            if end not in places:
                raise error(edge, "this edge lacks an end" if end is None else f"there is no node {end!r}")
    vertices, numbers = number_vertices(names)
    u = numbers[[places[edge.source] for edge in edges]]
    v = numbers[[places[edge.target] for edge in edges]]

    present = defaults | {name: value for edge in edges for name, value in edge.data.items()}
    numeric = [
        name for name, value in present.items() if is_number(value) and name.lower() not in ("id", "key")
    ]
    weight, name = None, request.weight_name(present if edges else (), numeric)
    if name is not None:
        try:
            weight = request.weights([edge.data.get(name, defaults.get(name)) for edge in edges])
        except InputError as fault:
            raise error(edges[int(fault.key[0])], fault.cause) from None
    sides = np.array([node.data.get("bipartite", "") for node in nodes], str)
    left = numbers[sides == "0"] if np.isin(sides, ["0", "1"]).all() else None
    records = EdgeRecords(vertices, u, v, weight, directed=directed, left=left)
    return with_directions(records, np.array([edge.directed for edge in edges])) if edges else records
