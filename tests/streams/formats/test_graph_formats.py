import io
import itertools
import json
import math

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from sipsim.streams import Formulas, Graphs, Matrices, Vectors

WEIGHTED = Graphs(weighted=True)
MARKET = "%%MatrixMarket matrix coordinate {}\n"
GRAPHML = '<graphml><graph edgedefault="undirected"><node id="a"/><node id="b"/>\n{}</graph></graphml>'
TSP = "NAME : t\nTYPE : TSP\nDIMENSION : {}\nEDGE_WEIGHT_TYPE : {}\n"


@st.composite
def graphs(draw, directed=False):
    n = draw(st.integers(2, 7))
    pairs = list((itertools.permutations if directed else itertools.combinations)(range(1, n + 1), 2))
    graph = nx.empty_graph(range(1, n + 1), nx.DiGraph if directed else nx.Graph)
    for pair in draw(st.lists(st.sampled_from(pairs), min_size=1, unique=True)):
        graph.add_edge(*pair, weight=draw(st.integers(1, 10**6)))
    return graph


def market(graph):
    file = io.BytesIO()
    symmetry = "general" if graph.is_directed() else "symmetric"
    scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph), symmetry=symmetry)
    return file.getvalue().decode()


def dimacs(graph):
    kind, letter = ("sp", "a") if graph.is_directed() else ("edge", "e")
    lines = [f"{letter} {u} {v} {w}" for u, v, w in graph.edges(data="weight")]
    return "\n".join(["c a comment", f"p {kind} {len(graph)} {len(lines)}", *lines])


def metis(graph):
    lines = [" ".join(f"{v} {edge['weight']}" for v, edge in graph[u].items()) for u in graph]
    return "\n".join(["% a comment", f"{len(graph)} {graph.size()} 001", *lines]) + "\n"


WRITERS = {
    "gml": (lambda graph: "\n".join(nx.generate_gml(graph)), {"names": "label"}),
    "graphml": (lambda graph: "\n".join(nx.generate_graphml(graph)), {}),
    "gexf": (lambda graph: "\n".join(nx.generate_gexf(graph)), {}),
    "node-link": (lambda graph: json.dumps(nx.node_link_data(graph)), {}),
    "pajek": (lambda graph: "\n".join(nx.generate_pajek(nx.relabel_nodes(graph, str))), {}),
    "matrix-market": (market, {}),
    "dimacs": (dimacs, {}),
    "metis": (metis, {}),
}


@pytest.mark.parametrize("name", WRITERS)
@given(graph=graphs() | graphs(directed=True))
def test_a_written_graph_is_recognised_and_read_back(files, name, graph):
    graph = graph.to_undirected() if name == "metis" else graph
    write, keys = WRITERS[name]
    read = files.load(write(graph), Graphs(weighted=True, direction="either"), "unnamed", **keys)
    assert (read.n, read.directed) == (len(graph), graph.is_directed())
    assert files.listed(read) == sorted(graph.edges(data="weight"))


SAMPLES = [
    *(write(nx.Graph([(1, 2, {"weight": 3}), (2, 3, {"weight": 4})])) for write, _ in WRITERS.values()),
    TSP.format(2, "EUC_2D") + "NODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n",
    TSP.format(2, "EXPLICIT") + "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n",
    "TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n-1\n",
    "*Vertices 3 1\n*Matrix\n1 2\n*Arcslist\n1 2 3\n",
    "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1.0\n",
    "p max 2 1\nn 1 s\nn 2 t\na 1 2 3\n",
    "p cnf 2 2\n1 -2 0\n2 0\n",
    'Title\nfrom,to,weight,type\n"a",b,1,directed\nb,c,2,undirected\n',
    "% bip positive\n1 1 2\n1 2 1\n",
    ",0,1\n0,1,2\n1,2,3\n",
    '"a" "b"\n"1" 2 3\n"2" 3 4\n',
    "a,b,{'weight': 2}\nb,c,{}\n",
    "node1,node2,start,end,op,directed\n1,2,5,6,add,1\n2,1,7,8,remove,0\n",
    "# Nodes: 3 Edges: 2\n1 2\n2 3\n",
    "p ocr 1 1 1\n1 2\n",
    ">>sparse6<<:Fa@x^\n",
    "index delta\n0 1\n4 -2\n",
]
DAMAGE = [
    "",
    "\n",
    " ",
    "0",
    "-1",
    "9" * 30,
    "1e999",
    "x",
    '"',
    "[",
    "]",
    "<",
    ",",
    ";",
    "*",
    "#",
    "%",
    "é",
    ".",
]


