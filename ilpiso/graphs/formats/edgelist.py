"""Read edge lists: CSV, TSV, white space, SNAP, and the Glasgow Subgraph Solver's CSV."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from ilpiso.graphs.formats import columns, dialect
from ilpiso.graphs.formats.dialect import Heading
from ilpiso.graphs.formats.listing import vertex_labels
from ilpiso.graphs.formats.source import Source
from ilpiso.graphs.formats.table import Table
from ilpiso.graphs.graph import Graph

#: What a spreadsheet would run as a formula. Under a header, one more apostrophe stands before it.
FORMULA = re.compile(r"'*(?!-[0-9]+(\.[0-9]+)?\Z)\s*[-=+@]")
_SNAP_COUNTS = re.compile(rb"(?im)^#\s*nodes:\s*[0-9]+\s+edges:\s*([0-9]{1,18})")
_STATED_DIRECTION = re.compile(rb"(?im)^(?:#[ \t]*(directed|undirected)\b|%[ \t]*(asym|sym)\b)")


def read(source: Source, delimiter: bytes | None = None, *, glasgow: bool = False) -> list[Graph]:
    arcs = b">" in source.text if glasgow else dialect.has_arcs(source)
    whole = dialect.rows(source, delimiter, arcs)
    stated = _SNAP_COUNTS.search(_preamble(source))
    all_edges = stated and int(stated[1]) == len(whole) and source.header is None
    heading = Heading() if all_edges else dialect.find_heading(source, whole, glasgow or arcs)
    heading, names, codes = _vertices(source, whole, heading)
    table = whole[heading.rows :]
    tails, heads = codes[::2], codes[1::2]
    is_edge = table.column(heading.head).filled
    marked = not heading.words and _declares_vertices(table, is_edge)
    is_arc = _arc_rows(source, table, heading, arcs, glasgow or marked)
    _check_rows(source, table, heading, names)
    _check_comments(source, names)
    if source.text.endswith(b",") and len(table) and is_edge[:-1].all() and tails[-1] in codes[:-2]:
        table.refuse(~is_edge, "the file is truncated: {} has no partner")

    cells = columns.label_cells(source, table, heading, glasgow or arcs or marked)
    labels = None if cells is None else cells.labels(_cleaner(source, heading))
    node_labels = None
    if cells is not None and labels is not None and (named := ~is_edge & cells.filled).any():
        node_labels = vertex_labels(
            table[named].column(heading.tail), tails[named], labels[named], len(names)
        )
    rows = np.flatnonzero(is_edge)
    if len(rows) < len(table):
        tails, heads = tails[rows], heads[rows]
    if directed := is_arc is not None:
        both = ~is_arc[rows]
        rows = np.append(rows, rows[both])
        tails, heads = np.append(tails, heads[both]), np.append(heads, tails[both])
    graph = source.graph(
        names,
        tails,
        heads,
        directed=directed,
        vertex_labels=node_labels,
        edge_labels=None if labels is None else labels[rows],
        line_of_edge=lambda edge: table.line(rows[edge]),
    )
    # SNAP counts an edge that it lists in both directions either once or twice.
    if stated and int(stated[1]) not in (len(table), len(graph.heads), graph.edge_count):
        cause = f"the header claims {int(stated[1]):,} edges, but the file lists {len(table):,}"
        raise source.error(cause, source.line_at(stated.start()))
    return [graph]


def _cleaner(source: Source, heading: Heading) -> Callable[[str], str] | None:
    """How to get from a cell's text to a name, or None if the file needs nothing of the kind."""
    guarded = bool(heading.words) and b"'" in source.text
    if not (guarded or b'""' in source.text or (not source.text.isascii() and b"\xc2\xa0" in source.text)):
        return None

    def clean(text: str) -> str:
        text = text.replace('""', '"').strip("\xa0") or text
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
    if not heading.rows or source.header:
        return heading, names, codes

    line, reused = whole.line(heading.rows - 1), dialect.heading_names(whole, heading, names)
    if heading.guessed and reused:
        if all(map(str.isdigit, reused)):
            source.note("read as an edge; pass --header if it is a title", line)
        return _vertices(source, whole, Heading())
    if reused and not set(heading.words) & columns.KNOWN_WORDS:
        cause = f"this line may be a header or an edge, since {reused[0]!r} is also a vertex"
        raise source.error(f"{cause}: pass --header (header=True) or --no-header (header=False)", line)
    if (heading.guessed and whole.widths[heading.rows - 1] > 1) or (heading.words and not len(table)):
        source.note("read as a title or a header; pass --no-header if it is an edge", line)
    return heading, names, codes


