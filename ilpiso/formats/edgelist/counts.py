"""A first line that counts the vertices and the edges, and looks like an edge itself."""

import numpy as np

from ilpiso.formats.edgelist.heading import Heading
from ilpiso.formats.edgelist.preamble import Preamble
from ilpiso.formats.parsing.limits import FREE_VERTICES
from ilpiso.formats.parsing.source import Source
from ilpiso.formats.parsing.table import Table
from ilpiso.support.errors import InputError

#: With fewer edges, a first edge may well fit as the counts by chance.
_MANY_EDGES = 20


def find_counts(source: Source, table: Table, preamble: Preamble) -> Heading | None:
    header = source.options.header
    order = None if header is False or preamble != Preamble() else _stated_order(table)
    if order is None or (header is None and b"," in source.opening[0]):
        return None
    line = table.line(0)
    if header is None:
        if len(table) <= _MANY_EDGES and table.widths[0] in table.widths[1:]:
            raise source.error(
                "this may be a line of counts, of the vertices and the edges, or itself an edge: "
                "pass --header (header=True) for counts, or --no-header (header=False) for an edge",
                line,
            )
        source.note(
            "read as the counts of the vertices and the edges; pass --no-header if it is an edge", line
        )
    return Heading(1, order=order)


def unlisted_vertices(names: list[str], order: int) -> list[str]:
    """The vertices without edges. They are numbered from 1 only if the last is named."""
    numbers = np.array([int(name.partition(".")[0]) for name in names])
    first = int(order in numbers)
    return list(map(str, np.setdiff1d(np.arange(first, first + order), numbers).tolist()))


def _stated_order(table: Table) -> int | None:
    """The number of vertices, if the first row is `VERTICES EDGES` or `ROWS COLUMNS ENTRIES` for the rest."""
    if len(table) < 2 or table.widths[0] not in (2, 3):
        return None
    *orders, size = table.row(0).texts()
    if size != str(len(table) - 1) or len(set(orders)) > 1 or not orders[0].isdigit():
        return None
    try:
        order = int(table.row(0)[:1].integers()[0])
        ends = table[1:].column(0).zipped(table[1:].column(1)).integers()
    except InputError:
        return None
    fits = ends.min() >= 0 and ends.max() < order + (ends.min() > 0)
    return order if fits and order <= FREE_VERTICES + len(ends) else None
