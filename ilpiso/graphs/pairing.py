"""Turn what a caller gave into two graphs that can be compared, and refuse the slips that would mislead."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

from ilpiso.graphs.adapters import LabelNames, as_graph, label_names
from ilpiso.graphs.labels import Bundle, PartialLabel
from ilpiso.support.errors import InputError

if TYPE_CHECKING:
    from ilpiso.graphs.graph import Graph


def compared_names(names: LabelNames, predicate: object) -> LabelNames:
    """A predicate replaces the default comparison of `label`, and adds to any other."""
    return None if predicate is not None and names == "label" else names


def graph_pair(
    pattern: Any, target: Any, vertex_label: LabelNames, edge_label: LabelNames, directed: bool | None
) -> tuple[Graph, Graph]:
    first, second = (
        as_graph(each, vertex_label, edge_label, arcs=bool(directed)) for each in (pattern, target)
    )
    graphs = _same_direction(first, second, directed)
    _refuse_absent_attributes(*graphs, vertex_label, edge_label)
    several = len(label_names(vertex_label)) > 1 or len(label_names(edge_label)) > 1
    _refuse_labels_equal_only_as_text(*graphs, several)
    return graphs


def _same_direction(pattern: Graph, target: Graph, directed: bool | None) -> tuple[Graph, Graph]:
    if directed is None:
        directed = pattern.directed or target.directed
        one_way, two_way = (pattern, target) if pattern.directed else (target, pattern)
        # The two readings differ only if one graph has a one-way arc and the other has an edge.
        if one_way.directed != two_way.directed and not one_way.is_symmetric and _has_link(two_way):
            which, other = ("pattern", "target") if pattern.directed else ("target", "pattern")
            raise InputError(
                f"the {which} is directed and the {other} is not: pass --directed (directed=True) to read "
                "each edge as two arcs, or --undirected (directed=False) to read each arc as an edge"
            )
    if directed:
        return pattern.to_directed(), target.to_directed()
    return pattern.to_undirected(), target.to_undirected()


def _refuse_absent_attributes(
    pattern: Graph, target: Graph, vertex_label: LabelNames, edge_label: LabelNames
) -> None:
    """A misspelt attribute would drop every label without a word, or leave a Graph its own."""
    for kind, names, size in (
        ("vertex", label_names(vertex_label), len(pattern)),
        ("edge", label_names(edge_label), len(pattern.heads)),
    ):
        for name in names if size and names != ("label",) else ():
            absent = f"no {kind} of either graph has the attribute {name!r}"
            if len(names) == 1:
                found = any(getattr(graph, f"has_{kind}_labels") for graph in (pattern, target))
            else:
                found = any(getattr(graph, f"{kind}_data").column(name) for graph in (pattern, target))
            if not found:
                raise InputError(absent)
            attributes = (getattr(graph, f"{kind}_attributes") for graph in (pattern, target))
            if name != "label" and not any(each.plain or name in each.columns for each in attributes):
                warnings.warn(f"{absent}, so the labels that they already have are compared", stacklevel=4)


def _refuse_labels_equal_only_as_text(pattern: Graph, target: Graph, several: bool) -> None:
    """A pattern's 1 against a target's "1" is a slip, and would otherwise read as `unsat`."""
    if all(label in target.label_codes for label in pattern.labels):
        return
    wanted, found = (dict.fromkeys(_values(graph, several)) for graph in (pattern, target))
    if not (missing := [value for value in wanted if value not in found]):
        return
    by_text = {(place, str(label)): label for place, label in found}
    for place, label in missing:
        if (place, str(label)) in by_text:
            raise InputError(
                f"the pattern has the label {label!r} and the target has {by_text[place, str(label)]!r}, "
                "which are not equal: give both graphs labels of one type"
            )


def _values(graph: Graph, several: bool) -> Iterator[tuple[int | None, Hashable]]:
    """The labels, and the parts of those that come from several attributes, each with its place."""
    for label in graph.labels:
        parts = label.values if isinstance(label, PartialLabel) else label
        if several and isinstance(parts, tuple):
            yield from ((place, part) for place, part in enumerate(parts) if part is not None)
        elif not isinstance(label, Bundle):
            yield None, label


def _has_link(graph: Graph) -> bool:
    return bool((graph.tails != graph.heads).any())
