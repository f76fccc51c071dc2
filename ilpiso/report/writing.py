"""Turn a store into its report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ilpiso import store
from ilpiso.report import page
from ilpiso.report.comparison import Rules, Study
from ilpiso.report.content import Item, Plot, Table, as_csv, as_latex, as_markdown
from ilpiso.report.filtering import filtering_items
from ilpiso.report.phase import phase_plots
from ilpiso.report.statistics import statistics_tables
from ilpiso.report.style import FORMATS, house_style, render, write_file
from ilpiso.report.time_plots import MOST_FAMILIES, time_plots
from ilpiso.report.time_tables import time_tables

PAGE = "report.html"
_HEADINGS = {"solve": "Solving", "count": "Counting", "filter": "Filtering"}
_MOST_ALARMS = 50


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What `write_report` found and wrote. `sections` holds the tables and plots under each heading."""

    page: Path
    disagreements: list[store.Disagreement]
    notes: list[str]
    sections: dict[str, list[Item]]


def write_report(
    folder: str | PathLike[str], *, floor: float = Rules.floor, shift: float = Rules.shift
) -> Summary:
    """Write `report.html`, the figures and the tables beside a folder's runs.

    Times below `floor` seconds tie, and geometric means are shifted by `shift` seconds.
    """
    folder, rules = Path(folder), Rules(floor=floor, shift=shift)
    frame, provenance = store.load_runs(folder), store.load_provenance(folder)
    frame = frame.sort_values(["instance", "task", "method", "seed", "key"], ignore_index=True)
    found = store.disagreements(frame)
    tasks = [task for task in _HEADINGS if (frame["task"] == task).any()]
    order = {"filter": provenance.get("filters", ())}
    studies = [
        Study.of(task, frame, order.get(task) or provenance.get("methods", ()), rules) for task in tasks
    ]
    notes = list(_notes(frame, provenance, studies))
    alarm = _disagreements_table(found) if found else None
    with house_style():
        sections = {_HEADINGS[study.task]: list(_items(study)) for study in studies}
        sections["Crashes"] = list(_crashes(frame))
        sections = {heading: items for heading, items in sections.items() if items}
        everything = chain(*sections.values(), [alarm] if alarm else [])
        files = {name: content for item in everything for name, content in _files(item)}
    html = page.render_page(
        title=provenance.get("title") or "ilpiso report",
        overview=f"Runs: {len(frame):,}. Instances: {frame['instance'].nunique():,}.",
        alarm=alarm and replace(alarm, rows=alarm.rows[:_MOST_ALARMS]),
        notes=notes,
        sections=sections,
        files=files,
        provenance=provenance,
    )
    stale = page.listed_files(folder / PAGE) - files.keys()
    for name, content in (files | {PAGE: _encoded(html)}).items():
        write_file(folder / name, content)
    for name in stale:
        (folder / name).unlink(missing_ok=True)
    return Summary(page=folder / PAGE, disagreements=found, notes=notes, sections=sections)


def _items(study: Study) -> Iterator[Item]:
    if study.task == "filter":
        yield from filtering_items(study)
    else:
        for make in (time_tables, time_plots, phase_plots, statistics_tables):
            yield from make(study)


def _files(item: Item) -> Iterator[tuple[str, bytes]]:
    if isinstance(item, Plot):
        yield from ((f"{item.name}.{suffix}", render(item.figure, suffix)) for suffix in FORMATS)
        yield f"{item.name}.csv", _encoded(as_csv(item.header, item.rows))
    else:
        texts = {"csv": as_csv(item.header, item.rows), "md": as_markdown(item), "tex": as_latex(item)}
        yield from ((f"tables/{item.name}.{suffix}", _encoded(text)) for suffix, text in texts.items())


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _notes(frame: pd.DataFrame, provenance: dict[str, Any], studies: list[Study]) -> Iterator[str]:
    """What a reader must know before trusting the comparisons."""
    if len(frame) < provenance.get("planned", 0):
        yield f"The campaign is not finished: {len(frame):,} of {provenance['planned']:,} runs are stored."
    elif frame.empty:
        yield "The store holds no run."
    if crashes := (frame["outcome"] == "crash").sum():
        yield f"{crashes:,} of the runs crashed. A crash counts as a failure."
    if len({machine.get("cpu") for machine in provenance.get("machines", ())}) > 1:
        yield "The runs come from different models of CPU, so their times may not compare."
    for study in studies:
        heading, runs = _HEADINGS[study.task], frame[frame["task"] == study.task]
        if study.overall.left_out:
            yield (
                f"{heading}: overall figures leave out {study.overall.left_out:,} of the instances, which "
                "some method has not run. A family's figures compare the methods that ran on it."
            )
        if len(runs) > len(study.runs):
            yield f"{heading}: a method with several seeds is represented on each instance by its median run."
        if runs["time_limit"].nunique() > 1:
            yield f"{heading}: the runs have different time limits, and a failure counts as its own limit."
        if len(study.families) > MOST_FAMILIES:
            yield f"{heading}: with more than {MOST_FAMILIES} families, they have tables but no figures."


def _disagreements_table(found: list[store.Disagreement]) -> Table:
    caption = "These answers cannot all be right, so the figures below count some wrong answer as solved."
    if len(found) > _MOST_ALARMS:
        caption += f" The files list all, and this page the first {_MOST_ALARMS}."
    rows = [(each.instance, each.kind, each.detail) for each in found]
    return Table(
        "disagreements", f"Disagreements: {len(found):,}", caption, ("instance", "on", "claims"), rows
    )


def _crashes(frame: pd.DataFrame) -> Iterator[Table]:
    crashed = frame[frame["outcome"] == "crash"]
    if len(crashed):
        ends = [str(log or "").strip().rpartition("\n")[2][-200:] for log in crashed["log"]]
        groups = crashed.assign(end=ends).groupby(["method", "end"])["instance"]
        rows = [(method, len(names), names.iloc[0], end) for (method, end), names in groups]
        header = ("method", "runs", "first instance", "last line of the log")
        yield Table("crashes", "Crashed runs", "The store holds each run's log.", header, rows)
