import itertools
from collections import defaultdict

import networkx as nx
import pytest

from ilpiso import InputError, Instance, TimeLimitError
from ilpiso.cp import _native, ilf_domains, labelling
from ilpiso.cp.bridge import native_instance
from ilpiso.cp.labelling import labelling_domains
from tests.oracle import FIGURE_1, Case, random_case

STARTS = ["degree", "distance2", "clique3"]


def label_sets(instance, name):
    """The vertices that share a label, as one string a label."""
    _, labels = _native.label(native_instance(instance), labelling.native_settings(instance, name), 60)
    sets = defaultdict(str)
    for side, graph in enumerate((instance.pattern, instance.target)):
        for vertex, label in sorted(zip(graph.names, labels[side], strict=True)):
            sets[side, label] += vertex
    return set(sets.values())


@pytest.mark.parametrize(
    ("rounds", "sets", "domains"),
    [
        (0, "24 13 56 ABD CEFG", {"13": "ABCDEFG", "24": "ABD", "56": "ABCDEFG"}),
        (1, "24 13 56 A BD C EF G", {"13": "ACEF", "24": "ABD", "56": "ACEF"}),
        (2, "24 13 56 A B C D E F G", {"13": "AC", "24": "D", "56": "ACEF"}),
    ],
    ids=["figure 2", "figure 3", "figure 4"],
)
def test_the_papers_figures(rounds, sets, domains):
    instance, name = FIGURE_1.instance(), f"label-degree-{rounds}"
    assert label_sets(instance, name) == set(sets.split())
    assert labelling_domains(instance, name) == {u: set(values) for us, values in domains.items() for u in us}


def sparse_case(seed):
    """Large and tight enough for later rounds to matter."""
    target = nx.gnm_random_graph(14, 24, seed, directed=seed % 3 == 0)
    pattern = nx.Graph(target.subgraph(range(12))) if seed % 3 else nx.DiGraph(target.subgraph(range(12)))
    pattern.remove_edges_from(list(pattern.edges)[::6])
    return Case(pattern, target)


def neighbourhoods(graph):
    return [graph.succ, graph.pred] if graph.is_directed() else [graph.adj]


def start_label(graph, vertex, start):
    if start == "clique3":
        cliques = nx.enumerate_all_cliques(graph.to_undirected())
        return [sum(len(clique) == 3 and vertex in clique for clique in cliques)]
    views = [graph, graph.reverse(), graph.to_undirected()] if graph.is_directed() else [graph]
    return [len(nx.ego_graph(view, vertex, 1 if start == "degree" else 2)) for view in views]


def by_definition(case, start, rounds):
    """Definitions 6 to 8, by trying every injection."""
    pattern, target = case.pattern, case.target
    low, high = ({v: start_label(graph, v, start) for v in graph} for graph in (pattern, target))
    pairs = {(u, v) for u in pattern for v in target if all(map(int.__le__, low[u], high[v]))}

    def injects(wanted, offered):
        images = itertools.permutations(offered, len(wanted))
        return any(pairs.issuperset(zip(wanted, image, strict=True)) for image in images)

    sides = list(zip(neighbourhoods(pattern), neighbourhoods(target), strict=True))
    for _ in range(rounds):
        pairs = {(u, v) for u, v in pairs if all(injects(ours[u], theirs[v]) for ours, theirs in sides)}
    return {u: {v for v in target if (u, v) in pairs} for u in pattern}


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("seed", range(9))
def test_exact_rounds_follow_the_definition(seed, start):
    case, rounds = sparse_case(seed), seed // 3 + seed % 2
    assert labelling_domains(case.instance(), f"label-{start}-{rounds}") == by_definition(case, start, rounds)


def test_on_plain_graphs_the_rounds_are_those_of_ilf():
    for seed in range(1, 60, 3):
        instance = sparse_case(seed).instance()
        for rounds in (0, 1, 2, 3, None):
            name = f"label-degree-{'fix' if rounds is None else rounds}"
            assert labelling_domains(instance, name) == ilf_domains(instance, rounds)


