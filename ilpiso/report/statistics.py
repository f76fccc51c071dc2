"""Tables of the figures that runs report about themselves."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

import numpy as np

from ilpiso.report.comparison import Comparison, Study
from ilpiso.report.content import Row, Table, without_empty_columns

Values = dict[str, list[float]]

_EFFORT = ("nodes", "failed nodes", "D", "#D", "S")
_EFFORT_CAPTION = "Means over the instances that each method solved."
_DECOMPOSITION_CAPTION = (
    " D counts those on which the search decomposed, #D is the mean number of decompositions, and S the "
    "mean share of the pattern that the heuristic assigns first."
)
_BOUNDS_CAPTION = (
    "Means over the instances that have a mapping and a root bound from every method listed. The gap is "
    "(best - bound) / |best|, where best is the least cost that any method found. Closed counts gaps of zero."
)
_CLOSED = 1e-6


def statistics_tables(study: Study) -> Iterator[Table]:
    effort: list[Row] = []
    bounds: list[Row] = []
    everything: list[Row] = []
    for name, family in study.families.items():
        for column, method in enumerate(family.methods):
            solved = family["statistics"][family.solved[:, column], column]
            values = _by_key(solved)
            effort.append([name, method, len(solved), *_effort(values)])
            everything += [
                [name, method, key, len(found), _mean(found), median(found), max(found)]
                for key, found in sorted(values.items())
            ]
        bounds += [[name, *row] for row in _root_bounds(family)]

    header, rows = without_empty_columns(("family", "method", "solved", *_EFFORT), effort)
    if "D" in header and "S" not in header and not any(row[header.index("D")] for row in rows):
        header, rows = header[:-2], [row[:-2] for row in rows]  # no method tried to decompose
    if set(header) & set(_EFFORT):
        caption = _EFFORT_CAPTION + _DECOMPOSITION_CAPTION * ("D" in header)
        yield Table(study.name("search"), "Search effort", caption, header, rows)
    if bounds:
        header = ["family", "method", "instances", "root bound", "root gap (%)", "closed"]
        yield Table(study.name("root-bounds"), "Root bounds", _BOUNDS_CAPTION, header, bounds)
    if everything:
        header = ["family", "method", "statistic", "instances", "mean", "median", "largest"]
        caption = "Every number that runs report, over the instances that each method solved."
        yield Table(study.name("statistics"), "All statistics", caption, header, everything, minor=True)


def _by_key(statistics: Sequence[dict[str, Any]] | np.ndarray) -> Values:
    values = defaultdict(list)
    for reported in statistics:
        for key, value in reported.items():
            if not math.isnan(found := _number(value)):
                values[key].append(found)
    return values


def _effort(values: Values) -> Row:
    splits = values.get("decompositions")
    return [
        _mean(values.get("nodes")),
        _mean(values.get("failures")),
        None if splits is None else sum(count > 0 for count in splits),
        _mean(splits),
        _mean(values.get("initial_share")),
    ]


def _root_bounds(family: Comparison) -> Iterator[Row]:
    bounds = np.array([[_number(run.get("root_bound")) for run in row] for row in family["statistics"]])
    reporting = np.flatnonzero(~np.isnan(bounds).all(axis=0))
    shared = ~np.isnan(bounds[:, reporting]).any(axis=1)
    # Costs come from the options, or else from the formulation itself.
    problems = np.array(
        [
            repr((options.get("costs", name), options.get("constraints")))
            for name, options in zip(family["name"][0], family["options"][0], strict=True)
        ]
    )
    for column in reporting:
        best = np.fmin.reduce(family["objective"][shared][:, problems == problems[column]], axis=1)
        best, bound = best[~np.isnan(best)], bounds[shared, column][~np.isnan(best)]
        if len(best):
            closed = best - bound <= _CLOSED * np.maximum(1, np.abs(best))
            with np.errstate(divide="ignore"):
                gap = (100 * (best - bound)[~closed] / np.abs(best[~closed])).sum() / len(best)
            yield [family.methods[column], len(best), bound.mean(), gap, int(closed.sum())]


def _number(value: Any) -> float:
    """NaN for what is not a number, or is too large for a float."""
    return float(value) if type(value) in (int, float) and abs(value) < 1e300 else math.nan


def _mean(values: list[float] | None) -> float | None:
    return math.fsum(values) / len(values) if values else None