def _declares_vertices(table: Table, is_edge: np.ndarray) -> bool:
    """Whether the rows have forms that mark a file as Glasgow's: `a,,red`, or `a,` at the top."""
    return not is_edge.all() and bool(not is_edge[0] or table[~is_edge].column(2).filled.any())


def _arc_rows(source: Source, table: Table, heading: Heading, arcs: bool, glasgow: bool) -> np.ndarray | None:
    """Which rows are arcs, or None in an undirected graph."""
    if arcs and (is_arc := _glasgow_arcs(table)).any():
        return is_arc
    if (place := columns.direction_column(table, heading)) is not None:
        cells = table.column(place)
        words, codes = cells.distinct(str.lower)
        known = np.array([not word or word in columns.DIRECTIONS for word in words])[codes]
        cells.refuse(~known, "expected Directed or Undirected, found {}")
        is_arc = np.array([columns.DIRECTIONS.get(word, bool(source.directed)) for word in words])[codes]
        return is_arc if is_arc.any() else None
    directed = source.directed and not glasgow
    if stated := _STATED_DIRECTION.search(_preamble(source)):
        directed = (stated[1] or stated[2]).lower() in (b"directed", b"asym")
    elif source.directed and glasgow and table.column(1).filled.any():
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


def _check_rows(source: Source, table: Table, heading: Heading, names: list[str]) -> None:
    """Refuse the rows, and the files, that only look like an edge list."""
    if heading.words:
        extra = table.column(len(heading.words))
        extra.refuse(extra.filled, "{} has no column in the header; quote a name that holds a delimiter")
        return
    if not len(table):
        return
    if source.third_column is None:
        if table.widths.min() == len(table) > 2 and set(names) <= {"0", "1"}:
            raise source.error("this looks like an adjacency matrix, not an edge list", table.line(0))
        if table.widths.max() > 3 and (np.ptp(table.widths) or not columns.is_numeric(table.column(2))):
            extra = table.column(3)
            extra.refuse(extra.filled, "expected two vertices and at most a label, but {} follows them")
    if source.header is None and not heading.rows:
        tails, heads = (table[: dialect.SAMPLE_ROWS].column(place).texts() for place in (0, 1))
        if heads[0] and all(
            dialect.ARC.match(u.encode()) and ">" not in v for u, v in zip(tails, heads, strict=True) if v
        ):
            cause = "these look like Glasgow's arcs, which take commas and no quotes around `a>b`"
            raise source.error(f"{cause}; pass --no-header if they are names", table.line(0))
        if table.row(0).texts() == [str(len(names)), str(len(table) - 1)]:
            source.note("read as an edge; pass --header if it counts the vertices and edges", table.line(0))


def _check_comments(source: Source, names: list[str]) -> None:
    """A line that starts with `#` may be an edge, above all where other names start so."""
    if b"#" not in source.text:
        return
    advice = "put a space after `#` in a comment, and a name that starts with `#` in quotes"
    if any(name.startswith("#") for name in names):
        for found in islice(re.finditer(rb"(?m)^[ \t]*#[^\s#]", source.text), 1):
            raise source.error(f"this may be a comment or an edge: {advice}", source.line_at(found.start()))
    elif found_row := re.search(rb"(?m)^#[^\s#,;]+[,;]\S", source.text[: source.text.rfind(b"#") + 1000]):
        source.note(f"read as a comment; {advice}", source.line_at(found_row.start()))


def _preamble(source: Source) -> bytes:
    comments = re.match(rb"(?:\s*+[#%][^\n]*+)*+", source.text)
    return comments[0] if comments else b""
