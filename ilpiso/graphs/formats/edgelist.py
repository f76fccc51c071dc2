"""Read edge lists: CSV, TSV, white space, SNAP, and the Glasgow Subgraph Solver's CSV."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ilpiso.graphs.formats import dialect
from ilpiso.graphs.formats.cells import Cells
from ilpiso.graphs.formats.dialect import Heading
from ilpiso.graphs.formats.listing import vertex_labels
from ilpiso.graphs.formats.source import AUTO, Source, nearest
from ilpiso.graphs.formats.table import Table
from ilpiso.graphs.graph import Graph

#: What a spreadsheet would run as a formula. Under a header, one more apostrophe stands before it.
FORMULA = re.compile(r"'*(?!-[0-9]+(\.[0-9]+)?\Z)\s*[-=+@]")
_LABEL_WORDS = ("label", "edgelabel")
_WEIGHT_WORDS = ("weight", "weights", "cost", "distance", "length", "capacity", "score")
_DIRECTIONS = {"directed": True, "undirected": False}
_SNAP_COUNTS = re.compile(rb"(?im)^#\s*nodes:\s*[0-9]+\s+edges:\s*([0-9]{1,18})")
_STATED_DIRECTION = re.compile(rb"(?im)^(?:#[ \t]*(directed|undirected)\b|%[ \t]*(asym|sym)\b)")


def read(source: Source, delimiter: bytes | None = None, *, glasgow: bool = False) -> list[Graph]:
    arcs = b">" in source.text if glasgow else dialect.has_arcs(source)
    whole = dialect.rows(source, delimiter, arcs)
    heading = Heading() if (glasgow or arcs) and _is_edge(whole) else dialect.find_heading(source, whole)
    heading, names, codes = _vertices(source, whole, heading)
    table = whole[heading.rows :]
    tails, heads = codes[::2], codes[1::2]
    is_edge = table.column(heading.head).filled
    marked = not heading.words and _declares_vertices(table, is_edge)
    is_arc = _arc_rows(source, table, heading, arcs, glasgow or marked)
    _check_rows(source, table, heading, names)

    cells = _label_cells(source, table, heading, glasgow or arcs or marked)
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
    _check_stated_size(source, len(table), graph)
    return [graph]


def _is_edge(table: Table) -> bool:
    """Whether the first row has a delimiter, and so is no title."""
    return not len(table) or table.widths[0] > 1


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
    if reused and not set(heading.words) & {*_LABEL_WORDS, *_WEIGHT_WORDS, "type"}:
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
    if arcs:
        return _glasgow_arcs(table)
    if (place := _direction_column(table, heading)) is not None:
        cells = table.column(place)
        words, codes = cells.distinct(str.lower)
        known = np.array([not word or word in _DIRECTIONS for word in words])[codes]
        cells.refuse(~known, "expected Directed or Undirected, found {}")
        is_arc = np.array([_DIRECTIONS.get(word, bool(source.directed)) for word in words])[codes]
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


def _direction_column(table: Table, heading: Heading) -> int | None:
    """Gephi's column `Type`, which says Directed or Undirected."""
    if "type" not in heading.words:
        return None
    place = heading.words.index("type")
    cells = table.column(place)
    return place if any(text.lower() in _DIRECTIONS for text in cells[cells.filled][:1].texts()) else None


def _check_rows(source: Source, table: Table, heading: Heading, names: list[str]) -> None:
    """Refuse the rows, and the files, that only look like an edge list."""
    if not len(table):
        return
    if heading.words:
        extra = table.column(len(heading.words))
        extra.refuse(
            extra.filled, "{} has no column in the header; put a name that holds a delimiter in quotes"
        )
    elif table.widths.min() == len(table) > 2 and set(names) <= {"0", "1"} and source.third_column is None:
        raise source.error("this looks like an adjacency matrix, not an edge list", table.line(0))
    elif (table.widths > 3).any() and source.third_column is None:
        extra = table.column(3)
        if table.widths.min() != table.widths.max() or not _is_numeric(table.column(2)):
            extra.refuse(extra.filled, "expected two vertices and at most a label, but {} follows them")
    if b"#" in table.cells.data and any(name.startswith("#") for name in names):
        dropped = re.search(rb"(?m)^[ \t]*#[^\s#]", source.text[source.text.find(b"\n") % len(source.text) :])
        if (dropped or re.match(rb"#[^\s#]", source.text)) and (
            found := re.search(rb"(?m)^[ \t]*#[^\s#]", source.text)
        ):
            line = source.text.count(b"\n", 0, found.start()) + 1
            raise source.error(
                "this may be a comment or an edge: write `# `, or put the name in quotes", line
            )
    first = table.row(0).texts()
    if not heading.rows and source.header is None and first == [str(len(names)), str(len(table) - 1)]:
        source.note("read as an edge; pass --header if it counts the vertices and edges", table.line(0))


def _label_cells(source: Source, table: Table, heading: Heading, glasgow: bool) -> Cells | None:
    """The column that holds labels, if there is one."""
    if source.edge_label is None and source.vertex_label is None:
        return None
    words = heading.words or ("", "", "")
    if heading.words and source.edge_label not in (AUTO, None):
        wanted = dialect.plain_word(str(source.edge_label))
        if wanted in words:
            return table.column(words.index(wanted))
        if source.labels_matter and (close := nearest(wanted, words)):
            raise source.error(f"there is no column {source.edge_label!r}{close}")
        return None
    for word in _LABEL_WORDS:
        if word in words:
            return table.column(words.index(word))
    taken = (heading.tail, heading.head, _direction_column(table, heading))
    others = [
        place
        for place, word in enumerate(words)
        if place not in taken
        and table.column(place).filled.any()
        and (not heading.words or word not in ("", "id"))
    ]
    if others and source.third_column is not None:
        return table.column(others[0]) if source.third_column == "label" else None
    others = [place for place in others if words[place] not in _WEIGHT_WORDS]
    if not others or (source.edge_label is None and not glasgow):
        return None
    cells = table.column(others[0])
    line = cells.line(int(cells.filled.argmax()))
    if len(others) > 1 and source.labels_matter:
        choices = ", ".join(words[place] for place in others)
        raise source.error(f"pass --edge-label with the column of labels ({choices}) or with `none`", line)
    if glasgow or not _is_numeric(cells) or source.numbers_are_labels("the third column", line):
        return cells
    return None


def _is_numeric(cells: Cells) -> bool:
    texts = cells[cells.filled][: dialect.SAMPLE_ROWS].texts()
    return all(map(dialect.NUMBER.fullmatch, texts)) and any(map(str.isdigit, "".join(texts)))


def _preamble(source: Source) -> bytes:
    comments = re.match(rb"(?:\s*+[#%][^\n]*+)*+", source.text)
    return comments[0] if comments else b""


def _check_stated_size(source: Source, rows: int, graph: Graph) -> None:
    """SNAP's files count their edges once or in both directions, so either may be what is stated."""
    preamble = _preamble(source)
    stated = _SNAP_COUNTS.search(preamble)
    if stated is None or (size := int(stated[1])) in (rows, len(graph.heads), graph.edge_count):
        return
    line = preamble.count(b"\n", 0, stated.start()) + 1
    raise source.error(f"the header claims {size:,} edges, but the file lists {rows:,}", line)
