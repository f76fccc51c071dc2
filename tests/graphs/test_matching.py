"""Parallel edges, several label attributes, predicates and non-adjacent pairs, one at a time."""

import copy
import json
import pickle
import random
from collections import Counter
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
from networkx.algorithms.isomorphism import numerical_edge_match

import ilpiso
from ilpiso import Graph, InputError, Instance
from ilpiso.graphs.adapters import as_graph
from ilpiso.graphs.definition import arc_misfit
from tests.oracle import RichCase, random_case, random_rich_case


def count(pattern, target, induced=False, **options):
    return ilpiso.count(Instance(pattern, target, induced, **options)).count


def weighted(*weights, kind=nx.Graph):
    """A path whose edges have these weights, and a serial number each."""
    return kind([(i, i + 1, {"weight": weight, "serial": i}) for i, weight in enumerate(weights)])


def at_most(wanted, found):
    return wanted["weight"] <= found["weight"]


def test_a_repeated_edge_is_one_unless_it_has_another_label_or_the_caller_says_so():
    def edges(**options):
        return Graph.from_edges("ab", [0, 1, 0, 1, 1], [1, 0, 1, 1, 1], **options).edge_count

    assert (edges(), edges(edge_labels="xxyzz"), edges(multigraph=True)) == (2, 3, 5)


@pytest.mark.parametrize(("pattern", "expected"), [("a,b", 4), ("a,b,pays", 2)])
def test_several_relations_in_a_file_are_ordinary_input(tmp_path, pattern, expected):
    (tmp_path / "p.csv").write_text(pattern + "\n")
    (tmp_path / "t.csv").write_text("source,target,label\nu,v,knows\nu,v,pays\nv,w,knows\n")
    assert ilpiso.count(ilpiso.read_instance(tmp_path / "p.csv", tmp_path / "t.csv")).count == expected


def test_each_library_has_its_parallel_edges_kept():
    edges = [(0, 1), (1, 0), (1, 2)]
    theirs = rx.PyGraph()
    theirs.extend_from_edge_list(edges)
    for target in nx.MultiGraph(edges), igraph.Graph(edges), theirs:
        assert count(nx.MultiGraph([(0, 1), (0, 1)]), target) == 2
        assert (count(nx.path_graph(2), target), count(nx.path_graph(2), target, True)) == (4, 2)


@pytest.mark.parametrize("seed", range(10))
def test_a_multigraph_survives_networkx_pickle_and_both_directions(seed):
    def edges(graph):
        ends = tuple if graph.is_directed() else frozenset
        return Counter((ends((a, b)), frozenset(data.items())) for a, b, data in graph.edges(data=True))

    source = random_rich_case(seed).target
    graph = pickle.loads(pickle.dumps(as_graph(source)))
    graph = graph if graph.directed else graph.to_directed().to_undirected()
    assert edges(graph.to_networkx(attributes=True)) == edges(source)
    assert [graph.vertex_data[v] for v in range(len(graph))] == [data for _, data in source.nodes(data=True)]


@pytest.mark.parametrize("seed", range(40))
def test_large_bundles_fit_as_a_bipartite_matching_says(seed):
    rng = random.Random(seed)
    wanted, found = ([rng.randrange(6) for _ in range(size)] for size in (9, 10))
    allowed = {(a, b) for a in range(6) for b in range(6) if rng.random() < 0.5}
    choices = nx.empty_graph(19)
    choices.add_edges_from(
        (i, 9 + j) for i in range(9) for j in range(10) if (wanted[i], found[j]) in allowed
    )
    fits = len(nx.bipartite.maximum_matching(choices, range(9))) == 18

    graphs = (nx.MultiDiGraph([(0, 1, {"kind": kind}) for kind in kinds]) for kinds in (wanted, found))
    instance = Instance(*graphs, edge_match=lambda a, b: (a["kind"], b["kind"]) in allowed)
    assert instance.arc_fits.matrix([0], [0]).item() == fits
    assert (arc_misfit(instance, 0, 0) is None) == fits


def test_the_table_grows_with_the_pairs_that_fit():
    size = 3000
    tails = np.repeat(np.arange(size), 2)
    labels = [label for edge in range(size) for label in ("common", edge)]
    graph = Graph.from_edges(range(size + 1), tails, tails + 1, edge_labels=labels)
    assert len(Instance(graph, graph).arc_fits.keys) == size


def test_several_attributes_must_all_be_equal_where_the_pattern_has_them():
    atoms = nx.Graph()
    atoms.add_nodes_from(enumerate({"element": e, "charge": c} for e, c in [("N", 0), ("N", 1), ("O", 1)]))
    for data, images in ({"element": "N", "charge": 1}, {1}), ({"charge": 1}, {1, 2}), ({}, {0, 1, 2}):
        pattern = nx.Graph()
        pattern.add_node("u", **data)
        for graphs in (pattern, atoms), (as_graph(pattern), as_graph(atoms)):
            assert (
                ilpiso.domains(Instance(*graphs, vertex_label=["element", "charge"]), "none")["u"] == images
            )
    with pytest.raises(InputError, match="'chrage'"):
        Instance(atoms, atoms, vertex_label=["element", "chrage"])
    pattern.add_node("u", charge="1")
    with pytest.raises(InputError, match="one type"):
        Instance(pattern, atoms, vertex_label=["element", "charge"])


