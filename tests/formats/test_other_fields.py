"""The formats of other fields are told from their content and read whole, or else named."""

import random

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

from ilpiso import InputError, read_graph, read_graphs, write_graph
from ilpiso.formats import ReadingWarning
from tests.formats.support import content, described

pytestmark = pytest.mark.filterwarnings("error::ilpiso.formats.ReadingWarning")

GXL = '<?xml version="1.0"?>\n<!DOCTYPE gxl SYSTEM "gxl-1.0.dtd">\n<gxl><graph {}</graph></gxl>'
GEXF = '<gexf xmlns="http://gexf.net/1.3"><graph {}</edges></graph></gexf>'
GRAPHML = '<graphml>{}<graph edgedefault="{}"><node id="a"/><node id="b"/><node id="c"/>{}</graph></graphml>'
MATRIX = "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 {}\n"
READ = {
    "t 3 2\nv 0 4 1\nv 1 4 2\nv 2 9 1\ne 0 1\ne 1 2\n": "0:4 1:4 2:9 0-1 1-2",
    "t 1 2\nv 0 4\nv 1 4\ne 0 1 0\n": "0:4 1:4 0-1:0",
    "t # 0\nv 5 C\nv 3 #\ne 3 5 #\nt # -1\n": "5:C 3:# 3-5:#",
    "# t 1\nv 0 1\nv 1 2\ne 0 1 3\ne 1 0 3\n": "0:1 1:2 0-1:3",
    "2\n0 7\n1 8\n1\n0 1\n1\n1 0\n": "0:7 1:8 0-1",
    "# nodes\n2\n0 C\n1 O\n\n# arcs\n1\n0 1 x\n0\n": "0:C 1:O 0>1:x",
    "4 2\n2 3\n1\n% remark\n1\n\n": "1-2 1-3 4",
    "3 1\n3\n\n1\n": "1-3 2",
    "3 2 011\n5 2 7\n6 1 7 3 8\n7 2 8\n": "1-2 2-3",
    "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n": "L1-R1 L1-R2 L2-R2",
    "% asym unweighted\n1 2\n": "1>2",
    '% ours\n*Vertices 3\n1 "a"\n2 "b" 0.1 0.2 box\n*Arcs\n*Edges\n1 2 0.5\n1 2\n': "a-b a-b 3",
    "*vertices 3\n*arcs\n1 2\n*edges\n2 3\n3 3\n": "1>2 2-3 3-3",
    '*Network n\n*Vertices 3\n*Arcslist :1 "x"\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n': "1>2:x 1>3:x",
    '*Vertices 2\n*Arcs:1 "X"\n1 2\n*Arcs:2\n2 1\n': "1>2:X 2>1:2",
    "*Vertices 2\n*Matrix\n0 1\n1 0\n": "1-2",
    "*Vertices 3 1\n*Matrix\n0 1\n": "1-3 2",
    ",a,b\na,0,1\nb,1,0\n": "a-b",
    "id;b;a\na;1;\nb;;0\n": "a>b",
    "a b\na 0 1\nb 0 1\n": "a>b b>b",
    "a,b,c\n0,1,0\n1,0,0\n0,0,0\n": "a-b c",
    ",é,b,\ne\u0301,0,1,\nb,1,0,\n": "e\u0301-b",
    "0,1,0,\n1,0,0,\n0,0,0,\n": "0-1 2",
    "0,1,1\n1,0,0\n1,0,0\n": "0-1 0-2",
    "1,0\n1,1\n": "0-1 1-1",
    '"","V1","V2"\n"1",0,1\n"2",1,0\n': "1-2",
    "p edge 2 1\nd 2 L2\nv 0.1 0.2\nv 3 4\nx MAXLENGTH 0.5\ne 1 2\n": "1-2",
    ":@^\n": "0-0",
    ":@N\n": "0-0",
    GXL.format('edgemode="undirected"><node id="a"/><node id="b"/><edge from="a" to="b"/>'): "a-b",
    GXL.format('><node id="a"/><node id="b"/><edge from="a" to="b"/><edge from="a" to="b"/>'): "a>b a>b",
    GXL.format(
        'edgemode="defaultundirected"><node id="a"><attr name="label"><string>C  </string></attr></node>'
        '<node id="b"/><edge from="a" to="b"/><edge from="a" to="b" isdirected="true"/>'
    ): "a:C a-b a>b",
    GEXF.format(
        '><nodes><node id="a" label="a"/><node id="b" label="b"/></nodes><edges>'
        '<edge source="a" target="b" kind="x"/><edge source="b" target="a" type="directed"/>'
    ): "a-b:x b>a",
    GEXF.format(
        '><attributes class="node"><attribute id="0" title="label" type="integer"><default>6</default>'
        '</attribute></attributes><nodes><node id="a" label="a"/><node id="b" label="b"><attvalues>'
        '<attvalue for="0" value="8"/></attvalues></node></nodes><edges>'
    ): "a:6 b:8",
    GRAPHML.format(
        "", "directed", '<edge source="a" target="b"/><edge source="b" target="c" directed="false"/>'
    ): "a>b b-c",
    GRAPHML.format("", "undirected", '<edge source="a" target="b" directed="1"/>'): "a>b c",
    GRAPHML.format("", "undirected", '<edge source="a" target="b"/>' * 2): "a-b a-b c",
    GRAPHML.format(
        '<key id="k" attr.name="label" attr.type="boolean"><default> 1 </default></key>',
        "undirected",
        '<edge source="a" target="b"><data key="k">\n False </data></edge><edge source="b" target="c"/>',
    ): "a:true b:true c:true a-b:false b-c:true",
    "graph [ node [ id 0 x -Inf y NaN ] node [ id 1 ] edge [ source 0 target 1 directed 1 ] ]": "0>1",
    'graph [ directed "0" node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]': "0-1",
}


