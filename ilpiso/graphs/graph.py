"""An immutable graph held as sorted adjacency arrays."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ilpiso.graphs.arrays import offsets_of, run_starts, spans
from ilpiso.graphs.attributes import Attributes, Classes
from ilpiso.graphs.building import EdgeList, vertex_numbers
from ilpiso.graphs.labels import NO_LABEL, Bundle, encode
from ilpiso.support.errors import InputError

if TYPE_CHECKING:
    import networkx as nx
    from numpy.typing import ArrayLike, NDArray

    from ilpiso.graphs.arrays import Numbers

__all__ = ["NO_LABEL", "Graph", "ParallelEdgeError"]


class ParallelEdgeError(InputError):
    """No longer raised, since a Graph holds parallel edges. Programs that catch it keep running."""


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A graph with loops, parallel edges, labels and attributes. Build one with `from_edges`.

    Vertices are numbered from 0, and `names[v]` is the caller's name for v. The successors of v are
    `heads[offsets[v]:offsets[v + 1]]`, in increasing order. An undirected edge is stored as two arcs
    and a loop as one. `vertex_labels` and `arc_labels` hold indices into `labels`, or `NO_LABEL`.

    Parallel edges share one arc, whose label is a `Bundle`. The edges are numbered arc by arc, so
    without parallel edges an edge has the number of its arc.
    """

    names: Sequence[Hashable]
    directed: bool
    offsets: NDArray[np.int64]
    heads: NDArray[np.int32]
    labels: tuple[Hashable, ...]
    vertex_labels: NDArray[np.int32]
    arc_labels: NDArray[np.int32]
    vertex_attributes: Attributes = field(default_factory=Attributes)
    edge_attributes: Attributes = field(default_factory=Attributes)

    @classmethod
    def from_edges(
        cls,
        names: Sequence[Hashable],
        tails: ArrayLike,
        heads: ArrayLike,
        *,
        directed: bool = False,
        vertex_labels: Iterable[Hashable | None] | None = None,
        edge_labels: Iterable[Hashable | None] | None = None,
        multigraph: bool = False,
        vertex_attributes: Mapping[Any, Iterable[Any]] | Attributes | None = None,
        edge_attributes: Mapping[Any, Iterable[Any]] | Attributes | None = None,
    ) -> Graph:
        """Join `names[tails[i]]` to `names[heads[i]]`. A label or an attribute of None is none.

        An edge that is repeated with the same label is one edge, unless `multigraph` is true. With
        different labels they are parallel edges. Attributes map a name to one value a vertex or edge.

        >>> Graph.from_edges("abc", [0, 1, 1], [1, 2, 0])
        <undirected Graph: 3 vertices, 2 edges>
        >>> Graph.from_edges("abc", [0, 1, 1], [1, 2, 0], multigraph=True)
        <undirected Graph: 3 vertices, 3 edges>
        """
        order = len(names)
        if not isinstance(names, range):
            names = tuple(names)
            if len(set(names)) != order:
                raise InputError("two vertices have the same name")
        starts, ends = vertex_numbers(tails, order), vertex_numbers(heads, order)
        if len(starts) != len(ends):
            raise InputError(f"the edges have {len(starts)} tails but {len(ends)} heads")
        attributes = (
            Attributes.from_columns(vertex_attributes, order, "vertex"),
            Attributes.from_columns(edge_attributes, len(starts), "edge"),
        )
        copies = np.arange(len(starts)) if multigraph else None
        return cls._build(names, (starts, ends), directed, (vertex_labels, edge_labels), attributes, copies)

    @classmethod
    def _build(
        cls,
        names: Sequence[Hashable],
        ends: tuple[Numbers, Numbers],
        directed: bool,
        labels: tuple[Iterable[Hashable | None] | None, Iterable[Hashable | None] | None],
        attributes: tuple[Attributes, Attributes],
        copies: Numbers | None,
    ) -> Graph:
        """Edges with the same ends and label merge, unless their numbers in `copies` differ."""
        order = len(names)
        table: dict[Hashable, int] = {}
        vertex_codes = encode(labels[0], order, table, "vertex")
        edge_codes = encode(labels[1], len(ends[0]), table, "edge")
        codes = edge_codes if table and (edge_codes != NO_LABEL).any() else None
        edges = EdgeList(order, *ends, directed, codes, copies)
        keys, arc_codes, chosen = edges.arcs(table, attributed=bool(attributes[1]))
        offsets = np.searchsorted(keys, np.arange(order + 1) * order).astype(np.int64)
        successors = (keys % max(order, 1)).astype(np.int32)
        for array in (offsets, successors, vertex_codes, arc_codes):
            array.flags.writeable = False
        kept = attributes[0], attributes[1].selected(chosen)
        return cls(names, directed, offsets, successors, tuple(table), vertex_codes, arc_codes, *kept)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        kind, edges = ("directed", "arcs") if self.directed else ("undirected", "edges")
        return f"<{kind} Graph: {len(self)} vertices, {self.edge_count} {edges}>"

    @cached_property
    def tails(self) -> NDArray[np.int32]:
        """The start of each arc, parallel to `heads`."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.offsets))

    @cached_property
    def index(self) -> dict[Hashable, int]:
        """The number of each vertex, by name."""
        return {name: vertex for vertex, name in enumerate(self.names)}

    @cached_property
    def label_codes(self) -> dict[Hashable, int]:
        """The place of each label in `labels`."""
        return {label: code for code, label in enumerate(self.labels)}

    @cached_property
    def edge_count(self) -> int:
        """The number of edges, or of arcs if the graph is directed, with loops and parallel edges."""
        if self.directed:
            return len(self.edge_labels)
        return int(np.count_nonzero(np.less_equal(*self.edge_ends)))

    @cached_property
    def has_vertex_labels(self) -> bool:
        return bool(self.labels) and bool((self.vertex_labels != NO_LABEL).any())

    @cached_property
    def has_edge_labels(self) -> bool:
        return bool(self.labels) and bool((self.edge_labels != NO_LABEL).any())

    @cached_property
    def has_parallel_edges(self) -> bool:
        return Bundle in set(map(type, self.labels)) and bool((self.multiplicities > 1).any())

    @cached_property
    def multiplicities(self) -> NDArray[np.int32]:
        """The number of edges that each arc stands for."""
        if Bundle not in set(map(type, self.labels)):
            return np.broadcast_to(np.int32(1), len(self.heads))
        sizes = [len(label) if isinstance(label, Bundle) else 1 for label in self.labels]
        return np.array([*sizes, 1], dtype=np.int32)[self.arc_labels]

    @cached_property
    def edge_offsets(self) -> NDArray[np.int64]:
        """The edges of arc a are those from `edge_offsets[a]` up to `edge_offsets[a + 1]`."""
        return offsets_of(self.multiplicities)

    @cached_property
    def edge_labels(self) -> NDArray[np.int32]:
        """The label of each edge, as an index into `labels` or `NO_LABEL`. None of them is a `Bundle`."""
        if not self.has_parallel_edges:
            return self.arc_labels
        codes = self.label_codes | {None: NO_LABEL}
        parts = [list(each) if isinstance(each, Bundle) else [each] for each in (*self.labels, None)]
        members = np.array([codes[label] for part in parts for label in part], dtype=np.int32)
        starts = offsets_of(np.array([len(part) for part in parts]))[:-1]
        return members[spans(starts[self.arc_labels], self.multiplicities)]

    @cached_property
    def edge_ends(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The tail and the head of each edge."""
        if not self.has_parallel_edges:
            return self.tails, self.heads
        return np.repeat(self.tails, self.multiplicities), np.repeat(self.heads, self.multiplicities)

    @cached_property
    def vertex_data(self) -> Attributes:
        """`vertex_data[v]` is the dict of v's attributes. Its label is `label`, unless that name is taken."""
        return self._with_label(self.vertex_attributes, self.vertex_labels, self.has_vertex_labels)

    @cached_property
    def edge_data(self) -> Attributes:
        """Like `vertex_data`, by the number of an edge."""
        return self._with_label(self.edge_attributes, self.edge_labels, self.has_edge_labels)

    @cached_property
    def vertex_classes(self) -> Classes:
        """The distinct values of `vertex_data`, and which of them each vertex has."""
        return self.vertex_data.classes(len(self))

    @cached_property
    def edge_classes(self) -> Classes:
        """The distinct values of `edge_data`, and which of them each edge has."""
        return self.edge_data.classes(len(self.edge_labels))

    def _with_label(self, attributes: Attributes, codes: NDArray[np.int32], labelled: bool) -> Attributes:
        if not labelled or attributes.plain or "label" in attributes.columns:
            return attributes
        return attributes.with_column("label", self.decode(codes))

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether every arc has a reverse arc with the same label."""
        if not self.directed:
            return True
        reverse = np.argsort(self.heads, kind="stable")
        return (
            np.array_equal(self.heads[reverse], self.tails)
            and np.array_equal(self.tails[reverse], self.heads)
            and np.array_equal(self.arc_labels[reverse], self.arc_labels)
        )

    def successors(self, vertex: int) -> NDArray[np.int32]:
        return self.heads[self.offsets[vertex] : self.offsets[vertex + 1]]

    def decode(self, codes: Numbers) -> list[Hashable | None]:
        """The labels that `codes` stand for, with None for `NO_LABEL`."""
        return [None if code == NO_LABEL else self.labels[code] for code in codes.tolist()]

    def to_directed(self) -> Graph:
        """The graph in which each edge is two arcs."""
        return self if self.directed else replace(self, directed=True)

    def to_undirected(self) -> Graph:
        """The graph in which each arc is an edge. Two opposite arcs with the same label make one."""
        if not self.directed:
            return self
        copies = None
        if self.has_parallel_edges:
            starts = run_starts(*self.edge_ends, self.edge_labels)
            copies = np.arange(len(starts)) - np.flatnonzero(starts)[np.cumsum(starts) - 1]
        labels = (
            self.decode(self.vertex_labels) if self.has_vertex_labels else None,
            self.decode(self.edge_labels) if self.has_edge_labels else None,
        )
        attributes = self.vertex_attributes, self.edge_attributes
        return self._build(self.names, self.edge_ends, False, labels, attributes, copies)

    def relabelled(
        self, vertex_labels: Iterable[Hashable | None] | None, edge_labels: Iterable[Hashable | None] | None
    ) -> Graph:
        """The same vertices, edges and attributes, with a new label for each vertex and each edge."""
        labels, attributes = (vertex_labels, edge_labels), (self.vertex_data, self.edge_data)
        copies = np.arange(len(self.edge_labels))
        arcs = self._build(self.names, self.edge_ends, True, labels, attributes, copies)
        return replace(arcs, directed=self.directed)

    def to_networkx(self, *, attributes: bool = False) -> nx.Graph:
        """A NetworkX copy, with labels in the attribute `label` and on request the other attributes.

        It is a multigraph if there are parallel edges.
        """
        import networkx as nx

        def records(held: Attributes, codes: NDArray[np.int32]) -> list[dict[Hashable, Any]]:
            shown = replace(held, plain=False) if attributes else Attributes()
            found = shown.records(np.arange(len(codes)))
            for record, label in zip(found, self.decode(codes), strict=True):
                record.pop("label", None)
                record.update({} if label is None else {"label": label})
            return found

        kinds = (nx.MultiGraph, nx.MultiDiGraph) if self.has_parallel_edges else (nx.Graph, nx.DiGraph)
        copy = kinds[self.directed]()
        copy.add_nodes_from(zip(self.names, records(self.vertex_attributes, self.vertex_labels), strict=True))
        tails, heads = (end.tolist() for end in self.edge_ends)
        edges = zip(tails, heads, records(self.edge_attributes, self.edge_labels), strict=True)
        copy.add_edges_from(
            (self.names[a], self.names[b], data) for a, b, data in edges if self.directed or a <= b
        )
        return copy

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of the edges and labels, in vertex order. Names and attributes play no part."""
        import hashlib

        digest = hashlib.sha256(repr((len(self), self.directed, self.labels)).encode())
        for array in (np.diff(self.offsets), self.heads, self.vertex_labels, self.arc_labels):
            digest.update(array.astype("<i4").tobytes())
        return digest.hexdigest()

    @cached_property
    def attribute_fingerprint(self) -> str:
        """A SHA-256 digest of each vertex's and each edge's attributes, by their `repr`."""
        import hashlib

        texts = self.vertex_data.texts(len(self)), self.edge_data.texts(len(self.edge_labels))
        return hashlib.sha256(repr(texts).encode()).hexdigest()


def edges_once(graph: Graph) -> Numbers:
    """The numbers of the edges: every arc, or each undirected edge from its lower end."""
    tails, heads = graph.edge_ends
    return np.flatnonzero(graph.directed | (tails <= heads))
