"""Ordinary files give the clean file's graph, and a file with two readings names the option for each."""

import gzip
import random

import numpy as np
import pytest

import ilpiso
from ilpiso import InputError, read_graph, read_instance
from ilpiso.formats import ReadingWarning
from ilpiso.formats.text import read_text
from tests.formats.support import content, described

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="k" for="node" attr.name="label" attr.type="int"><default>1</default></key>
<graph edgedefault="undirected">
<node id="é"/><node id="b"><data key="k">2</data></node>
<edge source="é" target="b"/>
</graph></graphml>
"""
CLEAN = {
    "3\n1 1\n2 0 2\n1 1\n": "0-1 1-2",
    "2\n7 1 1\n8 1 0\n": "0:7 1:8 0-1",
    "2\n7 1 1 5\n8 1 0 6\n": "0:7 1:8 0>1:5 1>0:6",
    "p edge 3 1\ne 1 2\n": "1-2 3",
    "é,b\nb,c\n": "é-b b-c",
    "é>b,1\nb,c\nd,\nc,,red\n": "é>b:1 b>c c>b d c:red",
    "source\ttarget\né\tb\n": "é-b",
    "1 2\n2 3\n": "1-2 2-3",
    "Bg\n": "0-1 1-2",
    "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n": "1-2",
    'graph [\nnode [ id 0 label "0" ]\nnode [ id 1 label "1" ]\nedge [ source 0 target 1 ]\n]\n': "0-1",
    GRAPHML: "é:1 b:2 é-b",
}
SAVED = {
    "as it is": str.encode,
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "stray spaces": lambda text: text.replace("\n", " \t\n ").replace(",", " , "),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", SAVED)
def test_the_way_a_file_is_saved_changes_nothing(way, file):
    for text, graph in CLEAN.items():
        assert content(read_graph(file(SAVED[way](text)))) == described(graph), text


@pytest.mark.filterwarnings("ignore::ilpiso.formats.ReadingWarning")
@pytest.mark.parametrize("top", ["# a remark, with a comma\n", "The graph that we drew\n"])
def test_a_comment_or_a_title_changes_nothing(top, file):
    for text, graph in CLEAN.items():
        if text != GRAPHML:
            assert content(read_graph(file(top + text))) == described(graph), text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("Source,Target\na,b\n", "a-b"),
        ("Friends, 2020\n,\nFROM;TO\na;b\n", "a-b"),
        ("sep=;\nnode1;node2\na;b\n", "a-b"),
        ("node1,node2\nnode3,node4\n", "node1-node2 node3-node4"),
        ("network,a\na,b\n", "network-a a-b"),
        ("u,v\nx,y\n", "u-v x-y"),
        ('"","from","to"\n"1","a","b"\n', "a-b"),
        ("Id,Target,Source,Type,Weight\n0,b,a,Directed,2\n1,c,b,Undirected,1\n", "a>b b>c c>b"),
        ("source,target,colour\na,b,red\n", "a-b:red"),
        ("source;target;weight\na;b;1,5\n", "a-b"),
        ("a,b\nb,a\na,b\n", "a-b"),
        ("007,NA\n7,1e3\n1000,NA\n", "007-NA 7-1e3 1000-NA"),
        ("é,a\ne\u0301,b\n", "é-a é-b"),
        ("a|b\nb|c\n", "a-b b-c"),
        ("a,b,\nb,c,\n,,\n", "a-b b-c"),
        ("1\t2\n2  3 # a remark\n// another\n% and a third\n", "1-2 2-3"),
        ("# Directed graph: web\n# Nodes: 2 Edges: 1\n# FromNodeId\tToNodeId\n1\t2\n", "1>2"),
        ("0 1 {}\n1 2 {'weight': 2, 'label': 3}\n", "0-1 1-2:3"),
        ("c a remark\nP EDGE 2 1\nE 1 2\nc more\nE 2 1\n", "1-2"),
        (GRAPHML.replace("org/xmlns", "org/xmlns/graphml"), "é:1 b:2 é-b"),
        ('<graphml><graph><node id="a"/></graph></graphml>', "a"),
        ("p sp 2 1\na 1 2\n", "1>2"),
        ("2\n1 1\n1 0\n0=a 1=b\n", "a-b"),
        ("GRAPH [ NODE [ ID 0 ] NODE [ ID 1 ] EDGE [ SOURCE 0 TARGET 1 ] ]", "0-1"),
        ('graph [ node [ id 0 label "C" ] node [ id 1 label "C" ] ]', "0:C 1:C"),
    ],
)
def test_dialects(text, graph, file):
    assert content(read_graph(file(text))) == described(graph)


def test_lad_that_is_named_needs_no_line_for_each_vertex(file):
    assert content(read_graph(file("3 1 1 2 0 2\n1 1"), "lad")) == described("0-1 1-2")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ('"Doe, J","say ""hi"""\n', ["Doe, J", 'say "hi"']),
        ('5" disk, "a, b" \n', ['5" disk', "a, b"]),
        ("Doe, J;Roe, A\n", ["Doe, J", "Roe, A"]),
        ("New York\tLos Angeles\n", ["New York", "Los Angeles"]),
        ("Room # 5,Жук\xa0\n", ["Room # 5", "Жук"]),
    ],
)
def test_names_stay_as_written(text, names, file):
    assert list(read_graph(file(text)).names) == names


