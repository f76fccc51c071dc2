"""Attributes and parallel edges come through reading and writing."""

import pickle

import networkx as nx
import pytest

from ilpiso import InputError, read_graph, write_graph
from ilpiso.formats import registry
from tests.formats.support import content, described

pytestmark = pytest.mark.filterwarnings("error::ilpiso.formats.ReadingWarning")

ATOMS = """<gxl><graph edgemode="undirected">
<node id="a"><attr name="chem"><string>C </string></attr><attr name="charge"><int>0</int></attr>
<attr name="x"><float>1e-3</float></attr><attr name="ring"><bool>true</bool></attr>
<attr name="at"><tup><Integer>1</Integer><double>2</double></tup></attr></node>
<node id="b"><attr name="chem"><string>O</string></attr><attr name="charge"><int>-1</int></attr></node>
<edge from="a" to="b"><attr name="valence"><int>2</int></attr></edge>
</graph></gxl>"""


def test_attributes_have_the_types_that_the_file_gives(file):
    graph = read_graph(file(ATOMS))
    assert repr(graph.vertex_data[0]) == repr(
        {"chem": "C", "charge": 0, "x": 0.001, "ring": True, "at": (1, 2.0)}
    )
    assert (graph.vertex_data[1], graph.edge_data[0]) == ({"chem": "O", "charge": -1}, {"valence": 2})
    assert not graph.labels


@pytest.mark.parametrize(
    ("text", "options", "record"),
    [
        ("a b 2.5\n", {"third_column": "weight"}, {"weight": 2.5}),
        ("a b 2 1700\nb c 1 1800\n", {"edge_label": None}, {"weight": 2, "column4": 1700}),
        ("a b 2\n", {"edge_label": "weight"}, {"label": 2}),
        ("from;to;Cost;label\na;b;1,5;red\nb;c;;red\n", {}, {"Cost": 1.5, "label": "red"}),
        ("from,to,weight,colour\na,b,,red\nb,c,2,red\n", {}, {"colour": "red", "label": "red"}),
        ("0 1 {'weight': 2, 'since': (1, 2)}\n1 2 {}\n", {}, {"weight": 2, "since": (1, 2)}),
        ("0,1,{'weight': 2, 'label': 'x'}\n", {}, {"weight": 2, "label": "x"}),
        ("p edge 2 1\ne 1 2 5\n", {"third_column": "weight"}, {"weight": 5}),
        ("2 1 1\n2 7\n1 7\n\n", {"format": "metis"}, {"weight": 7}),
        (",a,b\na,0,0.5\nb,0.5,0\n", {"third_column": "weight"}, {"weight": 0.5}),
        ('*Vertices 2\n*Arcs\n1 2 3 c Red l "x y"\n', {}, {"weight": 3, "c": "Red", "label": "x y"}),
    ],
)
def test_the_values_on_an_edge_are_its_attributes(text, options, record, file):
    graph = read_graph(file(text), **options)
    assert pickle.loads(pickle.dumps(graph)).edge_data[0] == graph.edge_data[0] == record


def test_the_values_on_vertices_are_their_attributes(file):
    assert read_graph(file("p edge 2 0\nv 2 9\n"), third_column="weight").vertex_data.column("weight") == [
        None,
        9,
    ]
    assert read_graph(file("2 1 110 2\n1 2 3 2\n4 5 6 1\n")).vertex_data[1] == {"size": 4, "weight": (5, 6)}
    assert read_graph(file("% bip unweighted\n1 1\n")).vertex_data.column("bipartite") == [0, 1]


@pytest.mark.parametrize("names", [["chem", "charge"], "chem,charge"])
def test_several_attributes_make_one_label(names, file):
    assert read_graph(file(ATOMS), vertex_label=names).labels == (("C", 0), ("O", -1))


def test_several_columns_make_one_label(file):
    assert read_graph(file("from,to,Kind,year\na,b,x,1\n"), edge_label=["kind", "year"]).labels == (("x", 1),)
    assert read_graph(file("a b {'kind': 'x', 'year': 1}\n"), edge_label=["kind", "year"]).labels == (
        ("x", 1),
    )


@pytest.mark.parametrize(
    ("text", "options", "graph"),
    [
        ("% bip unweighted\n1 1\n", {"vertex_label": "bipartite"}, "L1:0 R1:1 L1-R1"),
        ("2 1 110\n1 2 2\n4 5 1\n", {"vertex_label": "size", "format": "metis"}, "1:1 2:4 1-2"),
        ("a b 2 17\n", {"edge_label": "column4", "third_column": "weight"}, "a-b:17"),
        ("from,to,label,kind\na,,x,y\na,b,z,\n", {"vertex_label": "kind"}, "a:y a-b:z"),
    ],
)
def test_any_attribute_of_a_file_may_be_the_label(text, options, graph, file):
    assert content(read_graph(file(text), **options)) == described(graph)


