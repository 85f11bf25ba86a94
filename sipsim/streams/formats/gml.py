"""GML: nested lists of keys and values. Repeated edges and any text are accepted, which networkx refuses."""

import html
import re
from collections.abc import Iterator

from sipsim.streams.formats.elements import Edge, Node, records_of
from sipsim.streams.formats.text import Text
from sipsim.streams.records import EdgeRecords, Request

_GAP = rb"(?:\s|#.*)*+"
_ITEM = re.compile(
    _GAP + rb"(?:(\])|([A-Za-z_][\w.-]*+)" + _GAP + rb'(?:(\[)|"([^"]*)"|([^\s\[\]"]+))|(\S)|\Z)'
)


def read(text: Text, request: Request) -> EdgeRecords:
    nodes: list[Node] = []
    edges: list[tuple[int, dict[str, str]]] = []
    graph = None
    for path, offset, data in _lists(text):
        if path[:1] == ["graph"] and graph is not None:
            raise text.error("the file holds more than one graph", text.line_at(offset))
        if path == ["graph"]:
            graph = data
        elif path == ["graph", "node"]:
            nodes.append(Node(offset, data.get("id"), data))
        elif path == ["graph", "edge"]:
            edges.append((offset, data))
    if graph is None:
        raise text.error("expected `graph [ ... ]`")
    directed = graph.get("directed", "0")
    listed = [
        Edge(offset, data.pop("source", None), data.pop("target", None), directed, data)
        for offset, data in edges
    ]
    return records_of(text, nodes, listed, directed, request, {})


def _lists(text: Text) -> Iterator[tuple[list[str], int, dict[str, str]]]:
    """Each list of the top two levels as it closes: the keys that lead to it, its offset and its plain values."""
    stack: list[tuple[str, int, dict[str, str]]] = [("", 0, {})]
    for item in _ITEM.finditer(text.data):
        closing, key, opening, quoted, bare, stray = item.groups()
        if stray or (closing and len(stack) == 1):
            got = text.data[item.end() - 1 :][:40].decode(errors="ignore").partition("\n")[0]
            raise text.error(f"expected a key and its value, got {got!r}", text.line_at(item.end() - 1))
        if closing:
            if len(stack) <= 3:
                yield [name for name, _, _ in stack[1:]], *stack[-1][1:]
            name, _, data = stack.pop()
            if name == "labelgraphics" and "text" in data:  # where yEd keeps a label
                stack[-1][2].setdefault("label", data["text"])
        elif opening:
            stack.append((key.decode().lower(), item.start(2), {}))
        elif key:
            name, data = key.decode().lower(), stack[-1][2]
            if name in data and name in ("id", "source", "target", "weight", "directed"):
                raise text.error(f"{name} is given twice", text.line_at(item.start(2)))
            value = bare.decode() if quoted is None else html.unescape(quoted.decode())
            data[name] = f"{data[name][:40]} {value}" if name in data else value  # a list is no weight
    if len(stack) > 1:
        raise text.error("this list is never closed; is the file cut short?", text.line_at(stack[-1][1]))
