"""Graphs that are given as nodes and edges with attributes, as GML, GraphML, GEXF and JSON give them."""

import attrs
import numpy as np

from sipsim.errors import InputError
from sipsim.streams.formats.directions import is_directed
from sipsim.streams.formats.table import is_number
from sipsim.streams.formats.text import Text
from sipsim.streams.records import EdgeRecords, Request, number_vertices, with_directions

OF_NODES = ("label", "name", "bipartite")  # the attributes that are read


@attrs.frozen
class Node:
    offset: int | None  # in the text
    id: str | None
    data: dict[str, str]

    @property
    def label(self) -> str | None:
        return next((self.data[key] for key in ("label", "Label", "name", "Name") if key in self.data), None)

    @property
    def key(self) -> str | None:
        """What edges call it."""
        return self.label if self.id is None else self.id


@attrs.define
class Edge:
    offset: int | None
    source: str | None
    target: str | None
    direction: str  # in the file's own word. An attribute `directed` overrules it
    data: dict[str, str]


def records_of(
    text: Text,
    nodes: list[Node],
    edges: list[Edge],
    direction: str,
    request: Request,
    defaults: dict[str, str],
) -> EdgeRecords:
    """`direction` is the graph's own, and `defaults` has the attributes of an edge that does not give its own."""

    def error(element: Node | Edge, cause: str) -> InputError:
        if element.offset is not None:
            return text.error(cause, text.line_at(element.offset))
        listed, kind = (nodes, "node") if isinstance(element, Node) else (edges, "edge")
        place = next(k for k, other in enumerate(listed, 1) if other is element)
        return text.error(f"{kind} number {place:,}: {cause}")

    by_label = request.by_label()
    places: dict[str | None, int] = {}
    names: dict[str, None] = {}
    for node in nodes:
        key = node.key
        name = node.label if by_label else key
        if name is None:
            raise error(node, f"this node has no {'label' if by_label else 'id'}")
        if key in places or name in names:
            raise error(node, f"the node {key if key in places else name!r} is given twice")
        places[key], names[name] = len(places), None
    request.note_labels(places, ((node.id, node.data.get("label")) for node in nodes if node.id))
    arcs: dict[str, bool] = {}
    for edge in edges:
        edge.direction = edge.data.get("directed", edge.direction)
        for end in (edge.source, edge.target):
            if end is None or end not in places:
                raise error(edge, "this edge lacks an end" if end is None else f"there is no node {end!r}")
        if edge.direction not in arcs:
            try:
                arcs[edge.direction] = is_directed(edge.direction, request)
            except InputError as fault:
                raise error(edge, fault.cause) from None
    vertices, numbers = number_vertices(names)
    u = numbers[[places[edge.source] for edge in edges]]
    v = numbers[[places[edge.target] for edge in edges]]

    present = defaults | {name: value for edge in edges for name, value in edge.data.items()}
    others = ("id", "key", "directed", "networkx_key", "suid", "index")
    numeric = [name for name, value in present.items() if is_number(value) and name.lower() not in others]
    weight, name = None, request.weight_name(present if edges else (), numeric)
    if name is not None:
        try:
            weight = request.weights([edge.data.get(name, defaults.get(name)) for edge in edges])
        except InputError as fault:
            raise error(edges[int(fault.key[0])], fault.cause) from None
    sides = np.array([node.data.get("bipartite", "") for node in nodes], str)
    left = numbers[sides == "0"] if np.isin(sides, ["0", "1"]).all() else None
    records = EdgeRecords(vertices, u, v, weight, left=left)
    if not edges:
        return attrs.evolve(records, directed=is_directed(direction, request))
    return with_directions(records, np.array([arcs[edge.direction] for edge in edges]))