@settings(max_examples=300)
@given(
    st.sampled_from(SAMPLES),
    st.lists(
        st.tuples(st.integers(0, 10**4), st.integers(0, 12), st.sampled_from(DAMAGE)), min_size=1, max_size=3
    ),
)
def test_a_damaged_file_is_read_or_refused_with_a_message(files, text, edits):
    for place, length, insertion in edits:
        place %= len(text) + 1
        text = text[:place] + insertion + text[place + length :]
    for kind in (Graphs(), WEIGHTED, Matrices(), Vectors(), Formulas()):
        try:
            outcome = files.load(text, kind).sizes
        except InputError as error:
            outcome = error.cause
        assert outcome


def test_matrix_market_mirrors_only_symmetric_files(files):
    entries = "3 3 2\n2 1\n3 2\n"
    for symmetry, arcs in (("general", 2), ("symmetric", 4)):
        text = MARKET.format(f"pattern {symmetry}") + entries
        assert files.load(text, Graphs(direction="arcs")).sizes.edges == arcs
        assert files.load(text, Graphs(direction="either"), directed=True).sizes.edges == arcs
        assert files.load(text, Matrices()).sizes.nonzeros == arcs


def test_a_rectangular_matrix_joins_rows_to_columns(files):
    assert files.edges(MARKET.format("complex general") + "1 2 1\n1 2 0.5 0.5\n") == [("L1", "R2")]


def test_declared_vertices_are_kept(files):
    graph = files.load("p edge 3 1\ne 1 2\n")
    assert (graph.n, nx.number_connected_components(graph.to_networkx())) == (3, 2)


def test_dimacs_terminals_and_sides(files):
    flow = files.load(
        "P MAX 3 2\nN 3 T\nN 2 S\nA 2 3 4\nA 2 3 5\n", Graphs(weighted=True, direction="arcs", repeats="add")
    )
    assert (flow.source, flow.target, files.listed(flow)) == (1, 2, [(2, 3, 9)])
    jobs = files.load("p asn 4 1\nn 4\nn 2\na 2 3 7\n", Graphs(sides=True))
    assert list(jobs.names[: jobs.left]) == [2, 4]


def test_a_repeated_gml_edge_is_merged_with_a_note(files):
    edge = "edge [ source 1 target 2 ]"
    assert files.edges(f"graph [ node [ id 1 ] node [ id 2 ] {edge} {edge} ]") == [(1, 2)]
    assert files.noted("Repeated edges were merged (1)")


def test_gml_names_comments_and_nested_lists(files):
    text = """# a comment
    graph [ edge [ source 7 target 8 value 2.0 graphics [ source 9 ] ]
      node [ id 7 label "Zo&#235; [#1]" ] node [ id 8 label "René" graphics [ id 3 ] ] ]"""
    assert files.edges(text, weighted=True) == [(7, 8, 2)]
    assert files.edges(text, names="label") == [("René", "Zoë [#1]")]
    assert files.edges('graph [ node [ label "a" ] node [ label "b" ] edge [ source "a" target "b" ] ]') == [
        ("a", "b")
    ]


def test_graphml_defaults_nesting_and_mixed_directions(files):
    text = """<?xml version="1.0" encoding="ISO-8859-1"?><graphml>
    <key id="d0" for="edge" attr.name="Weight"><default>4</default></key>
    <graph edgedefault="undirected"><node id="é"><graph><node id="b"/></graph>
    <data key="x"><node id="z"/></data></node>
    <node id="c"/><edge source="é" target="b"/>
    <edge source="c" target="b" directed="true"><data key="d0">2</data></edge>
    </graph></graphml>"""
    assert files.edges(text.encode("latin-1"), weighted=True) == [("b", "é", 4), ("c", "b", 2), ("é", "b", 4)]


def test_pajek_sections(files):
    text = '*Network n\n*Vertices 4\n1 "a b" 0.1 0.2\n*Arcs :1 "r"\n1 2 5 c Blue\n*Edges\n2 3 c Red\n*Arcslist\n4 1 2\n'
    assert files.edges(text + "*Partition p\n*Vertices 4\n1\n", weighted=True) == [
        (1, 2, 5), (2, 3, 1), (3, 2, 1), (4, 1, 1), (4, 2, 1),
    ]  # fmt: skip
    assert ("a b", "2") in files.edges(text, names="label")
    assert files.edges("*vertices 3 1\n*matrix\n0 4\n", weighted=True) == [(1, 3, 4)]


def test_metis_vertex_weights_and_isolated_vertices(files):
    assert files.edges("3 1 111 2\n9 8 8 3 5\n9 8 8\n9 8 8 1 5\n", "g.graph", weighted=True) == [(1, 3, 5)]
    assert files.edges("4 1\n\n3\n% a comment\n2\n", "g.graph") == [(2, 3)]


