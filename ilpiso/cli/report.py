"""`ilpiso report`: figures and tables from a folder of runs."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ilpiso.cli.output import print_line, print_table

_MOST_DISAGREEMENTS = 20


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder that `ilpiso run` wrote.")],
    floor: Annotated[float, Option(metavar="S", help="Times below this many seconds tie.")] = 0.001,
    shift: Annotated[float, Option(metavar="S", help="The shift of geometric means, in seconds.")] = 0.01,
) -> int:
    """Write report.html, figures and tables from stored runs. Exits with 1 if answers disagree.

    \b
    Example:
      ilpiso report out/quick --floor 0.0001
    """
    return show(folder, floor=floor, shift=shift)


def show(folder: Path, **rules: float) -> int:
    """Write a folder's report, print its main tables, and return the exit status."""
    from ilpiso.report import write_report
    from ilpiso.report.content import Table

    summary = write_report(folder, **rules)
    if found := summary.disagreements:
        rows = [(each.instance, each.kind, each.detail) for each in found[:_MOST_DISAGREEMENTS]]
        print_table(("instance", "on", "claims"), rows, f"DISAGREEMENTS: {len(found):,}")
        print_line()
    for heading, items in summary.sections.items():
        tables = [item for item in items if isinstance(item, Table)]
        for table in tables[:1] + [table for table in tables[1:] if table.name == "dominance"]:
            print_table(table.header, table.cells(), f"{heading}: {table.title.lower()}")
            print_line()
    for note in summary.notes:
        print_line(f"Note: {note}")
    print_line(f"Wrote {summary.page}, with its figures and tables beside it.")
    if found:
        print_line("Some answers disagree: see the top of the report.")
    return 1 if found else 0
