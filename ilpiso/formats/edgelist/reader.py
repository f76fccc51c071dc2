"""Read edge lists: CSV, TSV, white space, SNAP, KONECT, and the Glasgow Subgraph Solver's CSV."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ilpiso.formats.edgelist import columns, counts, dialect, dictionaries
from ilpiso.formats.edgelist.checks import check_rows
from ilpiso.formats.edgelist.heading import Heading, find_heading, reused_names
from ilpiso.formats.edgelist.preamble import Preamble
from ilpiso.formats.glasgow import unescaped
from ilpiso.formats.parsing.listing import as_arcs, vertex_labels
from ilpiso.formats.parsing.source import Columns, Source
from ilpiso.formats.parsing.table import Table
from ilpiso.graphs.graph import Graph

#: What a spreadsheet would run as a formula. Under a header, one more apostrophe stands before it.
FORMULA = re.compile(r"'*(?!-[0-9]+(\.[0-9]+)?\Z)\s*[-=+@]")


def read(source: Source, delimiter: bytes | None = None, *, glasgow: bool = False) -> list[Graph]:
    arcs = b">" in source.text if glasgow else dialect.has_arcs(source)
    whole, preamble = dialect.rows(source, delimiter, arcs), Preamble.of(source)
    if preamble.size == len(whole) and source.options.header is None:
        heading = Heading()
    else:
        heading = counts.find_counts(source, whole, preamble) or find_heading(source, whole, glasgow or arcs)
    heading, names, codes = _vertices(source, whole, heading)
    table = whole[heading.rows :]
    check_rows(source, table, heading, names, preamble.directed is not None)
    if heading.order is not None:
        names += counts.unlisted_vertices(names, heading.order)
    ends, sides = codes.reshape(-1, 2), None
    if preamble.bipartite:
        names, ends, sides = _two_sides(names, ends)

    glasgow = glasgow or arcs or (not heading.words and _declares_vertices(table))
    if glasgow and b"\\" in source.text:
        names = list(map(unescaped, names))
    is_arc = _arc_rows(source, table, heading, arcs, glasgow, preamble.directed)
    rows = np.flatnonzero(table.column(heading.head).filled)
    by_vertex, edge_labels, attributes = _values(source, table, heading, glasgow, ends, len(names))
    tails, heads = (ends if len(rows) == len(ends) else ends[rows]).T
    if is_arc is not None:
        rows, tails, heads = as_arcs(rows, tails, heads, ~is_arc[rows])
    graph = source.graph(
        names,
        tails,
        heads,
        directed=is_arc is not None,
        vertex_labels=by_vertex,
        edge_labels=None if edge_labels is None else edge_labels[rows],
        vertex_attributes=None if sides is None else {"bipartite": sides.tolist},
        edge_attributes={name: partial(_pick, parse, rows) for name, parse in attributes.items()},
        multigraph=preamble.multigraph or columns.PARALLEL in heading.words,
    )
    preamble.check(source, graph, len(table))
    return [graph]


def _values(
    source: Source, table: Table, heading: Heading, glasgow: bool, ends: np.ndarray, order: int
) -> tuple[np.ndarray | None, np.ndarray | None, Columns]:
    """The label of each vertex, and the label and the attributes of each row."""
    if dictionaries.has_dictionaries(source):
        return None, *dictionaries.read(source, table)
    clean = _cleaner(source, heading, escaped=glasgow and b"\\" in source.text)
    places = columns.edge_label_places(source, table, heading, glasgow)
    by_vertex, rows = None, np.flatnonzero(~table.column(heading.head).filled)  # These declare a vertex.
    declared = columns.labels(
        table[rows], columns.vertex_label_places(source, heading, glasgow, places), clean
    )
    if declared is not None and (kept := [label is not None for label in declared]):
        rows = rows[kept]
        by_vertex = vertex_labels(table[rows].column(heading.tail), ends[rows, 0], declared[kept], order)
    return by_vertex, columns.labels(table, places, clean), columns.attributes(table, heading, places, clean)


def _pick(parse: Callable[[], Any], rows: np.ndarray) -> np.ndarray:
    return parse()[rows]


def _two_sides(names: list[str], ends: np.ndarray) -> tuple[list[str], np.ndarray, np.ndarray]:
    """Tell apart the left and the right vertex with the same number, and give each vertex's side."""
    kept, places = np.unique(ends + np.array([0, len(names)]), return_inverse=True)
    sides, numbers = np.divmod(kept, max(len(names), 1))
    sided = [
        "LR"[side] + names[number] for side, number in zip(sides.tolist(), numbers.tolist(), strict=True)
    ]
    return sided, places.reshape(-1, 2), sides