def within(inner, outer):
    return all(inner[u] <= outer[u] for u in inner)


@pytest.mark.parametrize("start", STARTS)
def test_theorem_3(start):
    """A round under a total order loses no mapping, and lies between the round before and the exact one."""
    strictly_between = 0
    for seed in range(150):
        case = random_case(seed, 5, 7) if seed % 2 else sparse_case(seed)
        instance = case.instance()
        used = case.exact_domains() if seed % 2 else {u: {u} for u in case.pattern}
        before = labelling_domains(instance, f"label-{start}-0")
        for rounds in (1, 2, 3, "fix"):
            exact = labelling_domains(instance, f"label-{start}-{rounds}")
            total = labelling_domains(instance, f"label-{start}-{rounds}-total")
            assert within(used, exact) and within(exact, total) and within(total, before)
            strictly_between += exact.size < total.size < before.size
            before = total
    assert strictly_between


def test_the_greedy_order_adds_nothing_to_an_order_that_is_already_total():
    for seed in range(1, 60, 3):
        instance = sparse_case(seed).instance()
        assert labelling_domains(instance, "label-degree-1-total") == labelling_domains(
            instance, "label-degree-1"
        )


def test_edge_labels_tell_neighbours_apart():
    pattern = nx.Graph([("a", "b", {"label": "x"})])
    target = nx.Graph([(1, 2, {"label": "x"}), (2, 3, {"label": "y"}), (3, 4, {})])
    for name in ("label-degree-1", "label-degree-1-total"):
        assert labelling_domains(Instance(pattern, target), name)["a"] == {1, 2}


def degree_and_triangles(graph):
    return {v: (graph.degree[v] / 2, triangles) for v, triangles in nx.triangles(graph).items()}


def test_own_labels():
    instance = sparse_case(1).instance()
    for rounds in ("0", "2", "2-total"):
        own = labelling_domains(instance, f"label-own-{rounds}", start_labels=nx.triangles)
        assert own == labelling_domains(instance, f"label-clique3-{rounds}")
    both = labelling_domains(instance, "label-own-0", start_labels=degree_and_triangles)
    degree, clique = (labelling_domains(instance, f"label-{start}-0") for start in ("degree", "clique3"))
    assert both == {u: degree[u] & clique[u] for u in both}


def test_own_labels_from_a_file(tmp_path):
    (tmp_path / "mine.py").write_text("def degrees(graph):\n    return graph.degree\n")
    domains = labelling_domains(
        FIGURE_1.instance(), "label-own-2", start_labels=f"{tmp_path}/mine.py:degrees"
    )
    assert domains["2"] == {"D"}


@pytest.mark.parametrize(
    ("name", "start_labels", "message"),
    [
        ("label-degree", None, "label-START-ROUNDS"),
        ("label-clique0-1", None, "label-START-ROUNDS"),
        ("label-degree-99999999999", None, "label-START-ROUNDS"),
        ("label-own-1", None, "needs the option start_labels"),
        ("label-degree-1", nx.triangles, "label-own-1"),
        ("label-own-1", 3, "expected a function"),
        ("label-own-1", len, "must return a dict"),
        ("label-own-1", lambda graph: {}, "the vertex '1'"),
        ("label-own-1", lambda graph: dict.fromkeys(graph, float("nan")), "not a number"),
        ("label-own-1", lambda graph: dict.fromkeys(graph, (0,) * len(graph)), "same length"),
    ],
)
def test_bad_input(name, start_labels, message):
    with pytest.raises(InputError, match=message):
        labelling_domains(FIGURE_1.instance(), name, start_labels=start_labels)


def test_the_time_limit():
    with pytest.raises(TimeLimitError):
        labelling_domains(Instance(nx.Graph(), nx.complete_graph(60)), "label-clique30-0", time_limit=0.02)
