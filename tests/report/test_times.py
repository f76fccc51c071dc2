import random
from math import inf, log

import numpy as np
import pytest
from scipy import stats

from ilpiso.report import measures, time_plots
from ilpiso.report.phase import log_expected_mappings, phase_plots
from ilpiso.report.statistics import statistics_tables
from ilpiso.report.style import series_style
from ilpiso.report.time_tables import time_tables
from tests.report.stores import LIMIT, records, run, study


def share_within(times, method, tau, floor=0.001):
    """Dolan and Moré's definition, for a dict of instance -> method -> seconds."""
    within = [
        row[method] < inf and max(row[method], floor) / max(min(row.values()), floor) <= tau
        for row in times.values()
    ]
    return sum(within) / len(times)


def runs_of(times):
    return [run(name, method, seconds) for name, row in times.items() for method, seconds in row.items()]


@pytest.mark.parametrize("seed", range(12))
def test_a_profile_is_its_definition_in_the_file_and_in_the_figure(tmp_path, seed):
    rng = random.Random(seed)
    choices = [0.0, 0.0004, 0.001, 0.5, 0.5, inf, inf, *(rng.uniform(0, 9) for _ in range(4))]
    times = {f"i{i}": {method: rng.choice(choices) for method in "abc"} for i in range(rng.randint(5, 30))}
    found = study(tmp_path, rng.sample(runs_of(times), 3 * len(times)))
    plot = time_plots.profile(found.overall, found.rules)
    taus = {row[1] * factor for row in plot.rows for factor in (1, 1.001, 0.999) if row[1] * factor >= 1}
    for method, line in zip("abc", plot.figure.axes[0].lines[::2], strict=True):
        assert line.get_drawstyle() == "steps-post"
        for curve in ([row[1:] for row in plot.rows if row[0] == method], line.get_xydata()):
            for tau in {1e9, *taus}:
                assert [y for x, y in curve if x <= tau][-1] == share_within(times, method, tau)


def test_a_long_curve_is_thinned_but_stays_close(tmp_path):
    rng = random.Random(0)
    times = {f"i{i}": {"a": rng.uniform(0.1, 1), "b": rng.uniform(0.1, 9)} for i in range(1000)}
    found = study(tmp_path, runs_of(times))
    curve = time_plots.profile(found.overall, found.rules).figure.axes[0].lines[2].get_xydata()
    assert len(curve) < 260
    for tau in (1, 1.5, 4, 20, 1000):
        assert 0 <= share_within(times, "b", tau) - curve[curve[:, 0] <= tau][-1, 1] <= 0.004


def test_the_legend_names_each_curve_and_lists_the_best_first(tmp_path):
    found = study(tmp_path, runs_of({"i": {"a": inf, "b": 2, "_c": 1}}), order=["a", "b", "_c"])
    figure = time_plots.profile(found.overall, found.rules).figure
    heights = {line.get_marker(): line.get_ydata()[0] for line in figure.axes[0].lines[1::2]}
    entries = zip(figure.legends[0].texts, figure.legends[0].legend_handles, strict=True)
    assert [(text.get_text().strip(), heights[key.get_marker()]) for text, key in entries] == [
        ("_c", 1),
        ("b", 0),
        ("a", 0),
    ]


def test_forty_methods_differ_without_colour():
    looks = map(series_style, range(40))
    assert len({(s["marker"], s["linestyle"], s["markerfacecolor"] == "white") for s in looks}) == 40


def test_cactus_and_scatter_data(tmp_path):
    found = study(tmp_path, runs_of({"i": {"a": 3, "b": inf}, "j": {"a": 1, "b": 2}}))
    assert time_plots.cactus(found.overall, found.rules).rows == [("a", 1, 1), ("a", 2, 3), ("b", 1, 2)]
    plot = time_plots.scatter(found.overall, found.rules)
    (x, y), solved = plot.figure.axes[0].lines[-1].get_xydata().tolist()
    assert (x, y > LIMIT, solved) == (3, True, [1, 2])
    assert plot.rows[1] == ("j", "sat", 1, 2)


def test_means_and_intervals_agree_with_scipy():
    times = np.random.default_rng(1).lognormal(-3, 2, size=(80, 2))

    def mean(sample, axis=0):
        return stats.gmean(sample + 0.01, axis=axis) - 0.01

    assert measures.shifted_mean(times, 0.01) == pytest.approx(mean(times))
    interval = stats.bootstrap([times], mean, method="percentile", random_state=0).confidence_interval
    assert measures.shifted_mean_interval(times, 0.01) == pytest.approx(np.array(interval), rel=0.04)


def test_failures_and_late_answers_count_as_the_limit(tmp_path):
    outcomes = [(1, "sat"), (2, "unsat"), (inf, ""), (0.1, "crash"), (0.1, "memout"), (LIMIT + 1, "sat")]
    runs = [run(f"i{i}", "a", *outcome) for i, outcome in enumerate(outcomes)]
    runs.append(run("unproven", "a", inf, status="sat"))
    ((row,),) = map(records, time_tables(study(tmp_path, runs)))
    counts = {"instances": 7, "solved": 2, "sat": 1, "unsat": 1, "timeout": 3, "memout": 1, "crash": 1}
    assert row.items() >= counts.items()
    assert "unsupported" not in row
    assert row["mean (s)"] == pytest.approx((1.01 * 2.01 * 10.01**5) ** (1 / 7) - 0.01)


