"""Which format a file is in: the one that the user says, that its contents show, or that its name suggests."""

import re
from collections.abc import Callable

from sipsim.options import Options, choice
from sipsim.streams.formats import dimacs, edges, gml, graphml, matrices, metis, pajek, tsplib
from sipsim.streams.formats.text import Text
from sipsim.streams.records import EdgeRecords, Request

GRAPH_READERS: dict[str, Callable[[Text, Request], EdgeRecords]] = {
    "edges": edges.read,
    "adjacency": edges.read_adjacency,
    "matrix": matrices.read_dense_graph,
    "matrix-market": matrices.read_market_graph,
    "gml": gml.read,
    "graphml": graphml.read,
    "pajek": pajek.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
    "tsplib": tsplib.read,
}
_ALIASES = {
    **dict.fromkeys(("edgelist", "edge-list", "snap", "konect", "csv", "tsv"), "edges"),
    **dict.fromkeys(("dimacs-edge", "dimacs-sp", "dimacs-max", "dimacs-asn"), "dimacs"),
    "mtx": "matrix-market",
}
_SIGNATURES = {
    "matrix-market": rb"\A\s*%+[ \t]*matrixmarket\s|^%%matrixmarket\s",
    "graphml": rb"\A\s*<(\?xml|!--|!doctype|(\w+:)?graphml|gexf)",
    "gml": rb'^[ \t]*(creator[ \t]+"[^"\n]*"[ \t]*)?graph\s*\[',
    "pajek": rb"^[ \t]*\*vertices[ \t]+\d",
    "dimacs": rb"^[ \t]*p[ \t]+[a-z]{2,5}[ \t]+\d+[ \t]+\d+[ \t]*$",
    "tsplib": rb"^[ \t]*(dimension[ \t]*:[ \t]*\d|edge_weight_type\b)",
}
_EXTENSIONS = {
    **dict.fromkeys((".mtx", ".mm"), "matrix-market"),
    **dict.fromkeys((".graph", ".metis"), "metis"),
    **dict.fromkeys((".gr", ".col", ".clq", ".max", ".asn", ".dimacs"), "dimacs"),
    **dict.fromkeys((".tsp", ".atsp", ".hcp", ".vrp"), "tsplib"),
    **dict.fromkeys((".net", ".paj"), "pajek"),
    ".gml": "gml",
    ".graphml": "graphml",
    ".adjlist": "adjacency",
}
_FOREIGN = {
    rb"^[ \t]*(strict +)?(di)?graph\b[^\n\[{]{0,80}\n?\{": "Graphviz DOT",
    rb'\A\s*(\{\s*"|\[\s*[\[{"])': "JSON",
    rb"^ROWS[ \t]*\n\s*[NELG][ \t]": "a linear program",
    rb"^protocol:[ \t]": "a scenario",
    rb"\A\s*(dl[ ,\n]\s*n\s*=|nodedef>)": "UCINET DL or GDF",
}
_HEAD = 2**18  # bytes in which a signature is looked for


def format_of(text: Text, spec: Options, *tables: str) -> str | None:
    """One of GRAPH_READERS, or of the caller's own kinds of table; None for a table that does not say."""
    if given := spec.take("format", choice(*dict.fromkeys([*tables, *GRAPH_READERS, *_ALIASES])), None):
        return given if given in tables else _ALIASES.get(given, given)
    head = text.data[:_HEAD]
    for name, signature in _SIGNATURES.items():
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            return name
    for signature, what in _FOREIGN.items():
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            raise text.error(f"this looks like {what}, which this problem does not read")
    return _EXTENSIONS.get(text.suffix)


def read_graph(text: Text, request: Request, name: str | None) -> EdgeRecords:
    if name is None and metis.fits(text):
        name = "metis"
        request.notes.append("The file was read as METIS; `format: edges` reads it as a list of edges.")
    with text.locating():
        return GRAPH_READERS[name or "edges"](text, request)
