"""Proofs of a cheapest mapping and of an edit distance, against brute force and a reference checker."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest

import ilpiso
from ilpiso import Costs, EditCosts, InputError, Instance, SolverError
from ilpiso.methods.native_costs import NativeOptimizer
from ilpiso.strength import verify
from tests.methods.test_tolerant import mapping_cost, partial_mappings, random_costs, random_pair
from tests.oracle import random_case, random_rich_case
from tests.proofs.reference import accepted


@pytest.fixture
def file(tmp_path):
    return tmp_path / "proof.vipr"


def drawn_costs(case, seed):
    rng = random.Random(seed)
    draw = rng.choice(
        [
            lambda: rng.randint(-5, 9),
            rng.random,
            lambda: rng.choice([0, 0.1, 2.5, math.inf]),
            lambda: rng.choice([1, math.inf]),
            lambda: rng.randint(0, 3) * 2.0**300,
        ]
    )
    vertex = {key: draw() for key in product(case.pattern, case.target)}
    edge = {(*ends, *key): draw() for ends in case.pattern.edges() for key in product(case.target, repeat=2)}

    def total(mapping):
        paid = [vertex[pair] for pair in mapping.items()]
        return math.fsum(paid + [edge[a, b, mapping[a], mapping[b]] for a, b in set(case.pattern.edges())])

    return Costs(vertex=vertex, edge=lambda *key: edge[key]), total


def confirmed(instance, file, costs):
    verdict = verify(instance, file, costs=costs)
    assert (verdict.valid, verdict.unchecked) == (True, ()), verdict.message
    return accepted(file)


def test_a_proof_has_the_least_cost_of_brute_force(file):
    seen = Counter()
    for seed in range(90):
        case = (random_case, random_rich_case)[seed % 2](seed, 4, 6)
        instance, (costs, total) = case.instance(), drawn_costs(case, seed)
        mappings = [mapping for mapping in case.mappings() if total(mapping) < math.inf]
        ilpiso.solve(instance, costs=costs, proof=file)
        proof = confirmed(instance, file, costs)
        seen[bool(mappings), any(name.startswith("forbidden") for name in proof.row_names)] += 1
        if not mappings:
            assert proof.range is None
            continue
        assert float(Fraction(proof.range[0])) == pytest.approx(
            min(map(total, mappings)), rel=1e-14, abs=1e-14
        )
        for mapping in mappings[:3]:
            point = proof.point(list(mapping.values()))
            assert all(row.holds_at(point) for row in proof.rows)
            assert float(sum(cost * point[k] for k, cost in proof.objective.items())) == pytest.approx(
                total(mapping)
            )
    assert len(seen) == 4


def test_a_proof_has_the_edit_distance_of_brute_force(file):
    endless = 0
    for seed in range(60):
        (first, second), costs = random_pair(seed), random_costs(seed)
        best = min(mapping_cost(first, second, costs, m) for m in partial_mappings(first, second))
        ilpiso.edit_distance(first, second, EditCosts(**costs), proof=file)
        least, most = confirmed(Instance(first, second), file, EditCosts(**costs)).range
        endless += best == math.inf
        assert most == "inf" if best == math.inf else Fraction(least) == Fraction(most) == best
    assert endless


@pytest.mark.parametrize("induced", [False, True])
def test_a_cheapest_mapping_is_proved_by_branching(file, induced):
    instance = Instance(nx.gnp_random_graph(6, 0.6, 1), nx.gnp_random_graph(13, 0.6, 2), induced)
    result = ilpiso.solve(instance, costs="random", proof=file)
    proof = confirmed(instance, file, "random")
    assert Fraction(proof.range[0]) == result.objective
    assert min(proof.rules["uns"] - 1, proof.rules["rnd"]) > 0


@pytest.mark.slow
def test_an_edit_distance_is_proved_by_branching(file):
    first, second = nx.petersen_graph().subgraph(range(7)), nx.complete_bipartite_graph(3, 3)
    result = ilpiso.edit_distance(first, second, method="fori", proof=file)
    proof = confirmed(Instance(first, second), file, None)
    assert (Fraction(proof.range[0]), proof.rules["uns"] > 1) == (result.objective, True)


def test_other_costs_fail_and_absent_costs_are_named_as_unchecked(file):
    instance = Instance(nx.path_graph(3), nx.cycle_graph(5))
    costs = {(u, v): (u + 2) * v % 7 for u in range(3) for v in range(5)}
    ilpiso.solve(instance, costs=Costs(vertex=costs), proof=file)
    for change in {(2, 4): 100}, {(0, 0): math.inf}:
        assert not verify(instance, file, costs=Costs(vertex=costs | change))
    assert not verify(instance, file, costs=EditCosts())
    verdict = verify(instance, file)
    assert (verdict.valid, verdict.unchecked[0][:9]) == (True, "objective")


def test_an_infinite_cost_is_not_taken_on_trust(file):
    instance = Instance(nx.path_graph(2), nx.path_graph(3))
    assert ilpiso.solve(instance, costs=Costs(edge=lambda *_: math.inf), proof=file).status == "unsat"
    assert not verify(instance, file, costs=Costs(edge=lambda *_: 1))
    with pytest.raises(InputError, match="give the costs"):
        verify(instance, file)


def test_the_edit_costs_of_the_heading_are_shown_and_checked(file):
    graphs = nx.path_graph(3), nx.cycle_graph(4)
    ilpiso.edit_distance(*graphs, EditCosts(vertex_insert=2.75), proof=file)
    assert (
        "is 4.75, for the costs that the proof names (vertex_insert 2.75,"
        in verify(Instance(*graphs), file).message
    )
    assert not verify(Instance(*graphs), file, costs=EditCosts())
    file.write_text(file.read_text().replace("vertex_insert=2.75", "vertex_insert=3"))
    assert not verify(Instance(*graphs), file)


def test_a_wrong_optimum_is_exposed(file, monkeypatch):
    right = NativeOptimizer.solve
    monkeypatch.setattr(NativeOptimizer, "solve", lambda *given: replace(right(*given), mapping={0: 1, 1: 2}))
    with pytest.raises(SolverError, match="beats the method's"):
        ilpiso.solve(
            Instance(nx.path_graph(2), nx.path_graph(3)), costs=Costs(vertex=lambda u, v: v), proof=file
        )


def test_costs_that_span_too_many_digits_keep_their_answer(file):
    costs = Costs(vertex={(0, 0): 1e-100, (0, 1): 1e100, (0, 2): 1e100})
    result = ilpiso.solve(Instance(nx.path_graph(1), nx.path_graph(3)), costs=costs, proof=file)
    assert (result.mapping, bool(result.proof), file.exists()) == ({0: 0}, False, False)
