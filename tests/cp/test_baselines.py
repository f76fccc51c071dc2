"""The labelling paper's configurations of the search."""

import itertools

import networkx as nx
import pytest

import ilpiso
from ilpiso import Instance
from ilpiso.cp.baselines import BASELINES, baseline_domains
from tests.cp.symmetric import symmetric_case
from tests.oracle import CORNER_CASES, FIGURE_1, Case, parse_case, random_case

LABELLINGS = [
    f"label-{start}-{rounds}{order}"
    for start in ("degree", "distance2", "clique3")
    for rounds in (0, 1, 2, "fix")
    for order in ("", "-total")
]


def case_of(seed):
    return symmetric_case(seed) if seed % 3 == 0 else random_case(seed, 5, 7)


@pytest.mark.parametrize("seed", range(150))
def test_searches_and_filters_against_brute_force(seed):
    case = case_of(seed)
    instance, expected, used = case.instance(), len(case.mappings()), case.exact_domains()
    for name in BASELINES:
        assert ilpiso.count(instance, name).count == expected, name
        kept = baseline_domains(instance, name)
        assert all(used[u] <= kept[u] for u in used), name
    for name, method in itertools.product(LABELLINGS[seed % 5 :: 5], ("c2-fc", "cp")):
        assert ilpiso.count(instance, method, labelling=name).count == expected, name


@pytest.mark.parametrize("name", CORNER_CASES)
def test_corner_cases(name):
    case, count = CORNER_CASES[name]
    assert {ilpiso.count(case.instance(), "c2-fc", labelling=each).count for each in LABELLINGS} == {count}


def arc_consistent(case, c3):
    """The fixed point of c2, all-different and perhaps c3, from their definitions."""
    pattern, target = case.pattern, case.target
    domains = {u: set(case.domains.get(u, target)) for u in pattern}

    def supported(u, v):
        offered = [domains[w] & set(target[v]) for w in pattern[u]]
        rest = itertools.product(*(domains[w] - {v} for w in pattern if w != u))
        enough = not c3 or len(set().union(*offered)) >= len(offered)
        return all(offered) and enough and any(len(set(values)) == len(values) for values in rest)

    while (narrowed := {u: {v for v in domains[u] if supported(u, v)} for u in pattern}) != domains:
        domains = narrowed
    return domains


@pytest.mark.parametrize("seed", range(40))
def test_arc_consistent_filters_follow_the_definitions(seed):
    pins = {0: range(seed % 3 + 1)} if seed % 2 else {}
    case = Case(nx.gnm_random_graph(5, 5, seed), nx.gnm_random_graph(7, 8, seed), domains=pins)
    assert baseline_domains(case.instance(), "c2-ac") == arc_consistent(case, c3=False)
    assert baseline_domains(case.instance(), "c2+c3-ac") == arc_consistent(case, c3=True)


def test_forward_checking_tests_c3_once_a_vertex_is_assigned():
    case = parse_case("a-b a-c a-d", "1-2 1-3 3-4")
    assert baseline_domains(case.instance(), "c2+c3-fc").size == 16
    case.domains = {"a": ["1"]}
    assert baseline_domains(case.instance(), "c2-fc")["b"] == {"2", "3"}
    assert baseline_domains(case.instance(), "c2+c3-fc").size == 0


def failures(instance, **options):
    return ilpiso.count(instance, "c2-fc", **options).statistics["failures"]


def test_figure_1_needs_no_branching_after_two_rounds():
    assert failures(FIGURE_1.instance(), labelling="label-degree-2") == 1 < failures(FIGURE_1.instance())


def test_definition_9_measures_degrees_in_the_current_target():
    """Every vertex that the domains hold has degree 3 in the target, but only 2 among the others."""
    instance = Instance(nx.complete_graph(4), nx.wheel_graph(7), domains=dict.fromkeys(range(4), range(1, 7)))
    assert ilpiso.domains(instance, "label-degree-0").size == 24
    result = ilpiso.solve(instance, "c2-fc", labelling="label-degree-0")
    assert (result.status, result.statistics["nodes"]) == ("unsat", 0)


def test_definition_10_spreads_an_assignment():
    """All labels of a cycle are equal, until a first assignment shows that 9 vertices do not go round 12."""
    instance = Instance(nx.cycle_graph(9), nx.cycle_graph(12))
    assert ilpiso.domains(instance, "label-degree-fix").size == 9 * 12
    assert (
        failures(instance, labelling="label-degree-fix")
        == 12
        < failures(instance, labelling="label-degree-0")
    )


def test_own_labels_in_search():
    instance = Instance(nx.complete_graph(3), nx.petersen_graph())
    assert failures(instance, labelling="label-own-0", start_labels=nx.triangles) == 1 < failures(instance)
