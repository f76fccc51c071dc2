"""Tables and figures of what filters remove."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ilpiso.report.comparison import Comparison, Study
from ilpiso.report.content import Plot, Row, Table, without_empty_columns
from ilpiso.report.dominance import Dominance
from ilpiso.report.hasse import hasse_plot
from ilpiso.report.looks import Look
from ilpiso.report.measures import Times, as_number, shifted_mean
from ilpiso.report.names import for_plot, plain
from ilpiso.report.style import SHORTEST, add_legend, log_ticks, panels
from ilpiso.support.escaping import file_name

_MOST_PANELS = 9
_WHOLE = "all instances"
_HEADER = (
    "filter",
    "instances",
    "finished",
    "compared",
    "reduced",
    "emptied",
    "removed (%)",
    "of exact (%)",
    "as exact",
    "mean (s)",
    "at least (%)",
    "at most (%)",
)
_CAPTION = (
    "On the instances compared, which all filters finished: on how many a filter removes a value or all "
    "values, the mean share of values that it removes, and its shifted geometric mean time."
)
_EXACT_CAPTION = (
    " Of exact is its removed share over that of the exact domains, and as exact counts the instances on "
    "which it keeps no more than they do."
)
_RANGE_CAPTION = (
    " At least and at most bound the mean share removed over all the instances, from what each unfinished "
    "run had proved by its limit."
)
_MATRIX_CAPTION = (
    "A cell counts the instances on which the row's filter removes a value that the column's keeps"
)


class Strength(NamedTuple):
    """One filter on one set of instances."""

    filter: str
    instances: int
    finished: int
    compared: int | None = None
    reduced: int | None = None
    emptied: int | None = None
    removed: float | None = None
    of_exact: float | None = None
    as_exact: int | None = None
    seconds: float | None = None
    at_least: float | None = None
    at_most: float | None = None


Scopes = list[tuple[str, list[Strength]]]


def filtering_tables(study: Study) -> Iterator[Table]:
    overall, families = _measured(study)
    if overall:
        yield _table("filters", "Values removed", _HEADER, list(overall))
    if families:
        rows: list[Row] = [(name, *row) for name, family in families for row in family]
        yield _table("filters-by-family", "Values removed by family", ("family", *_HEADER), rows)
    yield from _dominance_tables(study)


def filtering_plots(study: Study) -> Iterator[Plot]:
    def having(field: str) -> Scopes:
        kept = [(name, [row for row in rows if getattr(row, field) is not None]) for name, rows in scopes]
        return [(name, rows) for name, rows in kept if len(rows) > 1]

    if len(study.overall.methods) > 1 and study.overall.solved.any():
        yield hasse_plot(Dominance.of(study.overall).hasse(), len(study.overall))
    overall, families = _measured(study)
    scopes = [(_WHOLE, overall), *(families if len(families) < _MOST_PANELS else ())]
    if measured := having("removed"):
        yield _against_time(measured, study)
    if measured := having("of_exact"):
        yield _against_exact(measured, study)


def _measured(study: Study) -> tuple[list[Strength], Scopes]:
    overall = strengths(study.overall, study.rules.shift) if len(study.overall) else []
    split = study.families if study.is_split else {}
    return overall, [(name, strengths(family, study.rules.shift)) for name, family in split.items()]


def strengths(comparison: Comparison, shift: float) -> list[Strength]:
    """Filters are measured on the instances that all finished, leaving aside any that finished none."""
    finished = comparison.solved.sum(axis=0)
    common = comparison.solved[:, finished > 0].all(axis=1)
    found = [
        Strength(name, len(comparison), done)
        for name, done in zip(comparison.methods, finished.tolist(), strict=True)
    ]
    if not comparison.solved.all():
        ranges = zip(found, _removed_ranges(comparison).tolist(), strict=True)
        found = [row._replace(at_least=least, at_most=most) for row, (least, most) in ranges]
    if not common.any():
        return found
    kept, start = comparison["kept"][common], comparison["candidates"][common]
    removed = 100 * ((start - kept) / np.maximum(start, 1)).mean(axis=0)
    seconds = shifted_mean(comparison["charged"][common], shift)
    exact = np.flatnonzero((comparison["name"][0] == "exact") & (finished > 0))[:1]
    for column in np.flatnonzero(finished):
        left = kept[:, column]
        found[column] = found[column]._replace(
            compared=len(left),
            reduced=int((left < start[:, column]).sum()),
            emptied=int(((left == 0) & (start[:, column] > 0)).sum()),
            removed=removed[column],
            of_exact=100 * removed[column] / removed[exact[0]] if removed[exact].any() else None,
            as_exact=int((left <= kept[:, exact[0]]).sum()) if len(exact) else None,
            seconds=seconds[column],
        )
    return found


def _removed_ranges(comparison: Comparison) -> Times:
    """For each filter, the least and the most that its mean share removed can be, in percent."""
    proved = [
        [as_number(reported.get(key)) for key in ("kept_at_most", "kept_at_least")]
        for reported in comparison.runs["statistics"]
    ]
    kept = np.reshape(proved, (*comparison.solved.shape, 2))
    kept[comparison.solved] = comparison["kept"][comparison.solved, None]
    start = np.fmax.reduce(comparison["candidates"], axis=1)[:, None, None]
    shares = np.clip((start - kept) / np.maximum(start, 1), 0, 1)
    return 100 * np.where(np.isnan(shares), (0, 1), shares).mean(axis=0)


def _table(name: str, title: str, header: tuple[str, ...], rows: list[Row]) -> Table:
    if all(row[header.index("instances")] == row[header.index("compared")] for row in rows):
        kept = [i for i, column in enumerate(header) if column not in ("finished", "compared")]
        header, rows = tuple(header[i] for i in kept), [[row[i] for i in kept] for row in rows]
    columns, rows = without_empty_columns(header, rows)
    caption = _CAPTION + _EXACT_CAPTION * ("as exact" in columns) + _RANGE_CAPTION * (_HEADER[-1] in columns)
    return Table(name, title, caption, columns, rows)


def _dominance_tables(study: Study) -> Iterator[Table]:
    if len(study.overall.methods) < 2:
        return
    if study.overall.solved.any():
        yield _matrix("dominance", "Dominance", Dominance.of(study.overall), len(study.overall))
    for name, family in study.families.items():
        if len(family.methods) < 2:
            continue
        stem, title = f"dominance-{file_name(plain(name))}", f"Dominance: {name}"
        if study.is_split:
            yield _matrix(stem, title, Dominance.of(family), len(family), minor=bool(len(study.overall)))
        if "target_atlas" in family["parameters"][0, 0]:  # every pair up to a size
            for size in np.unique(family["target_vertices"])[1:-1]:
                part = Comparison.of(family.runs[family.runs["target_vertices"] <= size])
                heading = f"{title}, up to {size} vertices"
                yield _matrix(f"{stem}-up-to-{size}", heading, Dominance.of(part), len(part), minor=True)


def _matrix(name: str, title: str, dominance: Dominance, instances: int, minor: bool = False) -> Table:
    merged = dominance.merged()
    caption = f"{_MATRIX_CAPTION}, out of {instances:,}"
    caption += "." if (merged.compared == instances).all() else " less those that either did not finish."
    return Table(name, title, caption, ("filter", *merged.filters), merged.rows(), minor)


def draw_strengths(found: list[Strength], looks: dict[str, Look], axes: Axes) -> list[Line2D]:
    points = []
    for row in found:
        if row.removed is not None:
            style = looks[row.filter].point() | {"markerfacecolor": "none"}  # equal filters coincide
            place = [max(row.seconds or 0, SHORTEST)], [row.removed]
            points += axes.plot(*place, clip_on=False, label=for_plot(row.filter, 36), **style)
    low, high = axes.get_ylim()
    axes.set(xscale="log", ylim=(max(low, 0), min(high, 100)))
    axes.set(xlabel="mean time (s)", ylabel=for_plot("values removed (%)"))
    axes.grid(True)
    log_ticks(axes.xaxis, most=7)
    return points


def _against_time(scopes: Scopes, study: Study) -> Plot:
    figure, grid = panels(len(scopes), columns=2 if len(scopes) <= 6 else 3, aspect=0.75)
    points: dict[object, Line2D] = {}
    for axes, (name, found) in zip(grid, scopes, strict=True):
        points |= {point.get_label(): point for point in draw_strengths(found, study.looks, axes)}
        if len(scopes) > 1:
            figure.supxlabel(axes.get_xlabel())
            figure.supylabel(axes.get_ylabel())
            axes.set(title=for_plot(name, 32), xlabel="", ylabel="")
            log_ticks(axes.xaxis, most=4)
    add_legend(figure, list(points.values()), handlelength=1)
    rows = [(name, row.filter, row.seconds, row.removed) for name, found in scopes for row in found]
    caption = "The mean share of values that each filter removes, against its shifted geometric mean time."
    header = ("family", "filter", "seconds", "removed (%)")
    return Plot("removed-time", "Strength against time", caption, figure, header, rows)


def _against_exact(scopes: Scopes, study: Study) -> Plot:
    filters = study.overall.methods
    figure, grid = panels(len(scopes), sharex=True, sharey=True)
    figure.set_figheight((0.17 * len(filters) + 0.5) * len({axes.get_position().y0 for axes in grid}) + 0.3)
    for axes, (name, found) in zip(grid, scopes, strict=True):
        places = [filters.index(row.filter) for row in found]
        colours = [study.looks[row.filter].colour for row in found]
        bars = axes.barh(places, [row.of_exact or 0 for row in found], height=0.7, color=colours)
        axes.bar_label(bars, fmt="%.1f", padding=2, size=7)
        axes.set(title=for_plot(name, 24) if len(scopes) > 1 else "", xlim=(0, 125), xticks=[0, 50, 100])
        axes.set_yticks(range(len(filters)), [for_plot(name, 28) for name in filters])
        axes.set_ylim(len(filters) - 0.4, -0.6)
    figure.supxlabel(for_plot("values removed (% of exact)"))
    rows = [(name, row.filter, row.of_exact) for name, found in scopes for row in found]
    caption = "The mean share of values that each filter removes, over the mean share that no mapping uses."
    header = ("family", "filter", "of exact (%)")
    return Plot("removed-exact", "Strength against the exact domains", caption, figure, header, rows)
