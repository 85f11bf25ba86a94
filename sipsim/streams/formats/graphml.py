"""GraphML, read with expat so that edges keep their order and their lines, and directions may be mixed."""

from typing import NoReturn
from xml.parsers import expat

from sipsim.streams.formats.elements import OF_NODES, Edge, Node, records_of
from sipsim.streams.formats.text import Text
from sipsim.streams.records import EdgeRecords, Request


def read(text: Text, request: Request) -> EdgeRecords:
    reader = _Reader(text)
    try:
        reader.parser.Parse(text.data[reader.begin :], True)
    except expat.ExpatError as error:
        line = error.lineno + text.line_at(reader.begin) - 1
        raise text.error(f"not valid XML: {expat.ErrorString(error.code)}", line) from None
    if reader.directed is None:
        raise text.error("there is no <graph>")
    return records_of(text, reader.nodes, reader.edges, reader.directed, request, reader.defaults["edge"])


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text, self.begin = text, text.data.find(b"<") if text.data[:1].isspace() else 0
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []
        self.directed: bool | None = None
        self._names: dict[str, str] = {}  # of the attribute with each key
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._open: list[tuple[str, dict[str, str], dict[str, str]]] = [("", {}, {})]  # tag, attributes, data
        self._characters: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters.append
        self.parser.EntityDeclHandler = lambda *_: self._refuse("entities may not be declared")

    def _refuse(self, cause: str) -> NoReturn:
        raise self.text.error(cause, self.text.line_at(self.begin + self.parser.CurrentByteIndex))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, offset = name.rpartition(":")[2].lower(), self.begin + self.parser.CurrentByteIndex
        parent, around, _ = self._open[-1]
        data: dict[str, str] = {}
        if not parent and tag != "graphml":
            self._refuse(f"expected GraphML, got <{name}>")
        if parent in ("data", "default", "foreign"):
            tag = "foreign"  # such as the drawing that yEd keeps
        elif tag == "hyperedge":
            self._refuse("hyperedges cannot be used")
        elif tag == "locator":
            self._refuse("a <locator> leaves this part to another file, which is not read")
        elif tag == "key":
            self._names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif tag == "graph" and parent == "graphml":
            if self.directed is not None:
                self._refuse("the file holds more than one graph")
            self.directed = _directed(attributes)
        elif tag == "node":
            data |= {name: self.defaults[tag][name] for name in OF_NODES if name in self.defaults[tag]}
            self.nodes.append(Node(offset, attributes.get("id"), data))
        elif tag == "edge":
            directed = attributes.get("directed", str(_directed(around))).lower() in ("true", "1")
            self.edges.append(
                Edge(offset, attributes.get("source"), attributes.get("target"), directed, data)
            )
        self._open.append((tag, attributes, data))
        self._characters.clear()

    def _end(self, name: str) -> None:
        tag, attributes, _ = self._open.pop()
        parent, around, data = self._open[-1]
        value = "".join(self._characters).strip()
        self._characters.clear()
        if tag == "data" and value:
            data[self._names.get(attributes.get("key", ""), attributes.get("key", ""))] = value
        elif tag == "default" and parent == "key" and value:
            for kind, defaults in self.defaults.items():
                if around.get("for", "all") in (kind, "all"):
                    defaults[self._names[around.get("id", "")]] = value


def _directed(graph: dict[str, str]) -> bool:
    return graph.get("edgedefault", "").lower() == "directed"
