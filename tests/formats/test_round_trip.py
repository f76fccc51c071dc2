"""What is written reads back the same, and agrees with other libraries' readers and writers."""

import csv
import tempfile
from pathlib import Path

import igraph
import networkx as nx
import pytest
import scipy.io
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from ilpiso import Graph, InputError, read_graph, read_graphs, write_graph
from ilpiso.formats import FORMATS, registry
from tests.formats.support import content
from tests.oracle import parse_graph

pytestmark = pytest.mark.filterwarnings("ignore::ilpiso.formats.ReadingWarning")

AWKWARD = [
    "007",
    "NA",
    "1e3",
    "0",
    "1",
    "source",
    "target",
    "node1",
    "a b",
    "=1+1",
    "'=x",
    "-",
    "p",
    "é",
    "頂点",
]
TEXTS = st.sampled_from(AWKWARD) | st.text("ab ,;|>#%\"'\t{}<&=-/\\", min_size=1, max_size=4)
DETECTED = [name for name in registry.WRITTEN if "lad" not in name]


@st.composite
def graphs(draw, format):
    """A graph with no more than the format holds."""
    holds = FORMATS[format].holds
    first = int(format in ("dimacs", "mtx"))
    names = draw(st.lists(TEXTS, unique=True, min_size=1, max_size=6))
    vertex = st.integers(0, len(names) - 1)
    directed = format in ("directed-lad", "arg", "digraph6") or (
        registry.DIRECTION in holds and draw(st.booleans())
    )
    pairs = draw(st.sets(st.tuples(vertex, vertex), max_size=10))
    pairs = [(u, v) for u, v in sorted(pairs) if (directed or u <= v) and (u != v or registry.LOOPS in holds)]
    if registry.ISOLATED not in holds:
        pairs += [(v, v) for v in range(len(names)) if not any(v in pair for pair in pairs)]
    if registry.PARALLEL in holds and pairs:
        pairs += draw(st.lists(st.sampled_from(pairs), max_size=2))
    label = st.integers(-3, 10**12)
    if "lad" not in format and format != "tve":
        label |= st.none() | st.just(2.5) | TEXTS.filter(lambda text: text not in ("0", "1"))

    def labels(feature, size):
        required = "lad" in format or (format, feature) == ("tve", registry.VERTEX_LABELS)
        wanted = feature in holds and (required or draw(st.booleans()))
        return draw(st.lists(label, min_size=size, max_size=size)) if wanted else None

    return Graph.from_edges(
        names if registry.NAMES in holds else range(first, first + len(names)),
        [u for u, _ in pairs],
        [v for _, v in pairs],
        directed=directed,
        vertex_labels=labels(registry.VERTEX_LABELS, len(names)),
        edge_labels=labels(registry.EDGE_LABELS, len(pairs)),
        multigraph=True,
    )


@pytest.mark.parametrize("format", registry.WRITTEN)
@settings(
    derandomize=True,
    max_examples=30,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
    database=None,
    phases=[Phase.generate],
)
@given(data=st.data())
def test_a_graph_reads_back_as_it_was_written(format, data):
    graph = data.draw(graphs(format))
    options = {"third_column": "label"} if format in ("edgelist", "snap") else {}
    if graph.directed and ("lad" in format or graph.is_symmetric):
        options["directed"] = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph")
        write_graph(graph, path, format)
        assert content(read_graph(path, format, **options)) == content(graph)
        if format in DETECTED:
            assert content(read_graph(path, **options)) == content(graph)


@pytest.mark.parametrize("format", registry.WRITTEN)
def test_the_empty_graph_reads_back(format, tmp_path):
    write_graph(nx.Graph(), tmp_path / "graph", format)
    assert len(read_graph(tmp_path / "graph", format)) == 0


@pytest.mark.parametrize("name", ["g.LAD.GZ", "g.g6.bz2", "g.graphml.xz"])
def test_the_suffix_gives_the_format_and_the_compression(name, tmp_path):
    write_graph(nx.petersen_graph(), tmp_path / name)
    assert (tmp_path / name).read_bytes()[:2] in (b"\x1f\x8b", b"BZ", b"\xfd7")
    assert content(read_graph((tmp_path / name).rename(tmp_path / "plain"))) == content(nx.petersen_graph())


