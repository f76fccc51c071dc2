"""Turn other libraries' graphs into ours."""

from __future__ import annotations

from typing import Any

from ilpiso.errors import InputError
from ilpiso.graphs.graph import Graph


def as_graph(source: Any, vertex_label: str | None = "label", edge_label: str | None = "label") -> Graph:
    """`source` as a Graph, with labels from the named attributes; None leaves those labels out."""
    if isinstance(source, Graph):
        return source
    import networkx as nx

    if not isinstance(source, nx.Graph):
        raise InputError(f"expected a graph, got {type(source).__name__}")
    index = {name: vertex for vertex, name in enumerate(source)}
    edges = list(source.edges(data=True))
    return Graph.from_edges(
        list(source),
        [index[tail] for tail, _, _ in edges],
        [index[head] for _, head, _ in edges],
        directed=source.is_directed(),
        vertex_labels=[data.get(vertex_label) for _, data in source.nodes(data=True)],
        edge_labels=[data.get(edge_label) for _, _, data in edges],
    )
