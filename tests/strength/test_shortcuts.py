"""Every shortcut to D_F, against one exact LP on the whole model."""

import json
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import ilpiso
from ilpiso import Instance, formulations
from ilpiso.cli import main
from ilpiso.graphs.domains import PartialDomains
from ilpiso.ilp import SizeLimitError
from ilpiso.ilp.relaxation import cone_lp, support
from ilpiso.methods.relaxed import scaling, theorems
from ilpiso.strength import certify, verify
from ilpiso.support.deadline import Deadline
from tests.oracle import FIGURE_1, random_case
from tests.strength.references import FORMULATIONS, chain


@pytest.fixture
def always_scale(monkeypatch):
    monkeypatch.setattr(scaling, "SMALL_MODEL", 0)
    monkeypatch.setattr(scaling, "_NONZEROS_A_SWEEP", 1)


@pytest.fixture
def no_lp(monkeypatch):
    monkeypatch.setattr(support.Support, "decide", lambda *_: pytest.fail("an LP was needed"))


def plain(instance, name):
    return ilpiso.domains(instance, name, shortcuts=False).matrix


def small_instance(seed):
    if seed % 3 == 0:
        return random_case(seed, 5, 7).instance()
    rng = random.Random(seed)
    p = rng.randint(3, 7)
    t = p + rng.randint(0, 3)
    return Instance(
        nx.gnm_random_graph(p, rng.randint(p - 1, p + 2), seed),
        nx.gnm_random_graph(t, rng.randint(t, t + 5), seed + 1),
    )


def scaled(model):
    proved = PartialDomains(np.zeros(model.instance.shape, dtype=bool), model.x_columns >= 0)
    engine = scaling.Scaling.of(model)
    engine.run(Deadline(None))
    engine.narrow(proved)
    return proved


@pytest.mark.parametrize("name", FORMULATIONS)
def test_scaling_is_sound_and_its_proofs_verify(always_scale, name):
    outcomes = Counter()
    for seed in range(20):
        instance = small_instance(20 * FORMULATIONS.index(name) + seed)
        model, expected = formulations.FORMULATIONS[name](instance), plain(instance, name)
        if model.size:
            proved = scaled(model)
            assert (proved.kept <= expected).all() and (expected <= proved.possible).all(), seed
            outcomes["points"] += proved.kept.any()
            outcomes["zeros"] += (proved.possible < (model.x_columns >= 0)).any()
        assert (ilpiso.domains(instance, name).matrix == expected).all(), seed
        certificate = certify(instance, name)
        assert (certificate.domains.matrix == expected).all() and verify(instance, certificate), seed
    assert outcomes["points"] >= 3 and outcomes["zeros"] >= 3


def test_propagation_alone_removes_what_ilf_does(always_scale, no_lp):
    assert not scaled(formulations.lbk_plus(FIGURE_1.instance())).possible.any()
    for seed in range(1, 30, 3):
        instance = small_instance(seed)
        left = instance.name_domains(scaled(formulations.lbk_plus(instance)).possible).matrix
        assert (left <= ilpiso.domains(instance, "ilf").matrix).all(), seed


def test_a_researchers_rows_bounds_and_coefficients_are_scaled_too(always_scale, monkeypatch):
    def own(instance):
        model = formulations.fc(instance)
        spare = model.add_variables("spare", lower=0, upper=0, integer=False)[()]
        model.add_constraints("thrice", 3 * model.x[0, 0] <= 2 * model.x[1, 1] + model.x[2, 2])
        model.add_constraints("only_through_a_bound", model.x[1, 0] <= spare)
        return model

    runs, run = [], scaling.Scaling.run
    monkeypatch.setattr(scaling.Scaling, "run", lambda *given: runs.append(run(*given)))
    for seed in 1, 2, 4, 5, 7, 8:
        instance = small_instance(seed)
        expected = plain(instance, own)
        assert (ilpiso.domains(instance, own).matrix == expected).all(), seed
        assert (certify(instance, own).domains.matrix == expected).all(), seed
    assert len(runs) == 12


@pytest.mark.parametrize(("kind", "expected"), [("at most", {0, 1}), ("equal", {0, 1}), ("zero", {0})])
def test_scaling_tells_tiny_values_from_zero(always_scale, kind, expected):
    for length in 22, 70:
        assert ilpiso.domains(*chain(length, kind))[0] == expected


@pytest.mark.parametrize("name", ["fc", "lbk", "lbkc", "lbk+"])
def test_a_large_instance_needs_no_lp(no_lp, name):
    instance = Instance(nx.gnm_random_graph(14, 35, 1), nx.gnm_random_graph(40, 130, 2))
    certificate = certify(instance, name)
    assert certificate.domains.size and certificate.domains == ilpiso.domains(instance, name)