@pytest.mark.parametrize(
    ("format", "write", "read"),
    [
        ("graph6", nx.write_graph6, nx.read_graph6),
        ("sparse6", nx.write_sparse6, nx.read_sparse6),
        ("graphml", nx.write_graphml, nx.read_graphml),
        ("gml", nx.write_gml, nx.read_gml),
        ("edgelist", nx.write_edgelist, nx.read_edgelist),
    ],
)
def test_networkx_agrees_in_both_directions(format, write, read, tmp_path):
    graph = nx.gnp_random_graph(70, 0.2, seed=1)
    write(graph, tmp_path / "theirs")
    write_graph(graph, tmp_path / "ours", format)
    assert content(read_graph(tmp_path / "theirs")) == content(read(tmp_path / "ours")) == content(graph)


def test_scipy_agrees_in_both_directions(tmp_path):
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.3, seed=1, directed=True), lambda v: v + 1)
    matrix = nx.to_scipy_sparse_array(graph)
    for stored in (matrix, matrix.toarray()):
        scipy.io.mmwrite(tmp_path / "theirs.mtx", stored)
        assert content(read_graph(tmp_path / "theirs.mtx")) == content(graph)
    write_graph(graph, tmp_path / "ours.mtx")
    assert (scipy.io.mmread(tmp_path / "ours.mtx").toarray() == matrix.toarray()).all()


def test_igraph_reads_our_arg_file(tmp_path):
    graph = nx.gnp_random_graph(300, 0.01, seed=1, directed=True)
    write_graph(graph, tmp_path / "g.arg")
    assert set(igraph.Graph.Read_GraphDB(str(tmp_path / "g.arg"), directed=True).get_edgelist()) == set(
        graph.edges
    )


def test_each_graph6_line_is_a_graph(file):
    path = file(">>graph6<<Bw\n\n:Bd\n&AO\n")
    assert [(len(g), g.edge_count, g.directed) for g in read_graphs(path)] == [
        (3, 3, False),
        (3, 2, False),
        (2, 1, True),
    ]
    with pytest.raises(InputError, match="several graphs"):
        read_graph(path)


@pytest.mark.parametrize(
    ("graph", "format", "loss"),
    [
        ("a:C a-b", "lad", "vertex labels"),
        ("a-b:x", "dimacs", "edge labels"),
        ("a>b", "sparse6", "direction"),
        ("a-a a-b", "graph6", "loops"),
        ("a-b c", "edgelist", "isolated vertices"),
        ("a:C b:O a-b", "vertex-labelled-lad", "whole number"),
    ],
)
def test_a_loss_is_refused_until_it_is_allowed(graph, format, loss, file):
    graph, path = parse_graph(graph, ">" in graph), file("precious")
    with pytest.raises(InputError, match=f"{loss}.*--lossy"):
        write_graph(graph, path, format)
    assert path.read_text() == "precious"
    assert loss in write_graph(graph, path, format, lossy=True)[0]
    assert read_graph(path, format).edge_count == 1


@pytest.mark.parametrize(
    "graph",
    [
        Graph.from_edges(["a b", "c"], [], [], vertex_labels=[None, "C"]),
        Graph.from_edges(["source", "a"], [0], [1], vertex_labels=["target", None]),
        Graph.from_edges(["node1", "node2", "a"], [0, 2], [1, 2]),
    ],
)
def test_declared_vertices_are_not_taken_for_a_title_or_a_header(graph, tmp_path):
    write_graph(graph, tmp_path / "graph", "glasgow")
    assert content(read_graph(tmp_path / "graph")) == content(graph)


@pytest.mark.parametrize("format", ["csv", "graphml"])
def test_a_name_that_would_change_is_refused(format, tmp_path):
    graph = nx.Graph([("a\rb", "c")])
    with pytest.raises(InputError, match="write gml"):
        write_graph(graph, tmp_path / "graph", format)
    write_graph(graph, tmp_path / "graph", "gml")
    assert content(read_graph(tmp_path / "graph")) == content(graph)


@pytest.mark.parametrize("format", ["csv", "glasgow", "edgelist", "graphml", "gml"])
@pytest.mark.parametrize("labels", [["", "a"], [1, "1"]])
def test_a_label_that_would_match_more_is_refused(labels, format, tmp_path):
    with pytest.raises(InputError, match=r"edge labels \(one is empty, or two are alike"):
        write_graph(Graph.from_edges("abc", [0, 1], [1, 2], edge_labels=labels), tmp_path / "graph", format)


def test_no_cell_of_a_csv_file_is_a_formula(tmp_path):
    write_graph(nx.Graph([("=cmd()", "@a", {"label": "+x"}), ("-1+1", " =b")]), tmp_path / "g.csv")
    cells = [cell for row in csv.reader((tmp_path / "g.csv").read_text().splitlines()) for cell in row]
    assert sum(cell.startswith("'") for cell in cells) == 5
