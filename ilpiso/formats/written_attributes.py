"""Which of a graph's attributes a file keeps."""

import re
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from ilpiso.formats.parsing.records import Record
from ilpiso.formats.parsing.values import as_label
from ilpiso.graphs.attributes import Attributes
from ilpiso.graphs.graph import Graph, edges_once
from ilpiso.support.errors import InputError

#: The formats that hold attributes, and the names that each takes. Others would be misread, or are its own.
_NAMES = {
    "graphml": r"(?!label\Z)[^\x00-\x1f]+",
    "gml": r"(?!(?i:label|name|id|source|target|directed|key)\Z)[A-Za-z][A-Za-z0-9_]*",
}
NOT_IN_XML = "[\x00-\x08\x0b-\x1f\ud800-\udfff\ufeff\ufffe\uffff]"


def written_records(graph: Graph, format: str) -> tuple[list[Record], list[Record]]:
    """The label and the attributes to write for each vertex, and for each of `listed_edges`."""

    def records(attributes: Attributes, codes: np.ndarray, items: np.ndarray) -> list[Record]:
        columns = {str(name): _writable(attributes, name, format) for name in attributes.columns}
        kept = {
            name: values for name, values in ({**columns, "label": graph.decode(codes)}).items() if values
        }
        return [
            {name: values[item] for name, values in kept.items() if values[item] is not None}
            for item in items.tolist()
        ]

    return (
        records(graph.vertex_attributes, graph.vertex_labels, np.arange(len(graph))),
        records(graph.edge_attributes, graph.edge_labels, edges_once(graph)),
    )


def dropped_attributes(graph: Graph, format: str) -> Iterator[str]:
    """The attributes that the file will lack, but for those that are just the labels or the names."""
    for attributes, codes in (
        (graph.vertex_attributes, graph.vertex_labels),
        (graph.edge_attributes, graph.edge_labels),
    ):
        copies = [graph.decode(codes)] if attributes and graph.labels else []
        for name in attributes.columns:
            if _writable(attributes, name, format) is None:
                known = [*copies, *[list(map(as_label, graph.names))] * (name == "name")]
                values = _column(attributes, name) if known else None
                if values is None or not any(_same(values, each) for each in known):
                    yield str(name)


def _same(values: list[Any], labels: list[Any]) -> bool:
    return list(map(str, map(as_label, values))) == list(map(str, map(as_label, labels)))


def _column(attributes: Attributes, name: Hashable) -> list[Any] | None:
    try:
        values = attributes.column(name) or []
    except InputError:  # An edge that was listed twice has two values.
        return None
    return [value.item() if isinstance(value, np.generic) else value for value in values]


def _writable(attributes: Attributes, name: Hashable, format: str) -> list[Any] | None:
    """An attribute's values, if the format takes its name and they are all numbers, truths or text."""
    if format not in _NAMES or not isinstance(name, str) or not re.fullmatch(_NAMES[format], name):
        return None
    values = _column(attributes, name)
    if values is None or not set(map(type, values)) <= {int, float, bool, str, type(None)}:
        return None
    texts = "".join(value for value in values if isinstance(value, str))
    return None if format == "graphml" and re.search(NOT_IN_XML, texts) else values