def test_scaling_finds_that_a_relaxation_is_one_mapping():
    """No point has room to spare, so the multipliers must cancel exactly on the mapping's pairs.

    Propagation alone does not get there.
    """
    target = nx.gnm_random_graph(24, 60, 8)
    instance = Instance(target.subgraph(range(23)), target)
    assert (scaled(formulations.fc(instance)).possible == np.eye(23, 24)).all()
    certificate = certify(instance, "fc")
    assert certificate.domains == {u: {u} for u in range(23)} and verify(instance, certificate)


@pytest.mark.slow
def test_a_sparse_36_by_40_is_certified_without_an_lp(no_lp):
    target = nx.gnm_random_graph(40, 120, 0)
    instance = Instance(target.subgraph(range(36)), target)
    certificate = certify(instance, "lbk+")
    assert certificate.domains == ilpiso.domains(instance, "exact") and verify(instance, certificate)


@pytest.fixture
def lps(monkeypatch):
    """The algorithm and the number of columns of each LP that is opened."""
    opened = []

    def watched(cone, face, asked, solver, algorithm):
        opened.append((algorithm, cone.matrix.shape[1]))
        return cone_lp.ConeLp(cone, face, asked, solver, algorithm)

    monkeypatch.setattr(support, "ConeLp", watched)
    return opened


def nearly_filled(seed, dropped):
    """The relaxation is a thin sliver beside one mapping, in which scaling finds no point."""
    target = nx.gnm_random_graph(40, 80, seed)
    pattern = nx.Graph(target.subgraph(range(36)))
    pattern.remove_edges_from(random.Random(seed).sample(list(pattern.edges), dropped))
    return Instance(pattern, target)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "dropped", "size"), [(3, 10, 1027), (2, 20, 178)])
def test_a_first_order_lp_settles_what_scaling_leaves(lps, seed, dropped, size):
    """The sizes are those that the plain LP proves."""
    instance = nearly_filled(seed, dropped)
    certificate = certify(instance, "lbk+")
    assert certificate.domains.size == size and verify(instance, certificate)
    assert ilpiso.domains(instance, "lbk+") == certificate.domains
    assert len(lps) > 1 and {algorithm for algorithm, _ in lps} == {"first-order"}


def test_where_the_quick_lps_fail_the_plain_one_starts_afresh(lps, monkeypatch):
    instance = Instance(nx.gnp_random_graph(8, 0.5, 1), nx.gnp_random_graph(20, 0.3, 2))
    expected, [(_, whole)], solve = plain(instance, "lbk+"), lps, cone_lp.ConeLp.solve

    def stalling(lp, *given, **keywords):
        if lp.algorithm != "first-order" and lp.cone.matrix.shape[1] < whole:
            raise ilpiso.SolverError("no progress")
        return solve(lp, *given, **keywords)

    def pointless(engine, deadline):
        engine._native.advance(60)

    monkeypatch.setattr(scaling.Scaling, "run", pointless)
    monkeypatch.setattr(cone_lp, "_NONZEROS_AN_ITERATION", 1000)
    monkeypatch.setattr(cone_lp.ConeLp, "solve", stalling)
    assert (certify(instance, "lbk+").domains.matrix == expected).all()
    assert [(algorithm, width == whole) for algorithm, width in lps[1:]] == [
        ("first-order", False),
        ("ipm-no-crossover", False),
        ("ipm-no-crossover", True),
    ]


@pytest.mark.parametrize("name", ["lbk", "lbkc", "lbk+", "lbk2"])
@pytest.mark.parametrize("certified", [False, True])
def test_first_order_lps_prove_the_same_domains(always_scale, lps, monkeypatch, name, certified):
    monkeypatch.setattr(support, "_SMALL", 0)
    monkeypatch.setattr(cone_lp, "_NONZEROS_AN_ITERATION", 0.2)
    monkeypatch.setattr(scaling.Scaling, "run", lambda *_: None)
    monkeypatch.setattr("ilpiso.methods.lp_filter.narrow_by_theorems", lambda *_: None)
    alone = 0
    for instance in map(small_instance, range(6 * len(name), 6 * len(name) + 6)):
        lps.clear()
        found = certify(instance, name).domains if certified else ilpiso.domains(instance, name)
        alone += {algorithm for algorithm, _ in lps} == {"first-order"}
        assert (found.matrix == plain(instance, name)).all()
    assert alone


@pytest.mark.parametrize("name", FORMULATIONS[:5])
def test_the_uniform_point_keeps_only_what_the_lp_does(name):
    instances = [*map(small_instance, range(60)), Instance(nx.complete_graph(4), nx.petersen_graph())]
    found = [(one, pairs) for one in instances if (pairs := theorems.uniform_pairs(one, name)).any()]
    assert len(found) >= 2
    for instance, pairs in found:
        assert (pairs <= plain(instance, name)).all()


