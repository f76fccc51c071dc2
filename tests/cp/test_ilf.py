import networkx as nx
import pytest

from ilpiso import Instance, TimeLimitError
from ilpiso.cp import ilf_domains
from tests.oracle import FIGURE_1, Case, random_case


def neighbours(graph, vertex):
    return set(nx.all_neighbors(graph, vertex)) - {vertex}


def degrees(graph, vertex):
    around = neighbours(graph, vertex)
    return (
        len(around),
        sum(graph.has_edge(vertex, n) for n in around),
        sum(graph.has_edge(n, vertex) for n in around),
    )


def rounds_by_definition(case):
    """l0, l1, ... up to the fixed point, with NetworkX's matchings."""

    def mappings_of(*vertices):
        return Case(case.pattern.subgraph(vertices), case.target, case.induced, case.domains).mappings()

    def covered(u, v):
        edges = [
            (w, m[w])
            for w in neighbours(case.pattern, u)
            for m in links[u, w]
            if m[u] == v and m[w] in domains[w]
        ]
        matching = nx.max_weight_matching(nx.Graph(edges))
        return len(matching) == len(neighbours(case.pattern, u))

    def degrees_fit(u, v):
        return all(a <= b for a, b in zip(degrees(case.pattern, u), degrees(case.target, v), strict=True))

    links = {(u, w): mappings_of(u, w) for u in case.pattern for w in neighbours(case.pattern, u)}
    domains, before = {u: {m[u] for m in mappings_of(u) if degrees_fit(u, m[u])} for u in case.pattern}, None
    while domains != before:
        yield domains if all(domains.values()) else {u: set() for u in domains}
        before, domains = domains, {u: {v for v in domains[u] if covered(u, v)} for u in domains}


@pytest.mark.parametrize("seed", range(150))
def test_rounds_and_fixed_point_follow_the_definition(seed):
    case = random_case(seed, 6, 9)
    instance = case.instance()
    for rounds, expected in enumerate(rounds_by_definition(case)):
        assert ilf_domains(instance, rounds) == expected
    assert ilf_domains(instance) == expected


@pytest.mark.parametrize("seed", range(10))
def test_repaired_matchings_agree_with_rounds_on_larger_graphs(seed):
    target = nx.gnm_random_graph(60, 150, seed)
    instance = Instance(target.subgraph(range(52)), target)
    assert ilf_domains(instance) == ilf_domains(instance, 10_000) != ilf_domains(instance, 1)


@pytest.mark.parametrize(
    ("rounds", "expected"),
    [
        (0, ["ABCDEFG", "ABD", "ABCDEFG"]),
        (1, ["ACEF", "ABD", "ACEF"]),
        (2, ["AC", "D", "ACEF"]),
        (None, [""] * 3),
    ],
)
def test_figure_1(rounds, expected):
    rows = {u: set(values) for pair, values in zip(["13", "24", "56"], expected, strict=True) for u in pair}
    assert ilf_domains(FIGURE_1.instance(), rounds) == rows


def test_a_limit_is_an_error_and_never_a_domain():
    with pytest.raises(TimeLimitError):
        ilf_domains(FIGURE_1.instance(), time_limit=0)
