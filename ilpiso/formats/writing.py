"""Write graphs to files, and say what a format cannot hold."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from ilpiso.formats import lad, registry
from ilpiso.formats.parsing.listing import is_whole, isolated
from ilpiso.formats.parsing.values import as_label
from ilpiso.formats.registry import FORMATS, MANY_GRAPHS, WRITTEN, format_name
from ilpiso.graphs.adapters import as_graph
from ilpiso.graphs.graph import Graph
from ilpiso.graphs.labels import NO_LABEL, PartialLabel
from ilpiso.support.errors import InputError
from ilpiso.support.files import FilePath, display_name, plain_suffix, write_bytes

#: The formats that need a whole number on every vertex, and on every edge if one has a label.
_WHOLE_LABELS = (lad.VERTEX_LABELLED.name, lad.LABELLED.name, "tve")


def write_graph(graph: Any, path: FilePath, format: str | None = None, *, lossy: bool = False) -> list[str]:
    """Write a graph, and return remarks on what the file does not keep.

    The suffix of `path` gives the compression and, unless it is named, the format. A format that would
    lose labels, direction, loops, parallel edges or isolated vertices raises InputError unless `lossy`
    allows it. GraphML and GML keep the other attributes too, and for any other format a remark names them.
    """
    return write_graphs([as_graph(graph)], path, format, lossy=lossy)


def write_graphs(
    graphs: Iterable[Graph], path: FilePath, format: str | None = None, *, lossy: bool = False
) -> list[str]:
    """The same for any number of graphs, which only graph6, sparse6, digraph6 and tve can hold."""
    name = format_name(format) if format else _format_of_suffix(path)
    parts: list[bytes] = []
    remarks: dict[str, None] = {}
    for graph in graphs:
        if parts and name not in MANY_GRAPHS:
            raise InputError(f"{name} holds one graph, and there are several; use {' or '.join(MANY_GRAPHS)}")
        if name == "lad" and not format and graph.has_vertex_labels:
            name = (lad.LABELLED if graph.has_edge_labels else lad.VERTEX_LABELLED).name
        if (write := FORMATS[name].write) is None:
            raise InputError(
                f"{display_name(path)}: ilpiso only reads {name}; it writes {', '.join(WRITTEN)}"
            )
        if losses := _losses(graph, name):
            loss = f"{name} loses this graph's {' and '.join(losses)}"
            if not lossy:
                advice = "pass --lossy (lossy=True) to accept that, or write graphml, gml or csv"
                raise InputError(f"{display_name(path)}: {loss}: {advice}")
            remarks[loss] = None
        remarks |= dict.fromkeys(_remarks(graph, name))
        parts.append(write(_fitted(graph, name)))
    write_bytes(path, b"".join(parts))
    return list(remarks)


def _format_of_suffix(path: FilePath) -> str:
    for name, format in FORMATS.items():
        if plain_suffix(path) in format.suffixes:
            return name
    raise InputError(
        f"{path}: the name does not tell the format: pass --to (format=), one of {', '.join(WRITTEN)}"
    )


def _losses(graph: Graph, name: str) -> list[str]:
    """What the format drops or changes that could change an answer."""
    holds = FORMATS[name].holds
    has = {
        registry.VERTEX_LABELS: graph.has_vertex_labels,
        registry.EDGE_LABELS: graph.has_edge_labels,
        registry.DIRECTION: not graph.is_symmetric,
        registry.LOOPS: (graph.tails == graph.heads).any(),
        registry.ISOLATED: isolated(graph).any(),
        registry.PARALLEL: graph.has_parallel_edges,
    }
    losses = [feature for feature, present in has.items() if present and feature not in holds]
    for feature, codes in (
        (registry.VERTEX_LABELS, graph.vertex_labels),
        (registry.EDGE_LABELS, graph.edge_labels),
    ):
        needed = name in _WHOLE_LABELS and feature in holds and (has[feature] or name != "tve")
        if needed and not all(map(is_whole, graph.decode(np.unique(codes)))):
            losses.append(f"{feature} (it needs a whole number on each, so they are numbered)")
        if registry.NAMES in holds and feature in holds and has[feature] and _blur_as_text(graph, codes):
            losses.append(f"{feature} (one is empty, or two are alike as text)")
    if registry.NAMES in holds and any(isinstance(label, PartialLabel) for label in graph.labels):
        losses.append(
            "labels that lack one of their attributes (they become text, which matches only itself)"
        )
    return losses


def _blur_as_text(graph: Graph, codes: np.ndarray) -> bool:
    """Whether some label would be read back as none, or as another. `1` and `"1"` are both written 1."""
    labels = graph.decode(np.unique(codes[codes != NO_LABEL]))
    return len({as_label(str(label)) for label in labels} - {None}) < len(labels)


def _remarks(graph: Graph, name: str) -> Iterable[str]:
    """What changes without changing the graph, or needs an option to be read back."""
    first = int(name in ("dimacs", "mtx"))
    if registry.NAMES not in FORMATS[name].holds and any(
        str(text) != str(number) for number, text in enumerate(graph.names, first)
    ):
        yield f"{name} has no vertex names: the vertices are numbered from {first}, in their order"
    if graph.directed and name in (layout.name for layout in lad.LAYOUTS):
        yield f"{name} does not record direction: read the file with --directed"
    if not graph.directed and name in ("directed-lad", "arg", "digraph6"):
        yield f"{name} is directed: each edge is written as two arcs"
    if name in ("edgelist", "snap") and any(isinstance(label, Number) for label in graph.labels):
        yield f"{name} does not tell labels from weights: read the file with --third-column label"
    if name == "tve" and len(graph) and not graph.has_vertex_labels:
        yield "tve needs a label on each vertex: all get 0"
    if name == "glasgow":
        from ilpiso.formats.glasgow import remarks

        yield from remarks(_fitted(graph, name))
    if graph.vertex_attributes or graph.edge_attributes:
        from ilpiso.formats.written_attributes import dropped_attributes

        if dropped := list(dict.fromkeys(dropped_attributes(graph, name))):
            yield f"{name} does not keep these attributes: {', '.join(dropped)}"


def _fitted(graph: Graph, name: str) -> Graph:
    """The graph as the format's writer expects it."""
    holds = FORMATS[name].holds
    if registry.NAMES in holds:
        texts = set(map(str, graph.names))
        if len(texts) < len(graph) or "" in texts:
            raise InputError("to be written, the vertices need names that differ as text and are not empty")
    if graph.directed and registry.DIRECTION not in holds:
        graph = (graph if registry.EDGE_LABELS in holds else graph.relabelled(None, None)).to_undirected()
    if graph.has_parallel_edges and registry.PARALLEL not in holds:
        firsts = graph.decode(graph.edge_labels[graph.edge_offsets[:-1]])
        labels = graph.decode(graph.vertex_labels)
        arcs = Graph.from_edges(
            graph.names, graph.tails, graph.heads, directed=True, vertex_labels=labels, edge_labels=firsts
        )
        return replace(arcs, directed=graph.directed)
    return graph
