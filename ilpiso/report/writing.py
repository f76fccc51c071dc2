"""Write a report's page, figures and tables."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ilpiso import store
from ilpiso.report import page
from ilpiso.report.comparison import Study
from ilpiso.report.composition import Composition
from ilpiso.report.content import Item, Plot, Table, as_csv, as_latex, as_markdown
from ilpiso.report.filtering import filtering_plots, filtering_tables
from ilpiso.report.findings import HEADINGS, Findings
from ilpiso.report.matrix import matrix_plots, matrix_tables
from ilpiso.report.optimisation import optimisation_plots, optimisation_tables
from ilpiso.report.pairs import pair_plots, speedup_tables
from ilpiso.report.phase import phase_plots
from ilpiso.report.proofs import proof_tables
from ilpiso.report.scaling import scaling_plots
from ilpiso.report.seeds import seed_plots, seed_tables
from ilpiso.report.sources.loading import load_sources
from ilpiso.report.sources.merging import merge
from ilpiso.report.statistics import statistics_tables
from ilpiso.report.style import FORMATS, house_style, render, write_file
from ilpiso.report.time_plots import time_plots
from ilpiso.report.time_tables import time_tables
from ilpiso.support.errors import InputError

PAGE = "report.html"
_DEFAULT_FOLDER = Path("out", "report")
_MOST_ALARMS = 50

# What a section holds, in the order of the page.
_TIMED: tuple[Callable[[Study], Iterator[Item]], ...] = (
    *(time_tables, proof_tables, time_plots, speedup_tables, pair_plots),
    *(optimisation_tables, optimisation_plots),
    *(matrix_plots, matrix_tables, scaling_plots, phase_plots, seed_tables, seed_plots, statistics_tables),
)
_FILTERING = (filtering_tables, filtering_plots)
_TABLES = {
    *(time_tables, proof_tables, speedup_tables, optimisation_tables, matrix_tables),
    *(seed_tables, statistics_tables, filtering_tables),
}


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What was found and written. `sections` holds the tables and plots under each heading.

    Each of `failed_checks` names a formulation under "method", and says what is wrong with it under "text".
    """

    page: Path
    disagreements: list[store.Disagreement]
    notes: list[str]
    sections: dict[str, list[Item]] = field(repr=False)
    failed_checks: list[dict[str, Any]] = field(default_factory=list)


def write_report(
    folder: str | PathLike[str], *, floor: float | None = None, shift: float | None = None
) -> Summary:
    """Write `report.html`, the figures and the tables beside a folder's runs. `Report` offers more choices.

    Times below `floor` seconds tie, and geometric means are shifted by `shift` seconds. The defaults are
    the config's, or else 0.001 and 0.01.
    """
    composition, sources = Composition.of(floor=floor, shift=shift), load_sources([folder])
    return write(Findings.of(sources, merge(sources), composition), None)


def write(findings: Findings, folder: Path | None) -> Summary:
    sources, runs = findings.sources, findings.runs
    if folder is None:
        folder = sources[0].path if len(sources) == 1 and sources[0].is_campaign else _DEFAULT_FOLDER
    alarm = _disagreements_table(findings.disagreements) if findings.disagreements else None
    with house_style(findings.composition.style, findings.composition.width):
        sections = {
            HEADINGS[task]: [item for make in _makers(study) for item in make(study)]
            for task, study in findings.studies.items()
        }
        sections["Crashes"] = list(_crashes(runs))
        sections = {heading: items for heading, items in sections.items() if items}
        everything = chain(*sections.values(), [alarm] if alarm else [])
        files = {name: content for item in everything for name, content in _files(item)}
    titles = dict.fromkeys(filter(None, (source.provenance.get("title") for source in sources)))
    html = page.render_page(
        title=" + ".join(titles) or "ilpiso report",
        overview=f"Runs: {len(runs):,}. Instances: {runs['instance'].nunique():,}.",
        alarm=alarm,
        findings=findings,
        campaigns=[source for source in sources if source.is_campaign and source.provenance],
        sections=sections,
        files=files,
    )
    _replace_files(folder, files | {PAGE: _encoded(html)}, {source.path.resolve() for source in sources})
    return Summary(
        page=folder / PAGE,
        disagreements=findings.disagreements,
        notes=findings.stale + findings.notes,
        sections=sections,
        failed_checks=findings.failed_checks,
    )


def tables(findings: Findings) -> Iterator[Table]:
    """Every table of the report, without drawing its figures."""
    for study in findings.studies.values():
        items = (item for make in _makers(study) if make in _TABLES for item in make(study))
        yield from (item for item in items if isinstance(item, Table))
    yield from _crashes(findings.runs)
    if findings.disagreements:
        yield _disagreements_table(findings.disagreements)


def _makers(study: Study) -> tuple[Callable[[Study], Iterator[Item]], ...]:
    return _FILTERING if study.task == "filter" else _TIMED


def _replace_files(folder: Path, files: dict[str, bytes], sources: set[Path]) -> None:
    """Write the files, and delete those of the folder's last report that no longer apply."""
    for name in files:
        if (folder / name).resolve() in sources:
            raise InputError(f"the report would overwrite its source {folder / name}; choose another --out")
    outdated = page.listed_files(folder / PAGE) - files.keys()
    for name, content in files.items():
        write_file(folder / name, content)
    for name in outdated:
        if (folder / name).resolve() not in sources:
            (folder / name).unlink(missing_ok=True)


def _files(item: Item) -> Iterator[tuple[str, bytes]]:
    if isinstance(item, Plot):
        yield from ((f"{item.name}.{suffix}", render(item.figure, suffix)) for suffix in FORMATS)
        yield f"{item.name}.csv", _encoded(as_csv(item.header, item.rows))
    else:
        texts = {"csv": as_csv(item.header, item.rows), "md": as_markdown(item), "tex": as_latex(item)}
        yield from ((f"tables/{item.name}.{suffix}", _encoded(text)) for suffix, text in texts.items())


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _disagreements_table(found: list[store.Disagreement]) -> Table:
    caption = "A mapping or a proof that fails its check counts as a failure."
    if any(each.kind not in ("mapping", "proof") for each in found):
        caption = "These answers cannot all be right, so the figures may count a wrong answer as solved."
    rows = [(each.instance, each.kind, each.detail) for each in found]
    title = f"Wrong answers and disagreements: {len(found):,}"
    return Table("disagreements", title, caption, ("instance", "on", "claims"), rows, page_rows=_MOST_ALARMS)


def _crashes(runs: pd.DataFrame) -> Iterator[Table]:
    crashed = runs[runs["outcome"] == "crash"]
    if len(crashed):
        causes = [
            str(cause or str(log or "").strip().rpartition("\n")[2][-200:])
            for cause, log in zip(crashed["cause"], crashed["log"], strict=True)
        ]
        groups = crashed.assign(cause=causes).groupby(["method", "cause"])["instance"]
        rows = [(method, len(names), names.iloc[0], cause) for (method, cause), names in groups]
        header = ("method", "runs", "first instance", "cause")
        yield Table("crashes", "Crashed runs", "The store holds each run's log.", header, rows)
