"""What every reader is given: a file's content, the caller's options, and a way to report on them."""

import re
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ilpiso.formats.parsing import limits
from ilpiso.formats.parsing.options import Reading, named_attributes
from ilpiso.formats.parsing.values import LazyColumn, as_label
from ilpiso.formats.text import as_utf8
from ilpiso.graphs.attributes import Attributes
from ilpiso.graphs.graph import Graph
from ilpiso.graphs.labels import joined
from ilpiso.support.errors import InputError
from ilpiso.support.files import plain_suffix

OPENING_LINES, OPENING_WIDTH = 200, 4096
Labels = Sequence[Hashable | None] | np.ndarray | None
#: For each attribute, a function that gives one value or None for each vertex or edge.
Columns = Mapping[str, Callable[[], Iterable[Any]]]


class ReadingWarning(UserWarning):
    """A file was read in the likelier of two ways. The message names the option for the other."""


@dataclass(kw_only=True, eq=False, repr=False)
class Source:
    name: str
    data: bytes
    options: Reading
    #: False for the target of a pattern without labels, whose own labels cannot change the answer.
    labels_matter: bool = True
    #: Set by the reader that took the attribute `label` for the vertices' names.
    named_by_label: bool = False
    #: Set when the file lists arcs, and the graph is undirected only because each has its reverse.
    paired_arcs: bool = False
    #: What detection has parsed already, for the reader to take.
    parsed: dict[str, Any] = field(default_factory=dict, init=False)

    @cached_property
    def text(self) -> bytes:
        return as_utf8(self.data, self.name, self.options.encoding, self.note)

    @cached_property
    def opening(self) -> list[bytes]:
        """The first lines that are neither blank nor comments, trimmed."""
        lines = re.finditer(rb"(?m)^[ \t]*+(?![#%%]|//)(\S[^\n]{0,%d})" % (OPENING_WIDTH - 1), self.text)
        return [line[1].strip() for _, line in zip(range(OPENING_LINES), lines, strict=False)]

    @property
    def suffix(self) -> str:
        return plain_suffix(self.name)

    @property
    def last_line(self) -> int:
        return self.line_at(len(self.text.rstrip()))

    def line_at(self, offset: int) -> int:
        return self.text.count(b"\n", 0, offset) + 1

    def error(self, cause: str, line: int | None = None) -> InputError:
        cause = re.sub(r"\S{80,}", lambda word: word[0][:60] + "...", cause)
        return InputError(f"{self._place(line)}: {cause}")

    def note(self, remark: str, line: int | None = None) -> None:
        warnings.warn(f"{self._place(line)}: {remark}", ReadingWarning, stacklevel=2)

    def check_size(self, vertices: int = 0, edges: int = 0, line: int | None = None) -> None:
        for count, limit, what in (
            (vertices, limits.MAX_VERTICES, "vertices"),
            (edges, limits.MAX_EDGES, "edges"),
        ):
            if count > limit:
                raise self.error(f"{count:,} {what} are more than the limit of {limit:,}", line)

    def weights_are_labels(self, wanted: tuple[str, ...]) -> bool:
        """Whether the caller asked to match weights. `wanted` is its `vertex_label` or `edge_label`."""
        return bool(wanted) and (self.options.third_column == "label" or wanted == ("weight",))

    def numbers_are_labels(self, wanted: tuple[str, ...], what: str, line: int | None = None) -> bool:
        """Settle whether `what`, which holds numbers, gives labels or weights."""
        if not wanted or self.options.third_column is not None or wanted == ("weight",):
            return self.weights_are_labels(wanted)
        if self.labels_matter:
            raise self.error(
                f"{what} may hold labels or weights: pass --third-column label (third_column='label') to "
                "match them, or --third-column weight to ignore them",
                line,
            )
        self.note(f"{what} is ignored, as the pattern has no labels (--third-column settles it)", line)
        return False

    def graph(
        self,
        names: Sequence[Hashable],
        tails: np.ndarray,
        heads: np.ndarray,
        *,
        directed: bool,
        vertex_labels: Labels = None,
        edge_labels: Labels = None,
        vertex_attributes: Columns | None = None,
        edge_attributes: Columns | None = None,
        multigraph: bool = False,
    ) -> Graph:
        """Build the graph. `directed` and `multigraph` are what the file says, which options overrule."""
        self.check_size(len(names), len(tails))
        options = self.options
        vertex_labels = _labels(options.vertex_label, vertex_labels, vertex_attributes or {})
        edge_labels = _labels(options.edge_label, edge_labels, edge_attributes or {})

        def build(directed: bool, multigraph: bool) -> Graph:
            return Graph.from_edges(
                names,
                tails,
                heads,
                directed=directed,
                vertex_labels=vertex_labels,
                edge_labels=edge_labels,
                multigraph=multigraph,
                vertex_attributes=_lazy(vertex_attributes, len(names)),
                edge_attributes=_lazy(edge_attributes, len(tails)),
            )

        multigraph = multigraph if options.multigraph is None else options.multigraph
        if not directed or options.directed is not False:
            return build(directed, multigraph)
        # Two opposite arcs make one edge, even in a multigraph.
        if multigraph and (arcs := build(True, True)).has_parallel_edges:
            return arcs.to_undirected()
        return build(False, False)

    def undirected_if_symmetric(self, graph: Graph) -> Graph:
        """For a format that can only list arcs, and so writes an edge as two."""
        if self.options.directed is not None or not graph.directed or not graph.is_symmetric:
            return graph
        self.paired_arcs = True
        return graph.to_undirected()

    def _place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"


def _labels(wanted: tuple[str, ...], found: Labels, columns: Columns) -> Labels:
    """The labels that the reader found, or else the attributes that the caller named."""
    names = named_attributes(wanted, columns)
    if found is None and names and all(name in columns for name in names):
        return joined([list(map(as_label, columns[name]())) for name in names])
    return found if wanted else None


def _lazy(columns: Columns | None, size: int) -> Attributes:
    return Attributes({name: LazyColumn(size, parse) for name, parse in (columns or {}).items()})