@pytest.mark.parametrize("text", READ)
def test_a_format_is_told_from_its_content(text, file):
    assert content(read_graph(file(text))) == described(READ[text])


@pytest.mark.parametrize(
    ("name", "text", "graph"),
    [
        ("g.sif", "a\tx\tb\n", "a-b:x"),
        ("g.sif", "a x b c\na y b\na x b\nd\n", "a-b:x a-c:x a-b:y d"),
        ("g.sif", "source\tinteraction\ttarget\na\tx\tb\n", "a-b:x"),
        ("g.gfu", "#g\n2\nC\n7\n1\n0 1\n", "0:C 1:7 0-1"),
        ("g.GED", "#g\n2\nC\nO\n2\n0 1 x\n0 1 y\n", "0:C 1:O 0>1:x 0>1:y"),
        ("g.graph", "3 3\n2 3\n1 3\n1 2\n", "1-2 2-3 1-3"),
        ("g.graph", "1 5\n2 3\n", "1-5 2-3"),
    ],
)
def test_the_suffix_settles_what_the_content_cannot(name, text, graph, file):
    assert content(read_graph(file(text, name))) == described(graph)


def test_ri_without_its_suffix_needs_the_direction(file):
    path = file("#g\n2\nC\nO\n1\n0 1\n")
    with pytest.raises(InputError, match="--directed or --undirected"):
        read_graph(path)
    assert content(read_graph(path, directed=True)) == described("0:C 1:O 0>1")
    assert content(read_graph(path, directed=False)) == described("0:C 1:O 0-1")


@pytest.mark.parametrize(
    ("text", "likely", "options", "other"),
    [
        ("a pp b\n", "a-b:pp", {"format": "edgelist"}, "a-pp:b"),
        ("a\tis\tb\nb\tis\tc\n", "a-b:is b-c:is", {"format": "edgelist"}, "a-is:b b-is:c"),
        ("3 3\n2 3\n1 3\n1 2\n", "1-2 2-3 1-3", {"header": False}, "3-3 2-3 1-3 1-2"),
        ("4 2\n0 1 x\n1 2 y\n", "0-1:x 1-2:y 3", {"header": False}, "4-2 0-1:x 1-2:y"),
        ("3 3 2\n1 2\n2 3\n", "1-2 2-3", {"header": False, "third_column": "weight"}, "3-3 1-2 2-3"),
        ("% sym positive\n1 2\n1 2\n", "1-2", {"multigraph": True}, "1-2 1-2"),
        (
            GRAPHML.format("", "undirected", '<edge source="a" target="b"/><edge source="b" target="a"/>'),
            "a-b c",
            {"multigraph": True},
            "a-b a-b c",
        ),
    ],
)
def test_the_likelier_of_two_readings_has_a_note_and_the_other_an_option(text, likely, options, other, file):
    with pytest.warns(ReadingWarning, match="pass --"):
        assert content(read_graph(file(text))) == described(likely)
    assert content(read_graph(file(text), **options)) == described(other)


