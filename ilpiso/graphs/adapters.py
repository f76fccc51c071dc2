"""Turn other libraries' graphs into ours. No library is imported: a caller who has its graph has done so."""

from __future__ import annotations

import os
import sys
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ilpiso.graphs.attributes import Attributes
from ilpiso.graphs.building import Chosen
from ilpiso.graphs.graph import Graph
from ilpiso.graphs.labels import joined
from ilpiso.support.errors import InputError

#: The attribute that holds labels, several whose values together make a label, or None for no labels.
LabelNames = str | Sequence[str] | None

_relabellings: WeakKeyDictionary[Graph, dict[Hashable, Graph | None]] = WeakKeyDictionary()


def as_graph(
    source: Any, vertex_label: LabelNames = "label", edge_label: LabelNames = "label", *, arcs: bool = False
) -> Graph:
    """`source` as a Graph, with labels from the named attributes; None leaves those labels out.

    It takes NetworkX, igraph and rustworkx graphs, and adjacency matrices from NumPy, SciPy and pandas.
    Parallel edges and attributes are kept, and the entries of a matrix become the attribute `weight`.
    A matrix is undirected if every arc has its reverse, unless `arcs` is true.
    """
    if isinstance(source, Graph):
        return _relabelled(source, vertex_label, edge_label)
    if _is_a(source, "networkx", "Graph"):
        nodes, edges = source.nodes(data=True), source.edges(data=True)
        return _from_records(list(nodes), list(edges), source.is_directed(), vertex_label, edge_label)
    if _is_a(source, "rustworkx", "PyGraph", "PyDiGraph"):
        nodes = [(index, source[index]) for index in source.node_indices()]
        directed = _is_a(source, "rustworkx", "PyDiGraph")
        return _from_records(nodes, list(source.weighted_edge_list()), directed, vertex_label, edge_label)
    if _is_a(source, "igraph", "Graph"):
        return _from_igraph(source, vertex_label, edge_label)
    if _is_a(source, "pandas", "DataFrame"):
        if set(source.index) != set(source.columns):
            raise InputError("as an adjacency matrix, a data frame needs the same names on rows and columns")
        return _from_matrix(source[list(source.index)].to_numpy(), edge_label, arcs, list(source.index))
    if isinstance(source, np.ndarray) or _is_a(source, "scipy.sparse", "sparray", "spmatrix"):
        return _from_matrix(source, edge_label, arcs)
    if _is_zero_one_rows(source):
        return _from_matrix(np.array(source).reshape(len(source), len(source)), edge_label, arcs)
    hint = "; read a file with ilpiso.read_graph" if isinstance(source, str | os.PathLike) else ""
    raise InputError(f"expected a graph or an adjacency matrix, got {type(source).__name__}{hint}")


def label_names(names: LabelNames) -> tuple[Hashable, ...]:
    if names is None:
        return ()
    listed = tuple(names) if isinstance(names, list | tuple) else (names,)
    if not all(isinstance(name, Hashable) for name in listed):
        raise InputError(f"labels come from an attribute's name or a list of names, not from {names!r}")
    return listed


def _labels(attributes: Attributes, names: LabelNames) -> Sequence[Hashable | None] | None:
    """None if no item has any of the attributes."""
    columns = [attributes.column(name) for name in label_names(names)]
    size = max((len(column) for column in columns if column), default=0)
    return joined([column or [None] * size for column in columns]) if size else None


def _is_a(source: Any, module: str, *classes: str) -> bool:
    library = sys.modules.get(module)
    return library is not None and isinstance(source, tuple(getattr(library, name) for name in classes))


def _is_zero_one_rows(source: Any) -> bool:
    """Other nested lists could as well be lists of edges."""
    return isinstance(source, list) and all(
        isinstance(row, list) and len(row) == len(source) and all(entry in (0, 1) for entry in row)
        for row in source
    )


def _relabelled(graph: Graph, vertex_label: LabelNames, edge_label: LabelNames) -> Graph:
    """The same names give the same Graph again, so a target keeps what searches have learnt of it."""
    if vertex_label == edge_label == "label":
        return graph
    known, key = _relabellings.setdefault(graph, {}), (label_names(vertex_label), label_names(edge_label))
    if key not in known:
        vertices, edges = _new_labels(graph, "vertex", key[0]), _new_labels(graph, "edge", key[1])
        if vertices is None and edges is None:
            known[key] = None
        else:
            vertices = graph.decode(graph.vertex_labels) if vertices is None else vertices
            edges = graph.decode(graph.edge_labels) if edges is None else edges
            known[key] = graph.relabelled(vertices, edges)
    relabelled = known[key]
    return graph if relabelled is None else relabelled