@given(st.integers(2, 6), st.sampled_from(["UPPER", "LOWER"]), st.booleans(), st.sampled_from(["ROW", "COL"]))
def test_every_tsplib_triangle(files, n, half, diagonal, by):
    cells = [(i, j) if by == "ROW" else (j, i) for i in range(1, n + 1) for j in range(1, n + 1)]
    cells = [(i, j) for i, j in cells if (diagonal if i == j else (i < j) == (half == "UPPER"))]
    weights = " ".join(f"{min(cell)}{max(cell)}" + "\n" * (k % 4 == 0) for k, cell in enumerate(cells))
    text = f"EDGE_WEIGHT_FORMAT: {half}{'_DIAG' * diagonal}_{by}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    text += "DISPLAY_DATA_SECTION\n1 0 0\n"
    expected = [(i, j, 10 * i + j) for i, j in itertools.combinations(range(1, n + 1), 2)]
    assert files.edges(TSP.format(n, "EXPLICIT") + text, weighted=True) == expected


def test_a_full_tsplib_matrix_may_be_directed(files):
    text = TSP.format(2, "EXPLICIT") + "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n-1 3\n{} -1\n"
    assert files.edges(text.format(3), weighted=True) == [(1, 2, 3)]
    assert files.edges(text.format(4), weighted=True) == [(1, 2, 3), (2, 1, 4)]
    assert "not symmetric" in files.refusal(text.format(4), Graphs(weighted=True, metric=True))


def _att(*d):
    r = math.sqrt((d[0] ** 2 + d[1] ** 2) / 10)
    return int(r + 0.5) + (int(r + 0.5) < r)


DISTANCES = {
    "EUC": lambda *d: int(math.sqrt(sum(x * x for x in d)) + 0.5),
    "MAN": lambda *d: int(sum(d) + 0.5),
    "MAX": lambda *d: max(int(x + 0.5) for x in d),
    "CEI": lambda *d: math.ceil(math.sqrt(sum(x * x for x in d))),
    "ATT": _att,
}