def test_a_line_of_counts_is_an_edge_by_chance_only_in_a_short_list(file):
    with pytest.raises(InputError, match=r"line 1: .*counts.*--header.*--no-header"):
        read_graph(file("4 2\n0 1\n1 2\n"))
    assert content(read_graph(file("4 2\n0 1\n1 2\n"), header=True)) == described("0-1 1-2 3")
    with pytest.warns(ReadingWarning, match="counts"):
        graph = read_graph(file("31 30\n" + "".join(f"{v} {v + 1}\n" for v in range(1, 31))))
    assert content(graph) == content(nx.path_graph(range(1, 32)))


def test_a_wrong_count_in_a_comment_can_be_overruled(file):
    path = file("# Nodes: 3 Edges: 5\n0 1\n1 2\n")
    with pytest.raises(InputError, match="--no-header"):
        read_graph(path)
    with pytest.warns(ReadingWarning, match="claims 5 edges"):
        assert content(read_graph(path, header=False)) == described("0-1 1-2")
    with pytest.warns(ReadingWarning, match="claims 9 vertices"):
        read_graph(file("# Nodes: 9 Edges: 1\n0 1\n"))


@pytest.mark.parametrize(
    ("text", "label"),
    [
        *((MATRIX.format(text), value) for text, value in [("1.0D+01", 10), ("+1.0", 1), ("-2.5e-1", -0.25)]),
        *(
            (f"graph [ node [ id 0 ] edge [ source 0 target 0 label {text} ] ]", value)
            for text, value in [
                ("1e-05", 1e-5),
                ("2E3", 2000),
                ("+7", 7),
                ("Inf", "inf"),
                ('"&eacute;"', "é"),
            ]
        ),
    ],
)
def test_a_number_is_read_to_its_end(text, label, file):
    assert read_graph(file(text), third_column="label").labels == (label,)


def test_a_collection_gives_each_of_its_graphs(file):
    two = [described("0:1"), described("0:1 1:2 0-1")]
    gspan = file("t # 0 * 5\nv 0 1\nx 3 4\nt # 1\nv 0 1\nv 1 2\ne 0 1\nt # -1\n")
    assert list(map(content, read_graphs(gspan))) == two
    assert list(map(content, read_graphs(file("#a\n1\n1\n0\n#b\n2\n1\n2\n1\n0 1\n", "g.gfu")))) == two
    for name in "ab":
        file(GXL.format(f'><node id="{name}"/>'), f"{name}.gxl")
    listed = '<GraphCollection><set><print file="a.gxl" class="x"/><print file="{}"/></set></GraphCollection>'
    assert [graph.names for graph in read_graphs(file(listed.format("b.gxl")))] == [("a",), ("b",)]
    with pytest.raises(InputError, match=r"line 1: the collection lists 'c\.gxl'"):
        list(read_graphs(file(listed.format("c.gxl"))))


def test_incremental_sparse6_toggles_edges(file):
    """These lines are from `geng 4 | copyg -i`, and the graph6 ones from `geng 4`."""
    changes, whole = file(":C\n;w\n;x\n;y\n;oa\n", "changes"), file("C?\nCC\nCE\nCF\nCQ\n", "whole")
    assert list(map(content, read_graphs(changes))) == list(map(content, read_graphs(whole)))
    with pytest.raises(InputError, match=r"line 1: .*graph before it"):
        read_graph(file(";w\n"), "sparse6")


