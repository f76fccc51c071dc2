import math
import random

import igraph
import networkx as nx
import pytest

from ilpiso import InputError, Instance, cp
from tests.cp.symmetric import symmetric_case
from tests.oracle import CORNER_CASES, FIGURE_1, random_case

#: Without probing every root filter runs, however easy the instance.
CONFIGURATIONS = [
    {"method": method, "without": [store]} for method in cp.METHODS for store in ("bitsets", "lists")
] + [
    {"without": ["probing", "bitsets"]},
    {"without": ["probing", "lists"]},
    {"without": ["probing"], "threads": 3},
    {"method": "ilf", "threads": 2},
]


def in_order(mappings):
    return sorted(tuple(sorted(mapping.items())) for mapping in mappings)


def assert_agrees(instance, expected, **options):
    solved, counted = cp.solve(instance, **options), cp.count(instance, **options)
    assert solved.status == counted.status == ("sat" if expected else "unsat"), options
    assert solved.mapping in (expected or [None]), options
    assert counted.count == len(expected), options
    assert in_order(cp.mappings(instance, **options)) == in_order(expected), options


@pytest.mark.parametrize("seed", range(150))
def test_every_configuration_agrees_with_brute_force(seed):
    case = random_case(seed, 5, 7)
    instance, expected = case.instance(), case.mappings()
    for options in random.Random(seed).sample(CONFIGURATIONS, 6):
        assert_agrees(instance, expected, **options)
    assert cp.exact_domains(instance) == case.exact_domains()


@pytest.mark.parametrize("name", CORNER_CASES)
def test_corner_cases(name):
    case, _ = CORNER_CASES[name]
    for options in CONFIGURATIONS:
        assert_agrees(case.instance(), case.mappings(), **options)


@pytest.mark.parametrize("seed", range(60))
def test_symmetries_of_both_graphs_keep_the_count(seed):
    case = symmetric_case(seed)
    instance, expected = case.instance(), len(case.mappings())
    for store, threads in [("bitsets", 1), ("lists", 1), ("bitsets", 3)]:
        assert cp.count(instance, without=["probing", store], threads=threads).count == expected


MOTIFS = {
    "cycle": nx.cycle_graph(5),
    "clique": nx.complete_graph(4),
    "biclique": nx.complete_bipartite_graph(2, 3),
    "prism": nx.circular_ladder_graph(3),
    "two parts": nx.disjoint_union(nx.cycle_graph(3), nx.path_graph(2)),
}


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("motif", MOTIFS)
def test_motifs_in_a_target_with_twins_against_igraph(motif, threads):
    """Long enough for the symmetries to be found in mid-search, and for threads to share the tree."""
    target = nx.powerlaw_cluster_graph(70, 4, 0.6, threads)
    target.add_edges_from([(70 + v, other) for v in range(5, 70, 9) for other in target[v]])
    pattern, as_igraph = MOTIFS[motif], igraph.Graph.from_networkx
    expected = as_igraph(target).count_subisomorphisms_vf2(as_igraph(pattern))
    for without in ([], ["bitsets"], ["probing"]):
        assert cp.count(Instance(pattern, target), threads=threads, without=without).count == expected


def test_each_copy_of_a_symmetric_pattern_is_met_once():
    target = nx.gnp_random_graph(40, 0.6, 1)
    cliques = sum(len(clique) == 6 for clique in nx.enumerate_all_cliques(target))
    result = cp.count(Instance(nx.complete_graph(6), target), without=["probing"])
    assert result.count == math.factorial(6) * cliques
    assert result.statistics["nodes"] < 10 * cliques


@pytest.mark.parametrize("induced", [False, True])
def test_a_star_is_counted_without_listing(induced):
    result = cp.count(Instance(nx.star_graph(20), nx.star_graph(40), induced), time_limit=20)
    assert result.count == math.perm(40, 20)
    assert result.statistics["nodes"] < 100


def test_leaves_with_overlapping_domains_are_counted_without_listing():
    """Two hubs with 12 leaves each, into two hubs with 10 own and 10 shared neighbours each."""
    pattern = nx.Graph([("a", "b")] + [(hub, f"{hub}{i}") for hub in "ab" for i in range(12)])
    target = nx.Graph([(-1, -2)] + [(-1, v) for v in range(20)] + [(-2, v) for v in range(10, 30)])
    sets = sum(math.comb(10, k) * math.comb(10, 12 - k) * math.comb(20 - k, 12) for k in range(11))
    assert cp.count(Instance(pattern, target), time_limit=20).count == 2 * sets * math.factorial(12) ** 2


@pytest.mark.parametrize("seed", range(12))
def test_complete_patterns_against_networkx_cliques(seed):
    target = nx.gnp_random_graph(70, 0.3 + seed / 40, seed)
    largest = max(map(len, nx.find_cliques(target)))
    for size, status in [(largest, "sat"), (largest + 1, "unsat")]:
        assert cp.solve(Instance(nx.complete_graph(size), target), threads=1 + seed % 3).status == status
        assert cp.solve(Instance(nx.lollipop_graph(size, 1), target), without=["probing"]).status == status


def test_ilf_refutes_figure_1_without_branching():
    assert cp.solve(FIGURE_1.instance(), "ilf").statistics["nodes"] == 0
    assert cp.solve(FIGURE_1.instance(), "c2-fc").statistics["nodes"] > 0


def test_options_can_be_checked_without_an_instance():
    cp.check_options("cp", {"symmetry": "generators"})
    with pytest.raises(InputError, match="cannot count"):
        cp.check_options("cp", {"symmetry": "generators"}, "count")


def test_one_thread_with_a_seed_repeats_itself():
    instance = Instance(nx.gnp_random_graph(14, 0.55, 1), nx.gnp_random_graph(50, 0.4, 1))
    first, again, other = (cp.solve(instance, seed=seed) for seed in (1, 1, 2))
    assert first.statistics["restarts"] > 0
    assert (first.mapping, first.statistics) == (again.mapping, again.statistics)
    assert first.statistics != other.statistics


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"symetry": "both"}, "did you mean 'symmetry'"),
        ({"without": ["restart"]}, "did you mean 'restarts'"),
        ({"decompose": "cycles"}, "did you mean 'cycle'"),
        ({"threads": 0}, "threads"),
        ({"seed": "x"}, "seed"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": math.nan}, "time_limit"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    for call in (cp.solve, cp.count, cp.mappings):
        with pytest.raises(InputError, match=cause):
            call(FIGURE_1.instance(), **options)
