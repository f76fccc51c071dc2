"""An adjacency matrix as a table, with or without the vertices' names above it and beside it."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ilpiso.formats.edgelist import dialect
from ilpiso.formats.edgelist.heading import find_header
from ilpiso.formats.parsing.cells import Cells
from ilpiso.formats.parsing.source import Source
from ilpiso.formats.parsing.table import Table
from ilpiso.formats.parsing.values import as_label, as_number, with_decimal_point
from ilpiso.graphs.graph import Graph
from ilpiso.support.errors import InputError

#: Up to this order, a square of numbers may well be a few edges with their weights and times.
_SMALL = 6


class Layout(NamedTuple):
    """`rows` hold the entries, after a name if `beside`. `above` are the names of the columns."""

    rows: Table
    above: list[str] | None
    beside: list[str] | None

    @property
    def entries(self) -> Cells:
        order, lead = len(self.rows), self.beside is not None
        return self.rows.cells[(self.rows.firsts[:, None] + lead + np.arange(order)).ravel()]


def fits(source: Source) -> bool:
    """Whether the file is a matrix rather than an edge list. A close call gets a note."""
    try:
        table = _table(source)
        top = table.row(0).texts()
        if _is_plainly_meant(source, table):  # If it is damaged, reading will say where.
            return True
        layout = _layout(source, table)
        if len(layout.rows) > 1 and layout.above and _keys(layout.above) == _keys(layout.beside or []):
            has_numbers = all(_is_number(text or "0") for text in layout.rows.row(-1)[1:].texts())
            return has_numbers and (not _is_number(top[0]) or len(top) == len(layout.rows) > 2)
        values = layout.entries.numbers().reshape(len(layout.rows), -1)
    except (InputError, ValueError, IndexError):
        return False
    order, is_bare = len(values), not (layout.above or layout.beside)
    if order < 3 or find_header([top]) or (order == 3 and is_bare and source.options.third_column):
        return False
    if np.isin(values, (0, 1)).all() or order > _SMALL:
        return True
    hollow, symmetric = not values.diagonal().any(), np.array_equal(values, values.T)
    if hollow and symmetric if order == 3 else hollow or symmetric:
        source.note("read as an adjacency matrix; pass --format edgelist if each row is an edge")
        return True
    if order > 3 and not layout.above:
        source.note("read as an edge list; pass --format matrix if it is an adjacency matrix")
    return False


def read(source: Source) -> list[Graph]:
    layout = _layout(source, _table(source))
    order, entries = len(layout.rows), layout.entries
    names, columns = _names(source, layout)
    values = entries.numbers()
    entries.refuse(np.isnan(values), "expected a number, found {}; write 0 where there is no edge")
    kept = np.flatnonzero(values)
    tails, heads = np.divmod(kept, max(order, 1))
    cells, weighted = entries[kept], bool((values[kept] != 1).any())
    wanted = source.options.edge_label
    labelled = source.weights_are_labels(wanted) or (
        weighted and source.numbers_are_labels(wanted, "the matrix", layout.rows.line(0))
    )
    graph = source.graph(
        names,
        tails,
        columns[heads],
        directed=True,
        edge_labels=cells.labels(with_decimal_point) if labelled else None,
        edge_attributes={"weight": cells.values} if weighted else None,
    )
    return [source.undirected_if_symmetric(graph)]


def _is_number(text: str) -> bool:
    return as_number(with_decimal_point(text)) is not None


def _keys(names: list[str]) -> Counter[Hashable]:
    return Counter(map(as_label, names))


def _is_plainly_meant(source: Source, table: Table) -> bool:
    """No edge list has a blank corner without a header, nor wide rows of little but zeros and ones."""
    top, last = table.row(0).texts(), table.row(len(table) - 1).texts()
    if not top[0]:
        return not (source.options.header or find_header([top]))
    sample = [text for row in range(min(len(table), _SMALL)) for text in table.row(row).texts()]
    return min(len(last), len(table)) > 3 and sum(text in ("0", "1") for text in sample) > 0.9 * len(sample)


def _table(source: Source) -> Table:
    """The rows, without a title or a delimiter at the end of each."""
    table = dialect.rows(source, None, arcs=False)
    while len(table) > 1 and _is_title(table):
        table = table[1:]
    if (
        len(table)
        and table.widths.min() > len(table)
        and not table.cells[table.firsts + table.widths - 1].filled.any()
    ):
        return Table(table.cells, table.firsts, table.widths - 1)
    return table


def _layout(source: Source, table: Table) -> Layout:
    if not len(table):
        return Layout(table, None, None)
    top, width = table.row(0).texts(), int(table.widths[-1])
    has_top = _has_top(source, table, top, width)
    rows = table[1:] if has_top else table
    order = len(rows)
    beside = rows.column(0).texts() if width == order + 1 else None
    needs_names = has_top and not top[0]
    if width not in (order + needs_names, order + 1) or (not has_top and any(map(_is_number, beside or ()))):
        cause = f"an adjacency matrix is square, and this one has {order:,} rows of {width:,} cells"
        raise source.error(cause, table.line(0))
    rows.refuse(rows.widths != width, f"the row that starts with {{}} does not have {width:,} cells")
    if has_top and len(top) not in (order, width):
        raise source.error(f"expected the names of {order:,} columns, found {len(top):,}", table.line(0))
    return Layout(rows, top[len(top) - order :] if has_top else None, beside)


def _has_top(source: Source, table: Table, top: list[str], width: int) -> bool:
    """Whether the first row names the columns. `header` may be meant for the other file of a pair."""
    header = source.options.header
    if header is not None and source.options.format == "matrix":
        return header
    is_wordy = 2 * sum(not _is_number(text or "0") for text in top[1:]) >= max(len(top) - 1, 1)
    is_shifted = len(top) < width or (not top[0] and all(top[1:]) and table[1:].column(0).filled.all())
    is_numbered = top in (list(map(str, range(first, first + width))) for first in (0, 1))
    return bool(is_wordy or is_shifted or ((is_numbered or header) and len(table) == width + 1))


def _is_title(table: Table) -> bool:
    """Whether the first row is a phrase, and neither the names of the columns nor a row of entries."""
    first, *others = table.row(0).texts()
    width = int(table.widths[-1])
    if not first or _is_number(first) or width < 2:
        return False
    if not any(others):
        return len(others) + 1 != width or len(table) > width
    return len(table) > width + 1 or len(others) + 1 not in (width, width - 1)


def _names(source: Source, layout: Layout) -> tuple[Sequence[Hashable], np.ndarray]:
    """The names in the order of the rows, and the vertex of each column."""
    order = len(layout.rows)
    above, beside = layout.above, layout.beside
    names = beside or above
    if names is None:
        return range(order), np.arange(order)
    index = {as_label(name): place for place, name in enumerate(names)}
    if len(index) < order or None in index:
        raise source.error("each vertex of the matrix needs a name of its own", layout.rows.line(0))
    if above and beside and _keys(above) == _keys(beside):
        return names, np.array([index[as_label(name)] for name in above])
    # R puts a letter before a column's number.
    if above and beside and [re.sub("^[VX](?=[0-9])", "", name) for name in above] != beside:
        stray = next(iter(_keys(above) - _keys(beside)))
        cause = f"the rows and the columns of an adjacency matrix have the same names, but not {stray!r}"
        raise source.error(cause, layout.rows.line(0))
    return names, np.arange(order)
