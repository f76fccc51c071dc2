"""Proofs that there is no mapping, against brute force and a reference checker."""

from collections import Counter
from dataclasses import replace
from itertools import permutations

import networkx as nx
import pytest

import ilpiso
from ilpiso import Instance, Result, SolverError
from ilpiso.methods.search import SearchMethod
from ilpiso.strength import verify
from tests.oracle import CORNER_CASES, FIGURE_1, random_case, random_rich_case
from tests.proofs.reference import accepted


@pytest.fixture
def file(tmp_path):
    return tmp_path / "proof.vipr"


def proved(instance, file, method="cp"):
    result = ilpiso.solve(instance, method, proof=file)
    assert (result.status, result.proof.path, result.proof.size) == ("unsat", str(file), file.stat().st_size)
    verdict = verify(instance, file)
    assert (verdict.valid, verdict.unchecked) == (True, ()), verdict.message
    proof = accepted(file)
    assert proof.range is None
    assert proof.used == set(range(len(proof.lines) - 1)), (
        "it states or derives something that it does not use"
    )
    assert len(set(proof.row_names)) == len(proof.rows)
    return proof


@pytest.mark.slow
def test_every_kind_of_instance_without_a_mapping_gets_a_proof(file):
    cases = [make(seed, 6, 7) for seed in range(120) for make in (random_case, random_rich_case)]
    seen = Counter()
    for case in cases + [case for case, _ in CORNER_CASES.values()]:
        if not case.mappings():
            instance = case.instance()
            proof = proved(instance, file)
            traits = {"directed": instance.directed, "induced": instance.induced, "pinned": instance.pins}
            seen.update([*proof.rules, *instance.extensions, *filter(traits.get, traits)])
            seen.update({name.partition("[")[0] for name in proof.row_names})
    assert len(seen) == 4 + 4 + 3 + 4
    assert min(seen.values()) >= 3


def test_a_hall_set_of_ilf_is_one_rounding_of_fc(file):
    """The centre of a claw has too few neighbours at each vertex of a ring, so nothing is assumed."""
    proof = proved(Instance(nx.star_graph(3), nx.cycle_graph(6)), file)
    assert proof.rules == {"rnd": 6, "lin": 1}
    assert {name.partition("[")[0] for name in proof.row_names} == {
        "assignment",
        "injectivity",
        "neighbourhood",
    }


@pytest.mark.parametrize(
    ("pattern", "target", "induced"),
    [
        (nx.cycle_graph(7), nx.grid_2d_graph(4, 4), False),
        (nx.complete_graph(5), nx.turan_graph(8, 4), False),
        (nx.path_graph(6), nx.petersen_graph(), True),
        (nx.cycle_graph(10), nx.petersen_graph(), False),
    ],
)
def test_a_search_with_restarts_is_a_proof(file, pattern, target, induced):
    assert proved(Instance(pattern, target, induced), file).rules["uns"] > 5


def test_choices_may_go_deeper_than_a_word_has_bits(file):
    """A chain of 70 stages has two values at each, and only its two ends conflict."""
    pattern, target = nx.cycle_graph(70), nx.Graph()
    target.add_edges_from(((k, a), (k + 1, a)) for k in range(69) for a in (0, 1))
    target.add_edges_from([((69, 0), (0, 1)), ((69, 1), (0, 0))])
    spares = {("spare", k): [("room", k, a) for a in (0, 1)] for k in range(66)}
    for spare, rooms in spares.items():  # These are chosen first, for their many neighbours.
        pattern.add_edges_from((spare, other) for other in spares if other != spare)
        target.add_edges_from(
            (room, far) for room in rooms for own in spares.values() for far in own if own != rooms
        )
    domains = spares | {k: [(k, 0), (k, 1)] for k in range(70)}
    assert proved(Instance(pattern, target, domains=domains), file).rules["uns"] >= 3


@pytest.mark.parametrize("method", ["ilf", "fc", "tuned"])
def test_any_method_may_give_the_answer(file, method):
    proved(FIGURE_1.instance(), file, method)


@pytest.mark.slow
def test_rows_are_confirmed_only_where_they_hold(file):
    """With its heading gone, a proof meets instances on the same vertices. Brute force judges its rows."""
    outcomes = Counter()
    for seed in range(150):
        case = random_case(seed, 4, 5)
        if len(case.pattern) > len(case.target) or case.mappings():
            continue
        proof = proved(case.instance(), file)
        file.write_text(file.read_text().partition("\nVER")[2].join(["VER", ""]))
        for other in variations(case):
            points = [proof.point(list(mapping.values())) for mapping in other.mappings()]
            is_valid = verify(other.instance(), file).valid
            assert not (is_valid and points), seed
            outcomes[is_valid, bool(points)] += 1
    assert min(outcomes[True, False], outcomes[False, True], outcomes[False, False]) > 10


def variations(case):
    yield replace(case, induced=not case.induced)
    yield replace(case, domains={})
    for a, b in list(permutations(case.target, 2))[:6]:
        target = case.target.copy()
        target.remove_edge(a, b) if target.has_edge(a, b) else target.add_edge(a, b, label="a")
        yield replace(case, target=target)
    for edge in list(case.pattern.edges)[:3]:
        yield replace(case, pattern=nx.restricted_view(case.pattern, [], [edge]))


def test_a_wrong_unsat_is_exposed(file, monkeypatch):
    monkeypatch.setattr(SearchMethod, "solve", lambda *_: Result(status="unsat"))
    with pytest.raises(SolverError, match="found a mapping"):
        ilpiso.solve(Instance(nx.cycle_graph(5), nx.petersen_graph()), proof=file)
    assert not list(file.parent.iterdir())
