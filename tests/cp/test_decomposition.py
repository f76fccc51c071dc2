import sys

import networkx as nx
import numpy as np
import pytest

import ilpiso
from ilpiso import InputError, Instance
from ilpiso.cp.decomposition import MODES, initial_vertices
from tests.cp.symmetric import symmetric_case
from tests.oracle import CORNER_CASES, Case, random_case

pytest.importorskip("pymetis")


def sparse_case(seed):
    """Branches that reach into separate parts of the target, so that searches do split."""
    target = nx.random_labeled_tree(24, seed=seed)
    target.add_edges_from(nx.gnm_random_graph(24, seed % 5, seed).edges)
    centre = max(target, key=target.degree)
    pattern = nx.empty_graph(list(nx.bfs_tree(target, centre))[:8])  # In an order that suits brute force.
    pattern.add_edges_from(target.subgraph(pattern).edges)
    return Case(pattern, target, induced=seed % 4 == 0)


@pytest.mark.parametrize("seed", range(10))
def test_the_cycle_heuristic_gives_the_2_core(seed):
    pattern = nx.gnm_random_graph(30, 30, seed)
    assert initial_vertices(Instance(pattern, pattern), "cycle") == sorted(nx.k_core(pattern, 2))


def test_the_partition_heuristic_cuts_the_pattern_into_halves():
    pattern = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 20))
    cut = initial_vertices(Instance(pattern, pattern), "partition")
    pattern.remove_nodes_from(cut)
    assert len(cut) <= 5 and max(map(len, nx.connected_components(pattern))) <= 32


@pytest.mark.parametrize("seed", [np.int32(3), np.int64(3), -1, 2**70])
def test_the_partition_takes_any_whole_seed(seed):
    instance = Instance(nx.cycle_graph(4), nx.complete_graph(5))
    assert ilpiso.count(instance, decompose="partition", seed=seed).count == 5 * 4 * 3 * 2


@pytest.mark.parametrize("seed", range(120))
def test_every_mode_against_brute_force(seed):
    case = (sparse_case, symmetric_case, random_case)[seed % 3](seed)
    instance, expected = case.instance(), case.mappings()
    for mode in MODES:
        assert ilpiso.count(instance, decompose=mode).count == len(expected), mode
        assert ilpiso.solve(instance, decompose=mode).status == ("sat" if expected else "unsat"), mode
    listed = ilpiso.mappings(instance, decompose=MODES[seed // 3 % 3])
    assert sorted(sorted(m.items()) for m in listed) == sorted(sorted(m.items()) for m in expected)


@pytest.mark.parametrize("seed", range(48))
def test_decomposition_with_symmetry_and_labelling(seed):
    pytest.importorskip("igraph")
    case = (sparse_case, symmetric_case)[seed % 2](seed)
    instance, expected, mode = case.instance(), len(case.mappings()), MODES[seed % 3]
    for symmetry in ("pattern", "target", "conditional", "local", "both"):
        assert ilpiso.count(instance, decompose=mode, symmetry=symmetry).count == expected, symmetry
    assert ilpiso.count(instance, decompose=mode, labelling="label-degree-2").count == expected


@pytest.mark.parametrize("name", CORNER_CASES)
def test_corner_cases(name):
    case, count = CORNER_CASES[name]
    assert {ilpiso.count(case.instance(), decompose=mode).count for mode in MODES} == {count}


@pytest.mark.parametrize("mode", MODES)
def test_independent_branches_are_counted_apart(mode):
    """A triangle with a path of two edges on each corner, into one with a full ternary tree on each."""
    pattern, target = nx.cycle_graph(3), nx.cycle_graph(3)
    for corner in range(3):
        nx.add_path(pattern, [corner, (corner, 1), (corner, 2)])
        target.add_edges_from((corner, (corner, i)) for i in range(3))
        target.add_edges_from(((corner, i), (corner, i, j)) for i in range(3) for j in range(3))
    result = ilpiso.count(Instance(pattern, target), decompose=mode)
    assert result.count == 6 * 9**3
    assert result.statistics["decompositions"] > 0 and result.statistics["nodes"] < 9**3
    share = len(initial_vertices(Instance(pattern, target), mode)) / len(pattern)
    assert result.statistics["initial_share"] == pytest.approx(share)


def test_refusals(monkeypatch):
    instance = Instance(nx.path_graph(2), nx.path_graph(2))
    with pytest.raises(InputError, match="did you mean 'cycle'"):
        ilpiso.count(instance, decompose="cycles")
    monkeypatch.setitem(sys.modules, "pymetis", None)
    with pytest.raises(InputError, match=r"ilpiso\[partition\]"):
        ilpiso.count(instance, decompose="partition")