@pytest.mark.parametrize("longest", [3, 30, 200])
def test_many_names_that_share_their_start_are_told_apart(longest, file):
    rng = random.Random(longest)
    names = ["n" * rng.randrange(longest) + str(number) for number in range(3000)]
    edges = [(rng.choice(names), rng.choice(names)) for _ in range(1_200_000 // (longest + 40))]
    graph = read_graph(file("".join(f"{u},{v}\n" for u, v in edges)), directed=True)
    assert list(graph.names) == list(dict.fromkeys(name for edge in edges for name in edge))
    assert {arc[:2] for arc in content(graph)[2]} == set(edges)


@pytest.mark.parametrize(
    ("text", "flag", "option", "readings"),
    [
        ("2\n1 1\n0\n", "--directed", "directed", {True: "0>1", False: "0-1"}),
        ("1\n1 0\n", "--format", "format", {"lad": "0-0", "vertexlabelledlad": "0:1"}),
        ("a b 2\n", "--third-column", "third_column", {"label": "a-b:2", "weight": "a-b"}),
        (
            "p edge 2 1\ne 1 2 5\nn 1 4\n",
            "--third-column",
            "third_column",
            {"label": "1-2:5 1:4", "weight": "1-2"},
        ),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3.0\n",
            "--third-column",
            "third_column",
            {"label": "1>2:3", "weight": "1>2"},
        ),
        ("from,to,note\na,b,x\n", "--edge-label", "edge_label", {"note": "a-b:x", None: "a-b"}),
        ("a,b\nstart,end\nb,c\n", "--header", "header", {False: "a-b start-end b-c"}),
        (
            "source,target\nsource,a\n",
            "--header",
            "header",
            {True: "source-a", False: "source-target source-a"},
        ),
    ],
)
def test_two_readings_need_an_option(text, flag, option, readings, file):
    with pytest.raises(InputError, match=flag):
        read_graph(file(text))
    for value, graph in readings.items():
        assert content(read_graph(file(text), **{option: value})) == described(graph)


@pytest.mark.parametrize(
    ("text", "option", "graph"),
    [
        ("who whom\n1 2\n2 3\n", "--no-header", "1-2 2-3"),
        ("Friendship network\na b\nb c\n", "--no-header", "a-b b-c"),
        ("Exported,2020\nfrom,to\na,b\n", "--no-header", "a-b"),
        ("Our report,\na,b\n", "--no-header", "a-b"),
        ("3,2\n0,1\n1,2\n", "--header", "3-2 0-1 1-2"),
        ("from,to,label,weight\na,b,x,1\nTotal,,,1\n", "line 3: read as a vertex", "a-b:x Total"),
        ("#tag,a\na,b\n", "quotes", "a-b"),
        ('graph [ node [ id 0 label "C" ] ]', "--vertex-label", "C"),
    ],
)
def test_a_likely_reading_is_noted(text, option, graph, file):
    with pytest.warns(ReadingWarning, match=option):
        assert content(read_graph(file(text))) == described(graph)


def test_a_phrase_above_declared_vertices_is_noted(file):
    with pytest.warns(ReadingWarning, match="if it is a title"):
        assert read_graph(file("Our report,\na,\na,b\n")).names == ("Our report", "a", "b")


def test_a_targets_weights_matter_only_to_a_labelled_pattern(file):
    target = file("1 2 0.5\n2 1 0.7\n", "target")
    with pytest.warns(ReadingWarning, match="--third-column"):
        assert read_instance(file("a,b\n"), target).target.edge_count == 1
    with pytest.raises(InputError, match="--third-column"):
        read_instance(file("a,b,red\n"), target)


def test_a_directed_pattern_with_an_undirected_target_needs_an_option(file):
    pattern, target = file("a>b\n", "pattern"), file("1,2\n", "target")
    with pytest.raises(InputError, match=r"--directed.*--undirected"):
        read_instance(pattern, target)
    with pytest.warns(ReadingWarning, match="an arc each way"):
        assert content(read_instance(pattern, target, directed=True).target) == described("1>2 2>1")
    assert content(read_instance(pattern, target, directed=False).pattern) == described("a-b")


def test_gml_labels_are_not_taken_for_names_beside_a_labelled_graph(file):
    pattern, target = file('graph [ node [ id 0 label "O" ] ]', "pattern"), file("a,,C\nb,,O\n", "target")
    with pytest.warns(ReadingWarning), pytest.raises(InputError, match="--vertex-label label"):
        read_instance(pattern, target)
    assert read_instance(pattern, target, vertex_label="label").candidates().tolist() == [[False, True]]


@pytest.mark.parametrize("target", ["x,,1\ny,,2\nx,y\n", GRAPHML])
def test_labels_compare_across_formats(target, file):
    instance = read_instance(file("1\n2 0\n", "pattern"), file(target, "target"))
    assert instance.candidates().tolist() == [[False, True]]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "graphlm"}, "did you mean 'graphml'"),
        ({"direted": True}, "did you mean 'directed'"),
        ({"third_column": "both"}, "`label` or `weight`"),
        ({"vertex_label": "colour"}, "no vertex has the attribute 'colour'"),
    ],
)
def test_a_wrong_option_is_named(options, cause, file):
    with pytest.raises(InputError, match=cause):
        ilpiso.read_graph(file(GRAPHML), **options)


@pytest.mark.parametrize("false", [0, np.False_])
def test_any_false_value_turns_an_option_off(false, file):
    assert content(read_graph(file("a>b\n"), directed=false)) == described("a-b")
    assert content(read_graph(file("from,to\na,b\n"), header=false)) == described("from-to a-b")


def test_read_text_serves_configs_too(file):
    assert read_text(file('title = "é"\r\n'.encode("utf-16"))) == 'title = "é"\n'
