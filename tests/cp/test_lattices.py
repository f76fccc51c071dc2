"""Long paths, rings and trees in sparse lattices. Nodes are counted, so that no test rests on a clock."""

import random

import igraph
import networkx as nx
import pytest

from ilpiso import Instance, cp

FEW_NODES = 200_000


def heavy_hex(rows, columns):
    """A honeycomb with a vertex on each edge, as in IBM's quantum processors."""
    honeycomb = nx.hexagonal_lattice_graph(rows, columns)
    return nx.Graph((end, frozenset(edge)) for edge in honeycomb.edges for end in edge)


def shuffled(graph):
    copy = nx.empty_graph(random.Random(0).sample(list(graph), len(graph)))
    copy.add_edges_from(graph.edges)
    return copy


def spider(legs, length):
    return nx.Graph(
        ((leg, step - 1) if step else "hub", (leg, step)) for leg in range(legs) for step in range(length)
    )


HEAVY_HEX, GRID = shuffled(heavy_hex(9, 10)), shuffled(nx.grid_2d_graph(20, 20))
ODD_GRID = nx.grid_2d_graph(15, 15)


@pytest.mark.parametrize(
    ("pattern", "target"),
    [
        (nx.path_graph(400), HEAVY_HEX),
        (nx.cycle_graph(380), HEAVY_HEX),
        (nx.path_graph(400), GRID),
        (nx.cycle_graph(400), GRID),
        (nx.path_graph(225), ODD_GRID),
        (spider(3, 80), GRID),
    ],
)
def test_a_long_pattern_is_found(pattern, target):
    result = cp.solve(Instance(pattern, target), time_limit=60)
    assert result.status == "sat" and result.statistics["nodes"] < FEW_NODES


@pytest.mark.parametrize(
    ("pattern", "target", "domains"),
    [
        pytest.param(nx.cycle_graph(31), GRID, None, id="an odd ring"),
        pytest.param(nx.cycle_graph(102), HEAVY_HEX, None, id="rings there are multiples of 4"),
        pytest.param(nx.path_graph(480), HEAVY_HEX, None, id="one side is too small"),
        pytest.param(nx.path_graph(225), ODD_GRID, {0: [(0, 1)]}, id="an end is on the wrong side"),
        pytest.param(
            nx.cycle_graph(101), nx.disjoint_union(GRID, nx.wheel_graph(60)), None, id="small odd part"
        ),
    ],
)
def test_parity_refutes(pattern, target, domains):
    result = cp.solve(Instance(pattern, target, domains=domains), time_limit=60)
    assert result.status == "unsat" and result.statistics["nodes"] < FEW_NODES


@pytest.mark.parametrize("seed", range(40))
def test_parity_loses_no_mapping(seed):
    """Sparse graphs with some or all edges halved have blocks of every kind."""
    rng = random.Random(seed)
    target = nx.gnm_random_graph(9, 13, seed)
    for edge in rng.sample(list(target.edges), rng.choice([4, 13])):
        target.remove_edge(*edge)
        nx.add_path(target, [edge[0], edge, edge[1]])
    as_igraph = igraph.Graph.from_networkx
    for length in range(4, 13):
        pattern = rng.choice([nx.cycle_graph(length), nx.path_graph(length), nx.tadpole_graph(length, 2)])
        expected = as_igraph(target).count_subisomorphisms_vf2(as_igraph(pattern))
        without = ["probing", "restarts", "chain_walk", "tree_growth", "local_search"]
        assert cp.count(Instance(pattern, target), without=without).count == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_a_found_chain_keeps_its_starting_domain(threads):
    instance = Instance(nx.path_graph(300), GRID, domains={0: [(0, 0)]})
    without = ["probing", "tree_growth", "local_search"]
    result = cp.solve(instance, threads=threads, without=without, time_limit=60)
    assert result.mapping[0] == (0, 0) and result.statistics["nodes"] == 0