@pytest.mark.parametrize("name", ["fc", "lbk+"])
def test_the_uniform_point_spreads_to_vertices_of_low_degree(name):
    spread = 0
    for seed in range(15):
        target = nx.gnm_random_graph(6, 13, seed)
        target.add_edges_from([(6, seed % 6), (7, 0), (7, 1 + seed % 5), (7, 8), (6, 8 - seed % 2)])
        instance = Instance(nx.gnm_random_graph(5, 4 + seed % 2, seed), target)
        pairs = theorems.uniform_pairs(instance, name)
        assert (pairs <= plain(instance, name)).all(), seed
        spread += (pairs.any(axis=0) != pairs.all(axis=0)).any()
    assert spread >= 5


def test_uneven_degrees_are_evened_out_by_weights():
    """Theorem 2's point would give the hub 7/4."""
    instance = Instance(nx.cycle_graph(7), nx.wheel_graph(8))
    assert theorems.uniform_pairs(instance, "lbk+").all() and plain(instance, "lbk+").all()
    assert not theorems.uniform_pairs(Instance(nx.path_graph(4), nx.star_graph(4)), "lbk").any()


def test_a_regular_target_needs_no_model():
    instance = Instance(nx.complete_graph(5), nx.grid_2d_graph(20, 20, periodic=True))
    assert ilpiso.domains(instance, "lbk+", size_limit=1).size == 2000


@pytest.mark.parametrize("name", ["lbkc", "lbk+"])
def test_removals_by_fc_serve_the_stronger_formulations(always_scale, monkeypatch, name):
    removed, left_by_fc = [], theorems.left_by_fc

    def watched(instance, deadline):
        left = left_by_fc(instance, deadline)
        removed.append((left < instance.candidates()).any())
        return left

    monkeypatch.setattr(theorems, "MANY_EDGE_VARIABLES", 0)
    monkeypatch.setattr(theorems, "left_by_fc", watched)
    for instance in map(small_instance, range(60)):
        assert (ilpiso.domains(instance, name).matrix == plain(instance, name)).all()
    assert any(removed)


def test_no_shortcut_runs_when_they_are_off(always_scale, monkeypatch):
    for module, function in (scaling.Scaling, "of"), (theorems, "uniform_pairs"):
        monkeypatch.setattr(module, function, lambda *_: pytest.fail("a shortcut ran"))
    assert not plain(FIGURE_1.instance(), "lbk+").any()
    assert not certify(FIGURE_1.instance(), "lbk+", shortcuts=False).domains.size


@pytest.fixture
def out_of_time(monkeypatch):
    """An instance of which ILF removes some pairs and the uniform point keeps some, with no time for more."""

    def late(*_):
        raise ilpiso.TimeLimitError("too late")

    target = nx.petersen_graph()
    nx.add_cycle(target, [0, 10, 11, 12])
    target.add_edge(12, 13)
    instance = Instance(nx.complete_graph(3), target)
    expected = plain(instance, "lbk+")
    monkeypatch.setattr(support.Support, "decide", late)
    return instance, expected


def test_a_time_limit_carries_what_is_proved(out_of_time):
    instance, expected = out_of_time
    with pytest.raises(ilpiso.TimeLimitError) as caught:
        ilpiso.domains(instance, "lbk2")
    assert caught.value.partial.removed[:, 13].all() and (expected[:, 13] == 0).all()
    assert caught.value.partial.bounds == (0, 39)
    with pytest.raises(ilpiso.TimeLimitError) as caught:
        ilpiso.domains(instance, "fc")
    assert caught.value.partial.bounds == (39, 42) and (caught.value.partial.kept == expected).all()


def test_the_size_limit_carries_what_is_proved(out_of_time):
    with pytest.raises(SizeLimitError) as caught:
        ilpiso.domains(out_of_time[0], "fc", size_limit=100)
    assert caught.value.partial.bounds == (39, 42)


def test_the_command_shows_an_interval(out_of_time, tmp_path, capsys):
    files = [str(tmp_path / name) for name in ("p.lad", "t.lad")]
    ilpiso.write_graph(out_of_time[0].pattern, files[0])
    ilpiso.write_graph(out_of_time[0].target, files[1])
    assert main(["domains", *files, "--filter", "fc", "-o", str(tmp_path / "d.json")]) == 0
    shown = capsys.readouterr().out
    assert "timeout: 39 to 42" in shown and "12 13?" in shown
    record = json.loads((tmp_path / "d.json").read_text())["filters"]["fc"]
    assert record["domains"] is None and record["undecided"] == [[u, "13"] for u in "012"]
