import math
import sys
from collections import Counter

import networkx as nx
import pytest

import ilpiso
from ilpiso import InputError, Instance, cp
from ilpiso.cp.symmetry import MODES, ordering_constraints
from tests.cp.symmetric import SHRIKHANDE, symmetric_case
from tests.oracle import CORNER_CASES, Case, parse_graph, random_case

pytest.importorskip("igraph")

COUNTING_MODES = [mode for mode in MODES if mode != "generators"]


def case_of(seed):
    return random_case(seed) if seed % 4 == 0 else symmetric_case(seed)


def automorphisms(case):
    """By brute force. A bijection that keeps every label keeps their absence too."""

    def allowed(u):
        return set(case.domains.get(u, case.target))

    found = Case(case.pattern, case.pattern, induced=True).mappings()
    return [symmetry for symmetry in found if all(allowed(u) == allowed(symmetry[u]) for u in symmetry)]


def images(case, mapping):
    return tuple(mapping[u] for u in case.pattern)


def copies(case, mappings):
    """How often each class of mappings that differ by an automorphism occurs."""
    group = automorphisms(case)
    return Counter(min(tuple(mapping[g[u]] for u in case.pattern) for g in group) for mapping in mappings)


@pytest.mark.parametrize("seed", range(120))
def test_ordering_constraints_keep_a_mapping_of_every_copy(seed):
    case = case_of(seed)
    instance, mappings = case.instance(), case.mappings()
    every = set(copies(case, mappings))
    for complete in (True, False):
        pairs, order = ordering_constraints(instance, complete)
        named = [(instance.pattern.names[a], instance.pattern.names[b]) for a, b in pairs]
        kept = copies(case, [m for m in mappings if all(m[a] < m[b] for a, b in named)])
        assert set(kept) == every and order == len(automorphisms(case))
        if complete:
            assert len(pairs) < len(case.pattern) and set(kept.values()) <= {1}


@pytest.mark.parametrize(
    ("graph", "order"),
    [
        (nx.cycle_graph(4), 8),
        (nx.cycle_graph(3, nx.DiGraph), 3),
        (nx.petersen_graph(), 120),
        (SHRIKHANDE, 192),
        (nx.balanced_tree(2, 4), 2**15),
        (nx.star_graph(100), math.factorial(100)),
        (parse_graph("a-b:x b-c c-d:x d-a"), 4),
        (parse_graph("a-a:x b-b:y c-c:y d"), 2),
    ],
)
def test_group_orders(graph, order):
    assert ordering_constraints(Instance(graph, graph))[1] == order


@pytest.mark.parametrize("seed", range(150))
def test_every_mode_against_brute_force(seed):
    case = case_of(seed)
    instance, expected = case.instance(), case.mappings()
    method = cp.METHODS[seed % len(cp.METHODS)]
    distinct = len(copies(case, expected))
    for mode in MODES:
        assert ilpiso.solve(instance, method, symmetry=mode).status == ("sat" if expected else "unsat"), mode
    for mode in COUNTING_MODES:
        assert ilpiso.count(instance, method, symmetry=mode).count == len(expected), mode
        assert ilpiso.count(instance, symmetry=mode).count == len(expected), mode
        assert ilpiso.count(instance, method, symmetry=mode, distinct=True).count == distinct, mode
    assert ilpiso.count(instance, distinct=True).count == distinct


@pytest.mark.parametrize("seed", range(100))
def test_listing_gives_every_mapping_or_every_copy_once(seed):
    case = case_of(seed)
    instance, expected = case.instance(), case.mappings()
    mode = COUNTING_MODES[seed % len(COUNTING_MODES)]
    listed = ilpiso.mappings(instance, symmetry=mode)
    assert sorted(images(case, m) for m in listed) == sorted(images(case, m) for m in expected)
    distinct = ilpiso.mappings(instance, symmetry=mode if seed % 2 else None, distinct=True)
    assert copies(case, distinct) == dict.fromkeys(copies(case, expected), 1)


@pytest.mark.parametrize("name", CORNER_CASES)
def test_corner_cases(name):
    case, count = CORNER_CASES[name]
    assert {ilpiso.count(case.instance(), symmetry=mode).count for mode in COUNTING_MODES} == {count}


def nodes(instance, mode):
    return ilpiso.count(instance, "c2-fc", symmetry=mode).statistics["nodes"]


def test_every_mode_shortens_a_proof_that_there_is_no_mapping():
    instance = Instance(nx.complete_graph(5), nx.complete_multipartite_graph(3, 3, 3, 3))
    results = {mode: ilpiso.solve(instance, "c2-fc", symmetry=mode) for mode in (None, *MODES)}
    assert {result.status for result in results.values()} == {"unsat"}
    assert all(results[mode].statistics["nodes"] < results[None].statistics["nodes"] for mode in MODES)


def test_conditional_and_local_symmetries_appear_in_a_rigid_target():
    target = nx.complete_graph(7)
    for vertex in range(7):
        nx.add_path(target, [vertex, *((vertex, step) for step in range(vertex + 1))])
    instance = Instance(nx.complete_graph(5), target)
    assert nodes(instance, "local") <= nodes(instance, "conditional") < nodes(instance, "target")


def test_local_symmetries_ignore_edges_to_assigned_vertices():
    # b and c need no edge to a, yet its image has an edge to some vertices of the clique and not to others.
    pattern = parse_graph("a:first b-c c-d d-b")
    target = parse_graph("0:first 0-1 1-2 1-3 1-4 2-3 2-4 3-4")
    instance = Instance(pattern, target)
    assert nodes(instance, "local") < nodes(instance, "conditional")


def test_local_symmetries_keep_a_vertex_that_has_one_value_but_is_not_assigned():
    pattern, target = nx.empty_graph(5), nx.empty_graph(8)
    pattern.add_edges_from([(0, 1), (0, 4), (1, 2)])
    target.add_edges_from([(0, 1), (0, 5), (2, 3), (2, 6), (2, 7), (2, 4), (3, 4), (4, 5), (5, 6)])
    case = Case(pattern, target, induced=True, domains={2: [0, 1, 2, 4, 5]})
    options = {"decompose": "cycle", "labelling": "label-degree-1", "without": ["bitsets"]}
    assert ilpiso.count(case.instance(), symmetry="local", **options).count == len(case.mappings())


def test_counts_far_beyond_enumeration():
    instance = Instance(nx.cycle_graph(15), nx.complete_graph(30))
    for mode in ("target", "conditional", "local", "both"):
        assert ilpiso.count(instance, symmetry=mode, time_limit=30).count == math.perm(30, 15)
    stars = Instance(nx.star_graph(20), nx.star_graph(40))
    assert ilpiso.count(stars, distinct=True, time_limit=30).count == math.comb(40, 20)


def test_the_time_limit_covers_the_groups():
    tree = nx.balanced_tree(2, 6)
    result = ilpiso.count(Instance(tree, tree), symmetry="pattern", time_limit=0)
    assert (result.status, result.statistics) == ("unknown", {})  # A search would have left statistics.


def test_refusals(monkeypatch):
    instance = Instance(nx.path_graph(2), nx.path_graph(2))
    with pytest.raises(InputError, match="cannot count"):
        ilpiso.count(instance, symmetry="generators")
    with pytest.raises(InputError, match="cannot list"):
        list(ilpiso.mappings(instance, symmetry="generators"))
    with pytest.raises(InputError, match="did you mean 'pattern'"):
        ilpiso.solve(instance, symmetry="patern")
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(InputError, match=r"ilpiso\[symmetry\]"):
        ilpiso.solve(instance, symmetry="target")
