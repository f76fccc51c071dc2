"""Matrix Market adjacency matrices. SciPy would read `1.0D+01` as 1, so the parser is here."""

import re

import numpy as np

from ilpiso.formats.parsing.source import Source
from ilpiso.formats.parsing.table import Table, split, without_comments
from ilpiso.formats.parsing.values import as_label
from ilpiso.graphs.graph import Graph

BANNER = re.compile(rb"(?im)^[ \t]*%%?MatrixMarket\b[^\n]*")
_KINDS = re.compile(
    r"matrix (coordinate|array) (pattern|integer|real|double|complex) "
    r"(general|symmetric|skew-symmetric|hermitian)"
)
_VALUE_WIDTHS = {"pattern": 0, "complex": 2}


def read(source: Source) -> list[Graph]:
    found = BANNER.search(source.text)
    start = found.end() if found else 0
    line = source.line_at(start)
    kinds = _KINDS.fullmatch(" ".join(found[0].decode().lower().split()[1:])) if found else None
    if kinds is None or kinds.group(1, 2) == ("array", "pattern"):
        raise source.error("expected a line such as `%%MatrixMarket matrix coordinate pattern general`", line)
    body = b"\n" * (line - 1) + without_comments(source.text[start:])
    table = split(source, body)
    order = _check_shape(source, table, *kinds.groups())
    tails, heads, values = _entries(table[1:], order, *kinds.groups())

    weighted = bool((values != 1).any())
    valued = kinds[2] != "pattern" and (weighted or source.weights_are_labels(source.options.edge_label))
    labelled = valued and source.numbers_are_labels(
        source.options.edge_label, "the column of values", table.line(min(1, len(table) - 1))
    )
    graph = source.graph(
        range(1, order + 1),
        tails,
        heads,
        directed=kinds[3] != "symmetric",
        edge_labels=list(map(as_label, values.tolist())) if labelled else None,
        edge_attributes={"weight": values.tolist} if weighted else None,
    )
    return [source.undirected_if_symmetric(graph)]


def write(graph: Graph) -> bytes:
    kept = slice(None) if graph.directed else graph.tails >= graph.heads
    entries = zip((graph.tails[kept] + 1).tolist(), (graph.heads[kept] + 1).tolist(), strict=True)
    lines = [f"{row} {column}\n" for row, column in entries]
    banner = f"%%MatrixMarket matrix coordinate pattern {'general' if graph.directed else 'symmetric'}"
    return f"{banner}\n{len(graph)} {len(graph)} {len(lines)}\n{''.join(lines)}".encode()


def _check_shape(source: Source, table: Table, storage: str, field: str, symmetry: str) -> int:
    """Hold the header against the file. Returns the matrix's order."""
    sparse = storage == "coordinate"
    if not len(table) or table.widths[0] != 2 + sparse:
        expected = "rows, columns and entries" if sparse else "rows and columns"
        raise source.error(f"expected the numbers of {expected}", table.line(0) if len(table) else 1)
    (order, columns, *stated), line, entries = table.row(0).integers().tolist(), table.line(0), table[1:]
    if order != columns or order < 0:
        raise source.error(f"an adjacency matrix is square, and this one is {order} by {columns}", line)
    source.check_size(order, line=line)
    dense = {"general": order * order, "skew-symmetric": order * (order - 1) // 2}
    size = stated[0] if sparse else dense.get(symmetry, order * (order + 1) // 2)
    if size != len(entries):
        raise source.error(f"the header claims {size:,} entries, but the file lists {len(entries):,}", line)
    width = 2 * sparse + _VALUE_WIDTHS.get(field, 1)
    entries.refuse(entries.widths != width, f"expected {width} numbers on the line")
    return int(order)


def _entries(
    rows: Table, order: int, storage: str, field: str, symmetry: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows, columns and values of the entries that are not zero. A symmetric matrix gives one half."""
    if storage == "coordinate":
        tails, heads = (rows.column(place).vertex_numbers(order, first=1) for place in (0, 1))
    elif symmetry == "general":
        heads, tails = np.divmod(np.arange(len(rows)), max(order, 1))
    else:
        heads, tails = np.triu_indices(order, int(symmetry == "skew-symmetric"))
    values = _values(rows, 2 * (storage == "coordinate"), field)
    if symmetry in ("skew-symmetric", "hermitian"):
        off = tails != heads
        mirrored = values[off].conj() if symmetry == "hermitian" else -values[off]
        tails, heads = np.append(tails, heads[off]), np.append(heads, tails[off])
        values = np.append(values, mirrored + 0)  # A label must not show the sign of a zero.
    kept = np.flatnonzero(values)
    if storage == "array" and symmetry != "symmetric":  # Labels are numbered row by row.
        kept = kept[np.lexsort((heads[kept], tails[kept]))]
    return tails[kept], heads[kept], values[kept]


def _values(rows: Table, place: int, field: str) -> np.ndarray:
    if field == "pattern":
        return np.ones(len(rows))
    if field == "integer":
        return rows.column(place).integers()
    values = rows.column(place).numbers()
    return values + 1j * rows.column(place + 1).numbers() if field == "complex" else values
