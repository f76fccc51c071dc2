import itertools
import json
import random
from collections import defaultdict

import networkx as nx
import pytest

import ilpiso
from ilpiso.cli import main
from tests.cp.symmetric import ROOK, SHRIKHANDE
from tests.oracle import parse_graph, random_case

igraph = pytest.importorskip("igraph")


def shuffled(graph, seed):
    names = random.Random(seed).sample(range(len(graph)), len(graph))
    renamed = nx.relabel_nodes(graph, dict(zip(graph, names, strict=True)))
    copy = graph.__class__()
    copy.add_nodes_from(sorted(renamed.nodes(data=True)))
    copy.add_edges_from(renamed.edges(data=True))
    return copy


def by_bliss(first, second):
    return igraph.Graph.from_networkx(first).isomorphic_bliss(igraph.Graph.from_networkx(second))


def isomorphic(first, second):
    """Our answer, after a check of the mapping that shares nothing with ours."""
    result = ilpiso.isomorphism(first, second)
    assert result.status == ("unsat" if result.mapping is None else "sat")
    if result.mapping is not None:
        assert nx.utils.graphs_equal(bare(nx.relabel_nodes(first, result.mapping)), bare(second))
    return result.mapping is not None


def bare(graph):
    copy = graph.copy()
    copy.graph.clear()
    return copy


def test_every_graph_up_to_7_vertices_against_bliss():
    """Each meets a relabelling of itself and of every graph with its degrees."""
    alike = defaultdict(list)
    for graph in nx.graph_atlas_g():
        alike[tuple(sorted(degree for _, degree in graph.degree))].append(graph)
    for graphs in alike.values():
        for seed, (first, second) in enumerate(itertools.combinations_with_replacement(graphs, 2)):
            second = shuffled(second, seed)
            assert isomorphic(first, second) == by_bliss(first, second)


@pytest.mark.parametrize(("degree", "order"), [(2, 12), (3, 8), (3, 10), (4, 9), (3, 200), (10, 60)])
def test_regular_graphs_against_bliss(degree, order):
    graphs = [nx.random_regular_graph(degree, order, seed) for seed in range(6)]
    for seed, (first, second) in enumerate(itertools.combinations_with_replacement(graphs, 2)):
        second = shuffled(second, seed)
        assert isomorphic(first, second) == by_bliss(first, second)


def test_layers_and_triplets_cannot_tell_shrikhande_from_the_rook_graph_but_backtracking_can():
    result = ilpiso.isomorphism(SHRIKHANDE, ROOK)
    assert result.status == "unsat" and not by_bliss(SHRIKHANDE, ROOK)
    assert result.statistics["refinements"] > result.statistics["layerings"] == 16
    assert all(isomorphic(graph, shuffled(graph, 1)) for graph in (SHRIKHANDE, ROOK))


@pytest.mark.parametrize("seed", range(5))
def test_a_wrong_hypothesis_is_undone(seed):
    mixed = nx.complement(nx.disjoint_union(SHRIKHANDE, ROOK))
    assert isomorphic(mixed, shuffled(mixed, seed))


def test_components_are_matched_one_at_a_time():
    def union(shrikhandes, rooks):
        return nx.disjoint_union_all([SHRIKHANDE] * shrikhandes + [ROOK] * rooks)

    assert isomorphic(union(6, 6), shuffled(union(6, 6), 0))
    assert not isomorphic(union(6, 6), shuffled(union(7, 5), 0))


@pytest.mark.parametrize("seed", range(300))
def test_directions_loops_and_labels_against_networkx(seed):
    first = random_case(seed).target
    second = shuffled(first, seed)
    assert isomorphic(first, second)
    rng = random.Random(seed)
    for a, b in rng.sample(list(second.edges), min(1, len(second.edges))):
        data = second.edges[a, b]
        second.remove_edge(a, b)
        second.add_edge(*rng.choice([(b, a), rng.choices(list(second), k=2)]), **rng.choice([data, {}]))
    equal = dict.__eq__
    assert isomorphic(first, second) == nx.is_isomorphic(first, second, equal, equal)


@pytest.mark.parametrize(
    ("first", "second"), [("a-b", "a-b:x"), ("a", "a:x"), ("a-a", "a-a:x"), ("a", "a b")]
)
def test_a_missing_label_is_no_wildcard_and_sizes_must_agree(first, second):
    assert not isomorphic(parse_graph(first), parse_graph(second))
    assert not isomorphic(parse_graph(second), parse_graph(first))


@pytest.mark.parametrize("make", [nx.star_graph, nx.path_graph, nx.empty_graph])
def test_deep_searches_keep_the_stack(make):
    graph = ilpiso.Instance(nx.Graph(), make(30_000)).target
    assert ilpiso.isomorphism(graph, graph).status == "sat"


def test_the_time_limit_gives_unknown():
    first = nx.complement(nx.disjoint_union_all([SHRIKHANDE] * 3 + [ROOK] * 3))
    second = nx.complement(nx.disjoint_union_all([SHRIKHANDE] * 4 + [ROOK] * 2))
    assert ilpiso.isomorphism(first, second, time_limit=0.02).status == "unknown"


def test_the_command(tmp_path, capsys):
    for name, text in {"g": "a>b\nb>c\n", "h": "z>y\ny>x\n", "k": "x>y\nx>z\n"}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    g, h, k = (str(tmp_path / f"{name}.csv") for name in "ghk")
    assert main(["isomorphic", g, h, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["mapping"] == {"a": "z", "b": "y", "c": "x"}
    assert main(["isomorphic", g, k]) == 0
    assert "status: unsat" in capsys.readouterr().out
    assert main(["isomorphic", g, k, "--undirected"]) == 0
    assert "status: sat" in capsys.readouterr().out
    assert main(["isomorphic", g, str(tmp_path / "absent.csv")]) == 2
