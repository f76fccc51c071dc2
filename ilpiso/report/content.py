"""The parts of a report, and a table's three file formats."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from matplotlib.figure import Figure

from ilpiso.report.names import for_latex, for_markdown, plain
from ilpiso.support import escaping

Row = Sequence[Any]

_ROWS_A_PAGE = 38
_LATEX_OPENING = r"""% Needs booktabs and graphicx. Inside a float of your own, this gives the rows alone.
\edef\ilpisofloat{\ifcsname @captype\endcsname 0\else 1\fi}%
"""


@dataclass(frozen=True)
class Table:
    """`name` is the stem of its files. None and NaN are empty cells. Minor tables start folded.

    An exact table shows its numbers in full. Of a long table, the page may show only the first `page_rows`.
    """

    name: str
    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Row]
    minor: bool = False
    exact: bool = False
    page_rows: int | None = None

    def cells(self) -> list[list[str]]:
        """The rows as they are shown, with mathematics still marked."""
        return [[shown(cell, self.exact) for cell in row] for row in self.rows]

    def numeric(self) -> list[bool]:
        """For each column, whether it is aligned to the right."""
        return [not any(isinstance(row[i], str) for row in self.rows) for i in range(len(self.header))]


@dataclass(frozen=True)
class Plot:
    """A figure, and the numbers that it shows."""

    name: str
    title: str
    caption: str
    figure: Figure
    header: Sequence[str]
    rows: Sequence[Row]
    minor: bool = False


Item = Table | Plot


def shown(cell: Any, exact: bool = False) -> str:
    """A cell as text. A measured number has three significant digits, or all those before the point.

    >>> [shown(cell) for cell in (12345, 0.012345, 0.5, 99.96, 1234.5, 3e20, None)]
    ['12345', '0.0123', '0.500', '100', '1234', '3.00e+20', '']
    """
    if _is_missing(cell):
        return ""
    if isinstance(cell, str | Integral):
        return escaping.one_line(cell)
    if exact:
        return f"{cell:z.10g}"
    if cell == 0 or 99.95 <= abs(cell) < 1e9:
        return f"{cell:z.0f}"
    return f"{cell:#.3g}"


def as_csv(header: Sequence[str], rows: Sequence[Row]) -> str:
    def cell_text(cell: Any) -> Any:
        if isinstance(cell, str):
            return escaping.csv_cell(plain(cell))
        return "" if _is_missing(cell) else cell if isinstance(cell, Integral) else f"{cell:.10g}"

    text = io.StringIO()
    csv.writer(text).writerows(map(cell_text, row) for row in (header, *rows))
    return text.getvalue()


def as_markdown(table: Table) -> str:
    header, *rows = ([for_markdown(cell) for cell in row] for row in (table.header, *table.cells()))
    rule = ["--:" if right else "---" for right in table.numeric()]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def as_latex(table: Table) -> str:
    """A captioned `table` no wider than the text, or several if the rows fill more than a page."""
    header, *rows = (" & ".join(map(for_latex, row)) + r" \\" for row in (table.header, *table.cells()))
    columns = "".join("r" if right else "l" for right in table.numeric())
    title = for_latex(table.title)
    caption = rf"\caption[{{{title}}}]{{{title}. {for_latex(table.caption)}}}\label{{tab:{table.name}}}"
    floats = []
    for first in range(0, max(len(rows), 1), _ROWS_A_PAGE):
        continued = rf"\addtocounter{{table}}{{-1}}\caption[]{{{title}, continued.}}"
        lines = [
            r"\if1\ilpisofloat\begin{table}\centering\small",
            continued if first else caption,
            r"\smallskip\fi",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            *(r"\toprule", header, r"\midrule", *rows[first : first + _ROWS_A_PAGE], r"\bottomrule"),
            r"\end{tabular}}",
            r"\if1\ilpisofloat\end{table}\fi",
        ]
        floats.append("\n".join(lines) + "\n")
    return _LATEX_OPENING + "\\if1\\ilpisofloat\\clearpage\\else\\par\\fi\n".join(floats)


def without_empty_columns(header: Sequence[str], rows: Sequence[Row]) -> tuple[list[str], list[Row]]:
    used = [i for i in range(len(header)) if not all(_is_missing(row[i]) for row in rows)]
    return [header[i] for i in used], [[row[i] for i in used] for row in rows]


def _is_missing(cell: Any) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))
