"""Write edge lists in each dialect."""

import re
from collections.abc import Callable, Hashable, Iterable

import numpy as np

from ilpiso.graphs.formats.edgelist import FORMULA
from ilpiso.graphs.formats.listing import listed_edges
from ilpiso.graphs.graph import Graph

_NEEDS_QUOTES = re.compile(r'[,;|<>"#%{\t\n]|\A(//|sep=|[\x00- ])|[\x00- ]\Z|-\Z', re.I)


def glasgow(graph: Graph) -> bytes:
    """Every vertex is declared first, which keeps their order and marks the dialect."""
    names, mark = [_cell(name) for name in graph.names], ">" if graph.directed else ","
    labels = graph.decode(graph.vertex_labels)
    vertices = (f"{name},{_after(',', label)}" for name, label in zip(names, labels, strict=True))
    edges = (f"{names[u]}{mark}{names[v]}{_after(',', label)}" for u, v, label in _edges(graph))
    return _lines([*vertices, *edges])


def with_header(graph: Graph, delimiter: str) -> bytes:
    """The columns that Gephi and spreadsheets expect. A row without a target declares a vertex."""
    names = [_spreadsheet_cell(name) for name in graph.names]
    labelled = bool(graph.labels) or not {"source", "target"}.isdisjoint(names)

    def row(tail: str, head: str, label: Hashable | None, kind: str) -> str:
        cell = "" if label is None else _spreadsheet_cell(label)
        return delimiter.join([tail, head, *[cell] * labelled, *[kind] * graph.directed])

    labels = graph.decode(graph.vertex_labels)
    declared = np.flatnonzero(isolated(graph) | (graph.vertex_labels >= 0)).tolist()
    edges = (row(names[u], names[v], label, "Directed") for u, v, label in _edges(graph))
    vertices = (row(names[v], "", labels[v], "Directed") for v in declared)
    return _lines([row("source", "target", "label", "type"), *edges, *vertices])


def plain(graph: Graph, *, snap: bool = False) -> bytes:
    gap = "\t" if snap else " "
    names = [_spaced_cell(name) for name in graph.names]
    edges = [f"{names[u]}{gap}{names[v]}{_after(gap, label, _spaced_cell)}" for u, v, label in _edges(graph)]
    if edges and not (snap or graph.directed) and all(map(str.isdigit, names)):
        return _lines(edges)
    # The count also tells a reader that the first row is an edge, whatever its names.
    comments = [
        f"# {'Directed' if graph.directed else 'Undirected'} graph",
        f"# Nodes: {np.count_nonzero(~isolated(graph))} Edges: {len(edges)}",
    ]
    return _lines([*comments, *edges])


def isolated(graph: Graph) -> np.ndarray:
    return (np.diff(graph.offsets) == 0) & (np.bincount(graph.heads, minlength=len(graph)) == 0)


def _edges(graph: Graph) -> Iterable[tuple[int, int, Hashable | None]]:
    return zip(*listed_edges(graph), strict=True)


def _lines(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _cell(value: object) -> str:
    text = str(value)
    return _quoted(text) if _NEEDS_QUOTES.search(text) else text


def _spaced_cell(value: object) -> str:
    return _quoted(str(value)) if re.search(r"[\s\x00- ]", str(value)) else _cell(value)


def _spreadsheet_cell(value: object) -> str:
    return _cell(f"'{value}" if FORMULA.match(str(value)) else value)


def _after(delimiter: str, label: Hashable | None, cell: Callable[[object], str] = _cell) -> str:
    return "" if label is None else delimiter + cell(label)
