import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx as rx
import scipy.sparse

from ilpiso import InputError, Instance
from ilpiso.graphs.adapters import as_graph
from tests.oracle import parse_graph, random_case


def same(graph, expected):
    copy = graph.to_networkx()
    return copy.is_directed() == expected.is_directed() and nx.utils.graphs_equal(copy, expected)


@pytest.mark.parametrize("seed", range(20))
def test_igraph_and_rustworkx_graphs_keep_their_edges_and_labels(seed):
    expected = random_case(seed).target
    assert same(as_graph(igraph.Graph.from_networkx(expected)), expected)
    assert same(as_graph(rx.networkx_converter(expected.copy(), keep_attributes=True)), expected)


def test_igraph_names_are_used_when_they_tell_vertices_apart():
    assert list(as_graph(igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "b"]})).names) == ["a", "b"]
    assert list(as_graph(igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "a"]})).names) == [0, 1]


def test_rustworkx_indices_survive_a_removal():
    graph = rx.generators.path_graph(4)
    graph.remove_node(1)
    assert same(as_graph(graph), nx.Graph({0: [], 2: [3]}))


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.csr_array, scipy.sparse.lil_matrix, list])
def test_a_matrix_is_directed_if_it_is_asymmetric(kind):
    assert same(as_graph(kind([[1, 1, 0], [1, 0, 0], [0, 0, 0]])), nx.Graph({0: [0, 1], 2: []}))
    assert same(as_graph(kind([[0, 1], [0, 0]])), nx.DiGraph([(0, 1)]))


def test_stored_zeros_and_entries_that_cancel_are_no_edges():
    matrix = scipy.sparse.coo_array(([0, 2, -2, 5], ([0, 1, 1, 2], [1, 2, 2, 0])), shape=(3, 3))
    assert same(as_graph(matrix), nx.DiGraph({0: [], 1: [], 2: [0]}))
    assert matrix.nnz == 4


def test_a_data_frame_names_the_vertices_in_any_column_order():
    frame = pd.DataFrame([[1, 0], [0, 0]], index=["a", "b"], columns=["b", "a"])
    assert same(as_graph(frame), nx.DiGraph([("a", "b")]))


def test_labels_can_be_left_out_of_our_own_graphs():
    graph = as_graph(parse_graph("a:C b:O a-b:double"))
    assert same(as_graph(graph, vertex_label=None), parse_graph("a-b:double"))
    assert same(as_graph(graph, edge_label=None), parse_graph("a:C b:O a-b"))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (np.zeros((2, 3)), "square"),
        (np.array([[np.nan]]), "NaN"),
        (np.array([["a"]]), "holds numbers"),
        ([[0, 1], [1, 2]], "got list"),
        ("target.lad", "read_graph"),
    ],
)
def test_what_is_no_graph_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        as_graph(source)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["vertex", "edge"])
def test_a_labelled_graph_keeps_its_labels_under_a_misspelt_name_and_says_so(kind):
    source = nx.Graph([(0, 1, {"colour": "red"})])
    source.nodes[0]["colour"] = "blue"
    graph = Instance(source, source, **{f"{kind}_label": "colour"}).pattern
    expected = Instance(graph, graph, **{f"{kind}_label": "colour"}).fingerprint
    with pytest.warns(UserWarning, match=f"no {kind} of either graph has the attribute 'color'"):
        assert Instance(graph, graph, **{f"{kind}_label": "color"}).fingerprint == expected
