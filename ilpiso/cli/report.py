"""`ilpiso report`: figures and tables from stored runs, or from another program's times."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ilpiso.cli.output import print_line, print_table

if TYPE_CHECKING:
    from ilpiso.report import Summary

_MOST_DISAGREEMENTS = 20
_ALSO_PRINTED = ("dominance", "gaps", "proofs", "unproved")


def _option(metavar: str, text: str, default: str | bool = False) -> Any:
    return Option(metavar=metavar, help=text, show_default=default)


def command(
    folder: Annotated[
        list[Path],
        Argument(metavar="SOURCE...", help="Folders that `ilpiso run` wrote, and CSV files of times."),
    ],
    floor: Annotated[float | None, _option("S", "Times below this many seconds tie.", "0.001")] = None,
    shift: Annotated[float | None, _option("S", "The shift of geometric means, in seconds.", "0.01")] = None,
    out: Annotated[
        Path | None, _option("DIR", "Where to write.", "a lone campaign's folder, or out/report")
    ] = None,
    methods: Annotated[
        list[str] | None, _option("M", "Show these, in this order: a label or a glob.")
    ] = None,
    families: Annotated[
        list[str] | None, _option("F", "Show these, in this order: a name or a glob.")
    ] = None,
    baseline: Annotated[str | None, _option("M", "The method to compare with.", "the first")] = None,
    name: Annotated[
        list[str] | None,
        _option("OLD=NEW", "Show a method, solver or family as NEW, which may hold $maths$."),
    ] = None,
    width: Annotated[
        str | None, _option("W", "The width of figures, such as 8.4cm or 240pt.", "6.4in")
    ] = None,
    style: Annotated[str | None, _option("FILE", "A Matplotlib style file, or the name of a style.")] = None,
    sweep: Annotated[str | None, _option("NAME", "The instances' parameter to plot time against.")] = None,
    time_limit: Annotated[float | None, _option("S", "Count a run this long as a time-out.")] = None,
) -> int:
    """Write report.html, figures and tables. Exits with 1 if an answer or a formulation is wrong.

    \b
    Examples:
      ilpiso report out/quick --methods fc --methods 'lbk*' --name 'lbk+=LBK$^+$' --width 8.4cm
      ilpiso report out/mine times.csv --baseline fc --out paper
    """
    from ilpiso.report import Report

    report = Report(
        *folder,
        methods=methods or None,
        families=families or None,
        names=name or None,
        baseline=baseline,
        width=width,
        style=style,
        sweep=sweep,
        time_limit=time_limit,
        floor=floor,
        shift=shift,
    )
    return _print(report.write(out))


def show(folder: Path) -> int:
    """Write a folder's report, print its main tables, and return the exit status."""
    from ilpiso.report import write_report

    return _print(write_report(folder))


def _print(summary: Summary) -> int:
    from ilpiso.report.content import Table
    from ilpiso.report.names import plain

    for check in summary.failed_checks:
        print_line(f"WRONG FORMULATION: {check['method']}\n{check['text']}\n")
    if found := summary.disagreements:
        rows = [(each.instance, each.kind, each.detail) for each in found[:_MOST_DISAGREEMENTS]]
        print_table(("instance", "on", "claims"), rows, f"DISAGREEMENTS: {len(found):,}")
        print_line()
    for heading, items in summary.sections.items():
        tables = [item for item in items if isinstance(item, Table)]
        for table in tables[:1] + [table for table in tables[1:] if table.name.endswith(_ALSO_PRINTED)]:
            header, *cells = (list(map(plain, row)) for row in (table.header, *table.cells()))
            print_table(header, cells, f"{heading}: {table.title.lower()}")
            print_line()
    for note in summary.notes:
        print_line(f"Note: {note}")
    print_line(f"Wrote {summary.page}, with its figures and tables beside it.")
    if found or summary.failed_checks:
        print_line(f"Some {'answers' if found else 'formulations'} are wrong: see the top of the report.")
    return 1 if found or summary.failed_checks else 0
