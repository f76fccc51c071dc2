"""What the two graphs allow, for many pairs at once. It is worked out from the definition of a mapping."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np
from numpy.typing import NDArray

from ilpiso.graphs import Graph, Instance
from ilpiso.graphs.arrays import Numbers, distinct, group_rows
from ilpiso.graphs.cost_table import find_arcs
from ilpiso.graphs.definition import arc_misfit, vertex_misfit

Mask = NDArray[np.bool_]


class Adjacency:
    """The ordered pairs of distinct vertices that an arc joins, in either direction."""

    def __init__(self, order: int, tails: Numbers, heads: Numbers) -> None:
        a, b = (ends[tails != heads].astype(np.int64) for ends in (tails, heads))
        self._order, self._keys = order, distinct(np.append(a * order + b, b * order + a))
        self.first, self.second = np.divmod(self._keys, max(order, 1))
        self.offsets = np.searchsorted(self.first, np.arange(order + 1))

    def joins(self, a: Numbers, b: Numbers) -> Mask:
        return among(a.astype(np.int64) * self._order + b, self._keys)


def among(keys: Numbers, known: Numbers) -> Mask:
    """Whether each key is in the sorted array."""
    if not len(known):
        return np.zeros(len(keys), dtype=bool)
    return np.asarray(known.take(np.searchsorted(known, keys), mode="clip") == keys)


class Facts:
    def __init__(self, instance: Instance) -> None:
        self.instance, graphs = instance, (instance.pattern, instance.target)
        self.pattern, self.target = (Adjacency(len(graph), graph.tails, graph.heads) for graph in graphs)
        self._apart = Adjacency(len(instance.pattern), *instance.non_adjacent.T)
        answers = instance.rules.edge_answers
        kinds = map(_arc_kinds, graphs, (answers.wanted, answers.found) if answers else (None, None))
        self._arcs = _Judge(partial(arc_misfit, instance), *kinds)

    @cached_property
    def candidates(self) -> Mask:
        """Pattern by target: the pairs that labels, predicates, loops and starting domains allow."""
        instance, answers = self.instance, self.instance.rules.vertex_answers
        us, vs = (np.arange(order) for order in instance.shape)
        wanted = group_rows(instance.pattern.vertex_labels, *([answers.wanted] if answers else []))
        found = group_rows(instance.target.vertex_labels, *([answers.found] if answers else []))
        fits = _Judge(partial(vertex_misfit, instance), wanted, found)
        loops, places = find_arcs(instance.pattern, us, us), find_arcs(instance.target, vs, vs)
        allowed = np.zeros(instance.shape, dtype=bool)
        for u in us.tolist():
            values = instance.pins.get(u, vs)
            alike = np.full(len(values), u)
            allowed[u, values] = fits(alike, values) & self._arcs_fit(loops[alike], places[values])
        return allowed

    def links_fit(self, u1: Numbers, u2: Numbers, v1: Numbers, v2: Numbers) -> Mask:
        """Whether what joins u1 and u2 may lie on what joins v1 and v2, and u2 may go to v2."""
        pattern, target = self.instance.pattern, self.instance.target
        forward = self._arcs_fit(find_arcs(pattern, u1, u2), find_arcs(target, v1, v2))
        back = self._arcs_fit(find_arcs(pattern, u2, u1), find_arcs(target, v2, v1))
        return np.asarray(forward & back & self.candidates[u2, v2])

    def must_be_apart(self, u1: Numbers, u2: Numbers) -> Mask:
        if self.instance.induced:
            return np.asarray((u1 != u2) & ~self.pattern.joins(u1, u2))
        return self._apart.joins(u1, u2)

    def _arcs_fit(self, arcs: Numbers, images: Numbers) -> Mask:
        """-1 is no arc."""
        fit = (arcs < 0) & ((images < 0) | (not self.instance.induced))
        both = (arcs >= 0) & (images >= 0)
        fit[both] = self._arcs(arcs[both], images[both])
        return np.asarray(fit)


class _Judge:
    """Asks the definition once for each two kinds. Kinds are given as by `group_rows`."""

    def __init__(
        self,
        misfit: Callable[[int, int], str | None],
        wanted: tuple[Numbers, Numbers],
        found: tuple[Numbers, Numbers],
    ) -> None:
        self._wanted, self._found, self._base = wanted[0], found[0], max(len(found[1]), 1)
        self._fits = cache(lambda key: not misfit(wanted[1][key // self._base], found[1][key % self._base]))

    def __call__(self, items: Numbers, images: Numbers) -> Mask:
        keys = self._wanted[items].astype(np.int64) * self._base + self._found[images]
        kinds = distinct(keys)
        return np.array(list(map(self._fits, kinds.tolist())), dtype=bool)[np.searchsorted(kinds, keys)]


def _arc_kinds(graph: Graph, edge_values: Numbers | None) -> tuple[Numbers, Numbers]:
    """Under a predicate, each bundle of parallel edges is a kind of its own."""
    if edge_values is None:
        return group_rows(graph.arc_labels)
    bundles = np.where(graph.multiplicities > 1, np.arange(len(graph.heads)), -1)
    return group_rows(graph.arc_labels, edge_values[graph.edge_offsets[:-1]], bundles)