def test_a_target_is_relabelled_once_and_only_if_that_changes_it():
    target = as_graph(weighted(1, 2), edge_label="weight")
    assert as_graph(target, edge_label="weight") is target
    assert as_graph(target, edge_label="serial") is as_graph(target, edge_label="serial") is not target


def test_a_predicate_is_called_once_for_each_two_values_that_it_reads():
    calls = []

    def match(wanted, found):
        calls.append((wanted["weight"], found["weight"]))
        return at_most(wanted, found)

    instance = Instance(weighted(1, 2, 1), weighted(*[0, 1, 2] * 20), edge_match=match)
    for method in "cp", "fc":
        ilpiso.solve(instance.restricted({0: range(9)}), method)
    assert sorted(calls) == [(a, b) for a in (1, 2) for b in (0, 1, 2)]


@pytest.mark.parametrize(
    "match",
    [
        lambda a, b: a == b,
        lambda a, b: dict(a) == {**b},
        lambda a, b: json.dumps(a) == json.dumps(b),
        lambda a, b: copy.deepcopy(a)["serial"] == copy.copy(b)["serial"],
        lambda a, b: dict.get(a, "serial") == dict.get(b, "serial"),
        lambda a, b: isinstance(a, dict) and a["weight"] == b["weight"] and a["serial"] == b["serial"],
    ],
)
def test_no_way_of_reading_an_attribute_goes_unseen(match):
    assert count(weighted(1), weighted(1, 1, 1), edge_match=match) == 2


def test_values_that_are_equal_or_unhashable_are_told_apart():
    target = weighted(1, 1.0, True, [1], [1.0], np.ones(2), float("nan"))
    for weight in 1, 1.0, True, [1], np.ones(2), float("nan"):
        assert (
            count(weighted(weight), target, edge_match=lambda a, b: repr(a["weight"]) == repr(b["weight"]))
            == 2
        )


def test_numerical_edge_match_needs_no_transitivity():
    close = numerical_edge_match("weight", 0, atol=0.11)
    assert count(weighted(1.0), weighted(0.9, 1.1, 1.2), edge_match=close) == 4
    assert count(weighted(1.0), np.array([[0, 1.1, 2], [1.1, 0, 0], [2, 0, 0]]), edge_match=close) == 2


def test_a_predicate_replaces_only_the_default_label():
    pattern, target = nx.Graph([(0, 1, {"label": "a"})]), nx.Graph([(0, 1, {"label": "A"})])

    def match(wanted, found):
        return wanted["label"] == found["label"].lower()

    for graphs in (pattern, target), (as_graph(pattern), as_graph(target)):
        assert count(*graphs, edge_match=match) == 2
        assert count(*graphs, edge_match=match, edge_label=["label"]) == 0


