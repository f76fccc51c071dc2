"""Hand graphs, instances and time limits to the C++ core."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from ilpiso.cp import _native
from ilpiso.graphs import NO_LABEL, Graph, Instance
from ilpiso.support.deadline import Deadline

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ilpiso.graphs.fitting import Fits
    from ilpiso.graphs.rules import Rules

_NONE = np.empty(0, dtype=np.int32)
_prepared: WeakKeyDictionary[Graph | Rules, _native.Graph] = WeakKeyDictionary()


def native_graph(
    graph: Graph,
    vertex_kinds: NDArray[np.int32] = _NONE,
    arc_kinds: NDArray[np.int32] = _NONE,
    apart: NDArray[np.int32] = _NONE,
) -> _native.Graph:
    """`graph` with these numbers for labels, and with pairs of vertices to keep apart."""
    vertices, arcs = (
        kinds if kinds.max(initial=NO_LABEL) > NO_LABEL else _NONE for kinds in (vertex_kinds, arc_kinds)
    )
    return _native.Graph(graph.offsets, graph.heads, graph.directed, vertices, arcs, apart.tolist())


def native_instance(instance: Instance) -> _native.Instance:
    """The pattern and the target with their kinds for labels, and the tables of which kind fits which."""
    vertices, arcs = instance.vertex_fits, instance.arc_fits
    pattern = native_graph(instance.pattern, vertices.wanted, arcs.wanted, instance.apart)
    pins = {vertex: values.tolist() for vertex, values in instance.pins.items()}
    target = _native_target(instance.rules, vertices, arcs)
    return _native.Instance(pattern, target, instance.induced, pins, _table(vertices), _table(arcs))


def native_equal_labels(instance: Instance) -> _native.Instance:
    """The two graphs with their labels and bundles in one numbering, for isomorphism."""
    first = native_graph(instance.pattern, instance.wanted_vertex_labels, instance.wanted_arc_labels)
    return _native.Instance(first, _labelled(instance.target), True, {}, _native.Fits(), _native.Fits())


def _native_target(rules: Rules, vertices: Fits, arcs: Fits) -> _native.Graph:
    """A target is converted once, and keeps the tables that searches build for as long as it lives.

    Its symmetries are among them, and predicates tell other things apart than labels do. So with
    predicates it is converted once for each set of rules.
    """
    if not (rules.vertex_answers or rules.edge_answers):
        return _labelled(rules.target)
    if rules not in _prepared:
        _prepared[rules] = native_graph(rules.target, vertices.found, arcs.found)
    return _prepared[rules]


def _labelled(graph: Graph) -> _native.Graph:
    if graph not in _prepared:
        _prepared[graph] = native_graph(graph, graph.vertex_labels, graph.arc_labels)
    return _prepared[graph]


def _table(fits: Fits) -> _native.Fits:
    return _native.Fits() if fits.keys is None else _native.Fits(*fits.pairs)


def native_seconds(time_limit: float | None) -> float:
    remaining = Deadline(time_limit).remaining
    return math.inf if remaining is None else remaining