def _new_labels(graph: Graph, kind: str, names: tuple[Any, ...]) -> Sequence[Hashable | None] | None:
    """None if the graph's own labels stay: under the name `label`, or if it has none of the attributes."""
    if names == ("label",) or not (names or getattr(graph, f"has_{kind}_labels")):
        return None
    codes = getattr(graph, f"{kind}_labels")
    labels = _labels(getattr(graph, f"{kind}_data"), names) if names else [None] * len(codes)
    return None if labels == graph.decode(codes) else labels


def _from_records(
    nodes: list[tuple[Hashable, Any]],
    edges: list[tuple[Hashable, Hashable, Any]],
    directed: bool,
    vertex_label: LabelNames,
    edge_label: LabelNames,
) -> Graph:
    index = {name: vertex for vertex, (name, _) in enumerate(nodes)}
    ends = [index[tail] for tail, _, _ in edges], [index[head] for _, head, _ in edges]
    attributes = (
        Attributes.from_records([data for _, data in nodes]),
        Attributes.from_records([data for _, _, data in edges]),
    )
    return _assembled(list(index), ends, directed, attributes, (vertex_label, edge_label))


def _from_igraph(source: Any, vertex_label: LabelNames, edge_label: LabelNames) -> Graph:
    def columns(items: Any, kind: str) -> Attributes:
        return Attributes.from_columns({name: items[name] for name in items.attributes()}, len(items), kind)

    attributes = columns(source.vs, "vertex"), columns(source.es, "edge")
    names = attributes[0].column("name") or []
    return _assembled(
        names if None not in names and len(set(names)) == source.vcount() else range(source.vcount()),
        np.array(source.get_edgelist(), dtype=np.int64).reshape(-1, 2).T,
        source.is_directed(),
        attributes,
        (vertex_label, edge_label),
    )


def _assembled(
    names: Sequence[Hashable],
    ends: Any,
    directed: bool,
    attributes: tuple[Attributes, Attributes],
    labels: tuple[LabelNames, LabelNames],
) -> Graph:
    return Graph.from_edges(
        names,
        *ends,
        directed=directed,
        vertex_labels=_labels(attributes[0], labels[0]),
        edge_labels=_labels(attributes[1], labels[1]),
        multigraph=True,
        vertex_attributes=attributes[0],
        edge_attributes=attributes[1],
    )


def _from_matrix(
    matrix: Any, edge_label: LabelNames, directed: bool, names: Sequence[Hashable] | None = None
) -> Graph:
    """An entry that is not zero is an arc. Without `directed`, arcs that all have their reverse are edges."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, and this one has the shape {matrix.shape}")
    if matrix.dtype.kind not in "biufc":
        raise InputError(f"an adjacency matrix holds numbers, and this one holds {matrix.dtype}")
    if not isinstance(matrix, np.ndarray):
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
    if np.isnan(matrix if isinstance(matrix, np.ndarray) else matrix.data).any():
        raise InputError("the adjacency matrix holds NaN; use 0 where there is no edge")
    tails, heads = matrix.nonzero()  # By row and then by column, as the arcs of a Graph are.
    weights = np.asarray(
        matrix[tails, heads] if isinstance(matrix, np.ndarray) else matrix.data[matrix.data != 0]
    ).ravel()
    arcs = Graph.from_edges(names or range(matrix.shape[0]), tails, heads, directed=True)
    attributes = Attributes({"weight": weights})
    directed = directed or not arcs.is_symmetric
    if not directed:
        reverse = np.argsort(heads, kind="stable")
        uneven = np.flatnonzero(weights != weights[reverse])[:1]
        merged = np.column_stack([uneven, reverse[uneven]])
        attributes = attributes.selected(Chosen(np.arange(len(weights)), merged))
    graph = replace(arcs, directed=directed, edge_attributes=attributes)
    return _relabelled(graph, "label", edge_label)