@pytest.mark.parametrize(
    ("text", "options", "graph"),
    [
        ("from,to,label,weight\na,,C,\na,b,x,2\n", {"edge_label": "weight"}, "a:C a-b:2"),
        ("a,,C\na,b,2\n", {"third_column": "weight"}, "a:C a-b"),
    ],
)
def test_the_choice_of_edge_labels_leaves_the_vertex_labels(text, options, graph, file):
    assert content(read_graph(file(text), **options)) == described(graph)


@pytest.mark.parametrize("options", [{}, {"directed": False, "multigraph": True}])
@pytest.mark.parametrize(
    "text", [",1,2\n1,0,1\n2,1,0\n", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 1\n"]
)
def test_weights_that_are_all_1_are_labels_on_request(text, options, file):
    assert content(read_graph(file(text), edge_label="weight", **options)) == described("1-2:1")


def test_one_misspelt_attribute_among_several_is_named(file):
    with pytest.raises(InputError, match="'carge'; there are chem, charge"):
        read_graph(file(ATOMS), vertex_label=["chem", "carge"])


@pytest.mark.parametrize(
    ("text", "options", "graph"),
    [
        ("a,b\nb,a\na,b\n", {}, "a-b"),
        ("a,b\nb,a\n", {"multigraph": True}, "a-b a-b"),
        ("a,b,x\na,b,y\nb,a,x\n", {}, "a-b:x a-b:y"),
        ("a>b\nb>a\na>b\n", {"multigraph": True, "directed": False}, "a-b a-b"),
        ("a>b\na,a\n", {"multigraph": True}, "a>b a>a"),
        ("2\n2 1 1\n2 0 0\n", {"multigraph": True}, "0-1 0-1"),
        ("2\n2 1 1\n1 0\n", {"multigraph": True, "format": "lad"}, "0>1 0>1 1>0"),
        ("*Vertices 2\n*Arcs\n1 2\n2 1\n", {"directed": False}, "1-2"),
        ("*Vertices 2\n*Edges\n1 2\n1 2\n", {"multigraph": False}, "1-2"),
        (
            "graph [ multigraph 1 node [ id 0 ] node [ id 1 ] "
            "edge [ source 0 target 1 ] edge [ source 1 target 0 ] ]",
            {},
            "0-1 0-1",
        ),
    ],
)
def test_which_repeats_are_parallel_edges(text, options, graph, file):
    assert content(read_graph(file(text), **options)) == described(graph)


@pytest.mark.parametrize("format", registry.WRITTEN)
def test_parallel_edges_are_written_or_refused(format, tmp_path):
    graph, path = nx.MultiGraph([(0, 1), (0, 1), (1, 2)]), tmp_path / "graph"
    if registry.PARALLEL in registry.FORMATS[format].holds:
        write_graph(graph, path, format)
        assert content(read_graph(path)) == content(graph)
    else:
        with pytest.raises(InputError, match=r"parallel edges.*--lossy"):
            write_graph(graph, path, format)
        write_graph(graph, path, format, lossy=True)
        assert read_graph(path, format, directed=False, multigraph=True).edge_count == 2


@pytest.mark.parametrize(("format", "read"), [("graphml", nx.read_graphml), ("gml", nx.read_gml)])
def test_attributes_are_written_or_named_in_a_remark(format, read, tmp_path):
    graph, path = nx.MultiDiGraph(), tmp_path / "graph"
    graph.add_node("a", mass=1e-7, note='"é"', place=[1, 2])
    graph.add_edges_from([("a", "b", {"cost": 10**20}), ("a", "b", {"cost": float("inf")})])
    assert write_graph(graph, path, format) == [f"{format} does not keep these attributes: place"]
    for copy in (read(path), read_graph(path, vertex_label=None).to_networkx(attributes=True)):
        assert copy.nodes["a"] == {"mass": 1e-7, "note": '"é"'}
        assert [cost for *_, cost in copy.edges(data="cost")] == [10**20, float("inf")]
    assert "mass, note, place, cost" in write_graph(graph, path, "csv")[-1]


def test_a_format_that_is_only_read_says_so(tmp_path):
    with pytest.raises(InputError, match="only reads gexf"):
        write_graph(nx.path_graph(2), tmp_path / "g.gexf")
