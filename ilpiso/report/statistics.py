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
    "Means over the instances on which every method listed gave a root bound. The gap is (best - bound) / "
    "|best|, where best is the least cost that any method found, and closed counts the gaps of zero."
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

    if any(cell is not None for row in effort for cell in row[3:]):
        header, rows = without_empty_columns(("family", "method", "solved", *_EFFORT), effort)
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
    best = np.fmin.reduce(family["objective"][shared], axis=1)
    for column in reporting if shared.any() and not np.isnan(best).all() else ():
        bound = bounds[shared, column]
        distance = np.maximum(best - bound, 0)
        closed = distance <= _CLOSED * np.maximum(1, np.abs(best))
        with np.errstate(divide="ignore", invalid="ignore"):
            gaps = np.where(closed, 0, 100 * distance / np.abs(best))
        yield [family.methods[column], len(bound), bound.mean(), np.nanmean(gaps), int(closed.sum())]


def _number(value: Any) -> float:
    """NaN for what is not a number, or is too large for a float."""
    return float(value) if type(value) in (int, float) and abs(value) < 1e300 else math.nan


def _mean(values: list[float] | None) -> float | None:
    return math.fsum(values) / len(values) if values else None