def test_seeds_give_the_median_run(tmp_path):
    seeds = {"odd": [5, 1, inf], "even": [4, 1, 2, 3], "half": [1, inf]}
    runs = [run("i", name, t, seed=seed) for name, times in seeds.items() for seed, t in enumerate(times)]
    assert study(tmp_path, runs, order=list(seeds)).overall["time"].tolist() == [[5, 3, inf]]


def test_a_run_that_is_missing_is_not_a_failure(tmp_path):
    runs = [
        run("i", "a", 1, family="n=100"),
        run("j", "a", 1, family="n=20"),
        run("j", "b", 2, family="n=20"),
    ]
    found = study(tmp_path, runs)
    overall, families = map(records, time_tables(found))
    assert [(row["instances"], row["solved"]) for row in overall] == [(1, 1), (1, 1)]
    assert [(row["family"], row["method"]) for row in families] == [
        ("n=20", "a"),
        ("n=20", "b"),
        ("n=100", "a"),
    ]
    assert found.overall.left_out == 1


def test_search_statistics_cover_solved_runs(tmp_path):
    reports = [(1, 10, 0, 0.2), (1, 30, 6, 0.4), (1, 20, 3, 0.3), (inf, 999, 999, 1.0)]
    extra = {"order": 10**400, "mode": "x", "on": True}
    runs = [
        run(f"i{i}", "a", t, statistics={"failures": f, "decompositions": d, "initial_share": s} | extra)
        for i, (t, f, d, s) in enumerate(reports)
    ]
    search, everything = statistics_tables(study(tmp_path, runs))
    wanted = {"family": "f", "method": "a", "solved": 3, "failed nodes": 20, "D": 2, "#D": 3, "S": 0.3}
    assert records(search) == [pytest.approx(wanted)]
    assert [row[2] for row in everything.rows] == ["decompositions", "failures", "initial_share"]


def test_root_gaps_are_to_the_best_cost_under_the_same_costs(tmp_path):
    def costed(instance, method, seconds, bound, cost, costs="random"):
        fields = {"objective": cost, "statistics": {"root_bound": bound}, "options": {"costs": costs}}
        return run(instance, method, seconds, **fields)

    runs = [costed("i", "a", 1, 10, 10), costed("i", "b", inf, 5, 14), costed("i", "c", 1, 1, 2, "other")]
    runs += [costed("j", "a", 1, 15, 20), costed("j", "b", 1, 5, 20), costed("j", "c", 1, 0, 0, "other")]
    table = next(statistics_tables(study(tmp_path, runs)))
    assert [row[1:] for row in table.rows] == [
        ["a", 2, 12.5, 12.5, 1],
        ["b", 2, 5, 62.5, 0],
        ["c", 2, 0.5, 25, 1],
    ]


def grid_runs(cells):
    sizes = {"pattern_vertices": 4, "target_vertices": 8}
    return [
        run(f"{x} {y} {i}", "a", *end, parameters={"pattern_density": x, "target_density": y}, **sizes)
        for (x, y), ends in cells.items()
        for i, end in enumerate(ends)
    ]


def test_a_heat_map_puts_each_cell_in_its_place(tmp_path):
    sat, unsat, unknown = (1, "sat"), (1, "unsat"), (inf,)
    cells = {(0.2, 0.1): [sat, unsat, unknown], (0.2, 0.9): [sat], (0.8, 0.1): [unsat], (0.8, 0.9): [unknown]}
    (plot,) = phase_plots(study(tmp_path, grid_runs(cells)))
    share, time = (axes.collections[0].get_array() for axes in plot.figure.axes[:2])
    assert share.tolist() == [[0.5, 0], [1, None]]
    assert time[1].tolist() == pytest.approx([1, LIMIT])


def test_densities_along_a_curve_give_no_heat_map(tmp_path):
    assert not list(phase_plots(study(tmp_path, grid_runs({(0.2, 0.1): [(1,)], (0.8, 0.9): [(1,)]}))))


def test_the_expected_number_of_mappings():
    assert log_expected_mappings((3, 5), 2 / 3, 0.2, False, False) == pytest.approx(log(60 * 0.2**2))
    assert log_expected_mappings((3, 5), 2 / 3, 0.2, True, True) == pytest.approx(log(60 * 0.2**4 * 0.8**2))


def test_a_search_that_never_decomposes_gets_no_such_columns(tmp_path):
    runs = [run("i", "a", 1, statistics={"nodes": 4, "decompositions": 0})]
    (row,) = records(next(statistics_tables(study(tmp_path, runs))))
    assert row == {"family": "f", "method": "a", "solved": 1, "nodes": 4}