def test_one_vertex_with_a_loop_is_written_as_nauty_writes_it(tmp_path):
    write_graph(nx.Graph([(0, 0)]), tmp_path / "loop.s6")
    assert (tmp_path / "loop.s6").read_text() == ":@^\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("t 2 2\nv 0 1 1\nv 1 1 1\ne 0 1\n", 1, "claims 2 vertices and 2 edges"),
        ("t 2 2\nv 0 1\nv 1 1\ne 0 1\n", 1, "claims 2 vertices and 2 edges"),
        ("t # 0\nv 0 1\ne 0 1\n", 3, "no `v` line"),
        ("t # 0\nv 0 1\nv 0 2\n", 3, "given twice"),
        ("t # 0\nv 0 1 7\n", 2, "degree"),
        ("t # 0\nv 0 1\nu 0 0 1\n", 3, "starts with t, v or e"),
        ("2\n0 1\n1 1\n2\n0 1\n0\n", 4, "claims '2' arcs"),
        ("2\n0 1\n1 1\n1\n1 0\n0\n", 5, "another vertex"),
        ("*Vertices 2\n*Edges\n1 3\n", 3, "a vertex from 1 to 2"),
        ("*Vertices 40000000\n", 1, "number of vertices"),
        ("*Vertices 2\n*Hyperedges\n", 2, "found *hyperedges"),
        (",a,b\na,0,1\nc,1,0\n", 2, "same names"),
        (",a,b\na,0,NA\nb,1,0\n", 2, "'NA'"),
        ("0,?,0,1\n1,0,1,0\n0,1,0,0\n1,0,0,0\n", 1, "'?'"),
        (",a,b\na,0,1\nb,1,0\nTotal,1,1\n", 1, "3 rows"),
        ("a,is,b\nb,is,c\n", 1, "source,label,target"),
        (MATRIX.format("1.5x"), 3, "'1.5x'"),
        (MATRIX.format("1_0"), 3, "'1_0'"),
        (MATRIX.format("1.5").replace("real", "integer"), 3, "whole number"),
        ("graph [\nnode [ id 0 x 1,5 ] ]", 2, "'1,5'"),
        (GXL.format('><node id="a"><attr name="n"><int>1.5</int></attr></node>'), 3, "type int"),
        (GXL.format("><rel/>"), 3, "several nodes"),
        (GRAPHML.format("", "both", ""), 1, "directed or undirected"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(text, line, cause, file):
    with pytest.raises(InputError, match=f"line {line}: ") as raised:
        read_graph(file(text))
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.graph", "3 2\n2\n1 3\n1\n", "does not list"),
        ("g.graph", "2 1\n2\n1\n1\n", "goes on"),
        ("g.graph", "3 3\n2\n1 3\n2\n", "claims 3 edges"),
        ("g.gfu", "#g\n2\nC\nC\n2\n0 1\n", "claims 2 edges"),
        ("g.gfu", "#g\n2\nC\nC\n0\n0 1\n", "goes on"),
        ("g.sif", "a x b\nc x\n", "second vertex"),
        ("g.sif", "a\tx\tb\nb x c\n", "other lines have tabs"),
        ("g.adjlist", "0 1 2\n1 2 3\n", "adjacency list"),
        ("g", "/* ours */\ngraph G {\n  graph [rankdir=LR]\n  a -- b\n}\n", "DOT"),
        ("g", "1: 2 3\n2: 1 3\n3: 1 2\n", "adjacency list"),
        ("g", "dl n = 3\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        ("g", "1 One\n2 Two\n#\n1 2\n", "Trivial Graph Format"),
        ("g", "nodedef>name\na\nedgedef>node1,node2\na,a\n", "GDF"),
        ("g", "# ours\nLEDA.GRAPH\nstring\nint\n", "LEDA"),
        ("g", "<urn:a> <urn:p> <urn:b> .\n", "RDF"),
        ("g", '<?xml version="1.0"?>\n<graph label="g"></graph>', "XGMML"),
        ("g", "water\n\n\n  3  2  0  0  0  0  0  0  0  0999 V2000\n", "molfile"),
    ],
)
def test_a_file_that_would_pass_for_an_edge_list_is_refused(name, text, cause, file):
    with pytest.raises(InputError, match=cause):
        read_graph(file(text, name))