def _cleaner(source: Source, heading: Heading, escaped: bool = False) -> Callable[[str], str] | None:
    """How to get from a cell's text to a name, or None if the file needs nothing of the kind."""
    guarded = bool(heading.words) and b"'" in source.text
    has_hard_spaces = not source.text.isascii() and b"\xc2\xa0" in source.text
    if not (guarded or escaped or has_hard_spaces or b'""' in source.text):
        return None

    def clean(text: str) -> str:
        text = text.replace('""', '"').strip("\xa0") or text
        text = unescaped(text) if escaped else text
        return text[1:] if guarded and text.startswith("'") and FORMULA.match(text) else text

    return clean


def _vertices(source: Source, whole: Table, heading: Heading) -> tuple[Heading, list[str], np.ndarray]:
    """The heading once it is confirmed, the names, and the two vertices of each row in turn."""
    table = whole[heading.rows :]
    tails, heads = table.column(heading.tail), table.column(heading.head)
    table.refuse(table.widths <= max(heading.tail, heading.head), "the line is truncated: {} has no partner")
    tails.refuse(~tails.filled, "the first vertex is missing")
    if not (filled := heads.filled).all():
        starts, ends = np.where(filled, heads.starts, tails.starts), np.where(filled, heads.ends, tails.ends)
        heads = replace(heads, starts=starts, ends=ends)
    names, codes = tails.zipped(heads).distinct(_cleaner(source, heading))
    if not heading.rows or source.options.header or heading.order is not None:
        return heading, names, codes

    line, reused = whole.line(heading.rows - 1), reused_names(whole, heading, names)
    if heading.guessed and reused:
        if all(map(str.isdigit, reused)):
            source.note("read as an edge; pass --header if it is a title", line)
        return _vertices(source, whole, Heading())
    if reused and not set(heading.words) & columns.KNOWN_WORDS:
        cause = f"this line may be a header or an edge, since {reused[0]!r} is also a vertex"
        raise source.error(f"{cause}: pass --header (header=True) or --no-header (header=False)", line)
    titles = whole[: heading.rows - (not heading.guessed and len(table) > 0)]
    if heading.guessed or titles.column(1).filled.any():
        source.note("read as a title or a header; pass --no-header if it is an edge", titles.line(0))
    return heading, names, codes


def _declares_vertices(table: Table) -> bool:
    """Whether the rows have forms that mark a file as Glasgow's: `a,,red`, or `a,` at the top."""
    lone = ~table.column(1).filled
    return bool(lone[:1].any() or table[lone].column(2).filled.any())


def _arc_rows(
    source: Source, table: Table, heading: Heading, arcs: bool, glasgow: bool, stated: bool | None
) -> np.ndarray | None:
    """Which rows are arcs, or None in an undirected graph."""
    if arcs and (is_arc := _glasgow_arcs(table)).any():
        return is_arc
    if (place := columns.direction_column(table, heading)) is not None:
        cells = table.column(place)
        words, codes = cells.distinct(str.lower)
        known = np.array([not word or word in columns.DIRECTIONS for word in words])[codes]
        cells.refuse(~known, "expected Directed or Undirected, found {}")
        usual = bool(source.options.directed)
        is_arc = np.array([columns.DIRECTIONS.get(word, usual) for word in words])[codes]
        return is_arc if is_arc.any() else None
    directed = source.options.directed and not glasgow
    if stated is not None:
        directed = stated
    elif source.options.directed and glasgow and table.column(1).filled.any():
        source.note("read as Glasgow CSV, in which `a,b` is an arc each way and `a>b` a single arc")
    return np.ones(len(table), dtype=bool) if directed else None


def _glasgow_arcs(table: Table) -> np.ndarray:
    octets = np.frombuffer(table.cells.data, dtype=np.uint8)
    marks = np.flatnonzero(octets == ord(">"))

    def has_mark_after(place: int) -> np.ndarray:
        before, after = table.column(place), table.column(place + 1)
        return np.searchsorted(marks, after.starts) > np.searchsorted(marks, before.ends)

    table.refuse(has_mark_after(1), "a name or a label holds `>`: put it in quotes")
    is_arc = has_mark_after(0)
    if is_arc.any() and (octets[table[is_arc].column(0).ends - 1] == ord("-")).all():
        arrows = octets[table.column(0).ends] == ord(">")
        table.refuse(arrows, "write an arc as `a>b`, not `a->b`, or put a name that ends in `-` in quotes")
    return is_arc