def test_plain_payloads_go_to_predicates_as_they_are_and_are_labels_on_request():
    def chain(atoms, bonds):
        graph = rx.PyGraph()
        graph.add_nodes_from(atoms)
        graph.add_edges_from([(i, i + 1, bond) for i, bond in enumerate(bonds)])
        return graph

    pattern, target = chain("CO", [None]), chain("OCCO", [1, 1, 2])
    assert count(pattern, target) == 6
    assert count(pattern, target, vertex_label="payload", edge_label="payload") == 2
    assert count(pattern, target, vertex_match=str.__eq__, edge_match=lambda a, b: a is None and b == 2) == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"edge_match": "weight"}, "must be a function"),
        (
            {"edge_match": lambda a, b: a["wieght"]},
            r"edge_match failed on \{'weight': 1, .*KeyError\('wieght'\)",
        ),
        ({"edge_label": {"weight"}}, "a list of names"),
        ({"non_adjacent": [(0, 1)]}, "are adjacent in the pattern"),
        ({"non_adjacent": [(0, 0)]}, "one vertex twice"),
        ({"non_adjacent": [(0, 7)]}, "7 is not a vertex"),
        ({"non_adjacent": (0, 2)}, "takes pairs"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        Instance(weighted(1, 2), weighted(1, 2), **options)


def test_an_attribute_that_merging_made_ambiguous_is_refused_when_it_is_read():
    repeated = Graph.from_edges("ab", [0, 1], [1, 0], edge_attributes={"weight": [1, 2]})
    opposite = nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": 2})])
    for target in repeated, opposite, np.array([[0, 1], [2, 0]]):
        assert count(weighted(1), target, directed=False) == 2
        with pytest.raises(InputError, match="given twice"):
            Instance(weighted(1), target, directed=False, edge_match=at_most)


def test_opposite_entries_of_a_matrix_keep_their_own_weights_as_arcs():
    pattern, target = weighted(2, kind=nx.DiGraph), np.array([[0, 1], [2, 0]])
    for options in {"edge_label": "weight"}, {"edge_match": at_most}:
        assert list(ilpiso.mappings(Instance(pattern, target, directed=True, **options))) == [{0: 1, 1: 0}]


def test_pickling_keeps_a_lambda_s_answers_and_names_an_attribute_that_it_lost():
    target = weighted(1, 2, 3)
    target.nodes[0]["callback"] = lambda: None
    instance = pickle.loads(
        pickle.dumps(Instance(weighted(3), target, edge_match=lambda a, b: at_most(a, b)))
    )
    assert ilpiso.count(instance).count == 2
    with pytest.raises(InputError, match="'callback' cannot be pickled"):
        instance.target.vertex_data[0]


def test_symmetries_found_in_a_target_do_not_outlive_their_predicate():
    target = nx.cycle_graph(12)
    nx.set_edge_attributes(target, 0, "weight")
    target.edges[5, 6]["weight"] = 1
    target = as_graph(target)
    for match, expected in (None, 24), (at_most, 2), (lambda a, b: True, 24), (at_most, 2):
        instance = Instance(weighted(0, 1, 0), target, edge_match=match)
        assert ilpiso.count(instance, without=["probing"]).count == expected


@pytest.mark.parametrize("seed", range(12))
def test_symmetries_of_the_pattern_keep_the_non_adjacent_pairs(seed):
    pattern = nx.MultiGraph([nx.star_graph(4), nx.cycle_graph(5), nx.empty_graph(4)][seed % 3])
    pairs = random.Random(seed).sample(list(nx.non_edges(pattern)), 2)
    target = nx.MultiGraph(nx.gnp_random_graph(7, 0.65, seed))
    case = RichCase(pattern, target, options={"non_adjacent": pairs})
    expected = len(case.mappings())
    for options in {"without": ["probing"]}, {"without": ["probing", "bitsets"]}, {"symmetry": "both"}:
        assert ilpiso.count(case.instance(), **options).count == expected
    marked = nx.Graph(pattern)
    marked.add_edges_from(pairs, apart=True)
    group = sum(
        1 for _ in nx.isomorphism.GraphMatcher(marked, marked, edge_match=dict.__eq__).isomorphisms_iter()
    )
    assert ilpiso.count(case.instance(), distinct=True).count * group == expected


def test_distinct_copies_differ_by_the_attributes_that_the_predicate_reads():
    for weights, copies in ((1, 1), 1), ((1, 2), 2):
        instance = Instance(weighted(*weights), weighted(5, 5), edge_match=at_most)
        assert ilpiso.count(instance, distinct=True).count == copies


def test_keeping_every_non_edge_apart_is_an_induced_match():
    pattern, target = nx.path_graph(5), nx.gnp_random_graph(14, 0.3, 1)
    assert count(pattern, target, non_adjacent=nx.non_edges(pattern)) == count(pattern, target, True) > 0


@pytest.mark.parametrize("seed", range(20))
def test_copies_of_an_instance_keep_the_rest_of_the_question(seed):
    case = random_rich_case(seed)
    pairs = case.options.pop("non_adjacent", [])
    changed = (
        case.instance().restricted({"u1": [0, 1, 2]}).with_non_adjacent(pairs).with_induced(not case.induced)
    )
    options, domains = case.options | {"non_adjacent": pairs}, case.domains | {"u1": [0, 1, 2]}
    direct = RichCase(case.pattern, case.target, not case.induced, domains, options)
    assert changed.fingerprint == direct.instance().fingerprint
    assert ilpiso.count(changed).count == len(direct.mappings())


def test_different_questions_have_different_fingerprints():
    pattern, target = weighted(1, 2), weighted(1, 2, 3)
    doubled = nx.MultiGraph([*target.edges, (0, 1)])
    instances = [
        Instance(pattern, target),
        Instance(pattern, doubled),
        Instance(pattern, target, edge_match=at_most),
        Instance(pattern, target, edge_match=lambda a, b: at_most(b, a)),
        Instance(pattern, target, vertex_match=lambda a, b: False),
        Instance(pattern, target, non_adjacent=[(0, 2)]),
    ]
    assert all(a.fingerprint != b.fingerprint for a, b in combinations(instances, 2))
    assert Instance(nx.path_graph(3), nx.MultiGraph(target)).fingerprint == instances[0].fingerprint
    assert len({as_graph(weighted(*each)).attribute_fingerprint for each in [(1, 2), (1, 2), (2, 1)]}) == 2


def test_fingerprints_are_those_of_the_first_release():
    released = "f942e0de 0091f8fc fb73becb d6394f98 e15aac64 96756184 29d3f191 0b7e41be"
    assert " ".join(random_case(seed).instance().fingerprint[:8] for seed in range(8)) == released