def test_a_code_page_is_declared_named_or_noted(file):
    declared = '<?xml version="1.0" encoding="GBK"?><graphml><graph><node id="顶点"/></graph></graphml>'
    assert read_graph(file(declared.encode("gbk"))).names == ("顶点",)
    for names, encoding in ((("Тверь", "Уфа"), "cp1251"), (("Plzeň", "Brno"), "cp1250")):
        path = file(",".join(names).encode(encoding))
        assert read_graph(path, encoding=encoding).names == names
        with pytest.warns(ReadingWarning, match="--encoding"):
            read_graph(path)
    with pytest.warns(ReadingWarning, match="looks like UTF-8"):
        read_graph(file("Тверь,Уфа"), encoding="cp1251")
    with pytest.raises(InputError, match="unknown encoding"):
        read_graph(path, encoding="cp9")


def random_multigraph(seed):
    """With a repeated edge and a loop, and weights that tell the edges apart."""
    rng = random.Random(seed)
    graph = nx.empty_graph(
        [f"v{number}" for number in range(8)], nx.MultiDiGraph if seed % 2 else nx.MultiGraph
    )
    pairs = [("v0", "v1"), ("v0", "v1"), ("v2", "v2"), *(rng.sample(list(graph), 2) for _ in range(12))]
    graph.add_edges_from((u, v, {"weight": number + 0.5}) for number, (u, v) in enumerate(pairs))
    return graph


def pajek_by_igraph(graph, path):
    names = "name" if igraph.__version__ >= "1" else "id"
    igraph.Graph.from_networkx(graph, vertex_attr_hashable=names).write_pajek(path)


def weighted_edges(graph):
    ends = tuple if graph.is_directed() else sorted
    return sorted((*ends((u, v)), weight) for u, v, weight in graph.edges(data="weight"))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "write",
    [
        nx.write_graphml,
        nx.write_gml,
        nx.write_gexf,
        nx.write_pajek,
        lambda graph, path: igraph.Graph.from_networkx(graph, vertex_attr_hashable="name").write_gml(path),
        pajek_by_igraph,
    ],
)
def test_what_other_libraries_write_is_read_with_its_parallel_edges_and_weights(write, seed, tmp_path):
    graph = random_multigraph(seed)
    write(graph, str(tmp_path / "graph"))
    read = read_graph(tmp_path / "graph", vertex_label=None).to_networkx(attributes=True)
    assert (list(read), weighted_edges(read)) == (list(graph), weighted_edges(graph))


@pytest.mark.parametrize("directed", [False, True])
def test_the_matrices_of_numpy_and_pandas_are_read(directed, tmp_path):
    graph, path = nx.gnp_random_graph(9, 0.3, seed=1, directed=directed), tmp_path / "matrix"
    np.savetxt(path, nx.to_numpy_array(graph))
    assert content(read_graph(path)) == content(graph)
    frame = pd.DataFrame(nx.to_numpy_array(graph, dtype=int))
    for index, header in ((True, True), (False, True), (False, False)):
        frame.to_csv(path, index=index, header=header)
        assert content(read_graph(path)) == content(graph)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_each_kind_of_matrix_market_has_the_values_that_scipy_wrote(symmetry, tmp_path):
    half = np.array([[0, 0, 0], [2, 0, 0], [0, 3, 0]]) * (1 + 2j if symmetry == "hermitian" else 1.5)
    matrix = half + {"general": 2 * half.T, "symmetric": half.T, "skew-symmetric": -half.T}.get(
        symmetry, half.T.conj()
    )
    for stored in (matrix, scipy.sparse.coo_array(matrix)):
        scipy.io.mmwrite(tmp_path / "m.mtx", stored, symmetry=symmetry)
        graph = read_graph(tmp_path / "m.mtx", third_column="weight", directed=True)
        assert graph.edge_data.column("weight") == matrix[matrix != 0].tolist()
        assert [graph.tails.tolist(), graph.heads.tolist()] == np.array(matrix.nonzero()).tolist()
