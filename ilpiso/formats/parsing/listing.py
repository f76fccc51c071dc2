"""Steps shared by the formats that list edges one by one."""

from collections.abc import Hashable

import numpy as np

from ilpiso.formats.parsing.cells import Cells
from ilpiso.graphs.graph import Graph, edges_once


def listed_edges(graph: Graph) -> tuple[list[int], list[int], list[Hashable | None]]:
    """The tails, heads and labels of the edges, each once."""
    kept, (tails, heads) = edges_once(graph), graph.edge_ends
    return tails[kept].tolist(), heads[kept].tolist(), graph.decode(graph.edge_labels[kept])


def isolated(graph: Graph) -> np.ndarray:
    return (np.diff(graph.offsets) == 0) & (np.bincount(graph.heads, minlength=len(graph)) == 0)


def as_arcs(
    rows: np.ndarray, tails: np.ndarray, heads: np.ndarray, is_edge: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Add the reverse of each edge to a list of edges and arcs. `rows` says where each was written."""
    twice = is_edge & (tails != heads)
    return np.append(rows, rows[twice]), np.append(tails, heads[twice]), np.append(heads, tails[twice])


def vertex_labels(names: Cells, vertices: np.ndarray, labels: np.ndarray, order: int) -> np.ndarray:
    """Each vertex's label, from lines that give `labels[i]` to `vertices[i]`, which is written `names[i]`."""
    by_vertex = np.full(order, None, dtype=object)
    by_vertex[vertices[::-1]] = labels[::-1]
    names.refuse(by_vertex[vertices] != labels, "vertex {} already has a different label")
    return by_vertex


def labels_or_none(cells: Cells) -> np.ndarray | None:
    return cells.labels() if cells.filled.any() else None


def whole_labels(graph: Graph, codes: np.ndarray) -> np.ndarray:
    """Labels as whole numbers in text: themselves if they all are, and else their ranks. No label is 0."""
    used = sorted(set(np.unique(codes).tolist()) - {-1}, key=lambda code: str(graph.labels[code]))
    whole = all(is_whole(graph.labels[code]) for code in used)
    numbers = np.zeros(len(graph.labels) + 1, dtype=np.int64)
    numbers[used] = [graph.labels[code] for code in used] if whole else range(1, len(used) + 1)
    return numbers.astype(str)[codes]


def is_whole(label: Hashable) -> bool:
    return isinstance(label, int | np.integer) and abs(int(label)) < 10**18