@pytest.mark.parametrize(
    "name", ["EUC_2D", "EUC_3D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "CEIL_2D", "ATT"]
)
def test_tsplib_distances(files, name):
    points = np.random.default_rng(1).integers(-60, 60, (12, 3 if "3" in name else 2)) / 2
    lines = [f"{i + 1} " + " ".join(f"{x:e}" for x in point) for i, point in enumerate(points)]
    text = TSP.format(12, name) + "NODE_COORD_SECTION\n" + "\n".join(reversed(lines))
    for u, v, weight in files.edges(text.lower(), weighted=True):
        assert weight == DISTANCES[name[:3]](*np.abs(points[u - 1] - points[v - 1]))


@pytest.mark.parametrize(("name", "lengths"), [("XRAY1", [2000, 300, 2300]), ("XRAY2", [1600, 200, 2000])])
def test_a_diffractometer_waits_for_its_slowest_motor(files, name, lengths):
    """From node 1, phi turns 20 degrees through 0, chi turns 3, and two-theta 23."""
    text = TSP.format(4, name) + "NODE_COORD_SECTION\n1 350 0 0\n2 10 1 1\n3 351 3 0\n4 350 1 -23\n"
    assert [weight for u, _, weight in files.edges(text, weighted=True) if u == 1] == lengths


def test_a_tsplib_graph_need_not_be_complete(files):
    text = TSP.format(3, "EUC_2D") + "EDGE_DATA_FORMAT: EDGE_LIST\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n"
    assert files.edges(text + "EDGE_DATA_SECTION\n3 1\n2 3\n-1\n", weighted=True) == [(1, 3, 5), (2, 3, 4)]


@pytest.mark.parametrize("above", ["", "% a comment\n", "A title\n"])
def test_matrix_market_as_scipy_writes_unsigned_integers(files, above):
    text = above + MARKET.format("unsigned-integer symmetric") + "3 3 1\n2 1 4\n"
    graph = files.load(text, WEIGHTED)
    assert (graph.n, files.listed(graph), files.noted("above line 2")) == (3, [(1, 2, 4)], bool(above))


def test_a_pajek_project_with_relations_and_times(files):
    text = (
        "*Partition p\n*Vertices 1\n1\n*Network n\n*Description d\n*Vertices 3\n*Edges\n2: 1 2 5\n2 3 [1-4]\n"
    )
    assert files.edges(text, weighted=True) == [(1, 2, 5), (2, 3, 1)]


@pytest.mark.parametrize("generate", [nx.generate_gml, nx.generate_pajek])
def test_labels_that_are_the_ids_of_other_vertices_are_noted(files, generate):
    text = "\n".join(generate(nx.path_graph(["2", "0", "1"])))
    files.load(text)
    assert files.noted("`names: label`")
    assert files.edges(text, names="id") != files.edges(text, names="label")
    assert not files.notes


def test_half_of_the_declared_dimacs_edges_are_noted(files):
    assert files.edges("p edge 3 2\ne 1 2\n") == [(1, 2)]
    assert files.noted("Line 1 declares twice")


def test_geographic_coordinates_are_degrees_and_minutes(files):
    text = TSP.format(2, "GEO") + "NODE_COORD_SECTION\n1 0 -0.45\n2 0 0.45\n"
    assert files.edges(text, weighted=True) == [(1, 2, int(6378.388 * math.radians(1.5)) + 1)]


@pytest.mark.parametrize(
    ("layout", "data"), [("EDGE_LIST", "1 2\n1 3\n-1"), ("ADJ_LIST", "1 2\n3 -1\n2 -1\n-1")]
)
def test_tsplib_edge_lists(files, layout, data):
    assert files.edges(
        f"TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: {layout}\nEDGE_DATA_SECTION\n{data}\nEOF"
    ) == [(1, 2), (1, 3)]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g", "p sp 2 3\na 1 2 1\n", "g:1: 3 edges are declared, but the file has 1"),
        ("g", "p edge 2 1\ne 0 1\n", "g:2: the vertex: expected at least 1"),
        ("g", "p sp 2 1\na 1 2\n", "g:2: expected `a U V WEIGHT`"),
        ("g", "p max 2 0\nn 1 s\nn 2 s\n", "g:3: expected one line"),
        ("g", "p cnf 2 1\n1 2 0\n", "g:1: this problem reads a graph"),
        ("g.graph", "3 1\n2\n3\n\n", "g.graph:2: not symmetric"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", "g.graph:2: not symmetric"),
        ("g.graph", "2 5\n2\n1\n", "g.graph:1: 5 edges are declared"),
        ("g", MARKET.format("real general") + "2 2 2\n1 2 1\n", "g:2: 2 entries are declared"),
        ("g", MARKET.format("real general") + "2 2 1\n3 2 1\n", "g:3: the row: expected at most 2"),
        (
            "g",
            MARKET.format("real symmetric") + "2 2 2\n2 1 1\n1 2 1\n",
            "g:4: a symmetric file lists each pair once",
        ),
        ("g", MARKET.format("complex general") + "2 2 1\n1 2 1 1\n", "complex entries"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "g:3: there is no node '2'"),
        ("g", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "g:3: the node '1' is given twice"),
        ("g", "graph [\nnode [ id 1 ]\nnode [", "g:3: this list is never closed"),
        ("g", "graph [ node [ id 1 ] edge [ source 1 target 1 km 3 ] ]", "set `weight` to 'km'"),
        (
            "g",
            GRAPHML.format('<edge source="a" target="b"><data key="weight">0.5</data></edge>'),
            "g:2: the weight 0.5",
        ),
        ("g", GRAPHML.format("<hyperedge/>"), "g:2: hyperedges"),
        ("g", "graph [ node [ id 1 ]\nedge [ source 1 target 1 cost 2 cost 3 ] ]", "g:2: expected a number"),
        ("g", GRAPHML.format("<locator/>"), "g:2: a <locator>"),
        ("g", GRAPHML.format("<edge>"), "g:2: not valid XML"),
        ("g", '<!DOCTYPE g [<!ENTITY a "aa">]><graphml/>', "entities may not be declared"),
        ("g", "*Vertices 2\n*Edges\n1 3\n", "g:3: the vertex: expected at most 2"),
        ("g", TSP.format(3, "EUC_2D") + "NODE_COORD_SECTION\n1 0 0\n", "g:3: 3 nodes are declared"),
        ("g", TSP.format(3, "SPECIAL"), "g:4: EDGE_WEIGHT_TYPE is 'SPECIAL'"),
    ],
)
def test_faults_are_named(files, name, text, message):
    assert message in files.refusal(text, WEIGHTED, name)


@pytest.mark.parametrize("size", [10**12, 10**8])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g", "p edge {0} 0"),
        ("g", "*Vertices {0}"),
        ("g.graph", "{0} 0"),
        ("g", MARKET.format("pattern general") + "{0} {0} 0"),
        ("g", "%%MatrixMarket matrix array real symmetric\n{0} {0}"),
        ("g", TSP.format("{0}", "EUC_2D")),
    ],
)
def test_a_short_file_cannot_declare_a_huge_graph(files, name, text, size):
    assert "past the limit" in files.refusal(text.format(size), name=name)
