"""`EditCosts` on two graphs, as a table.

Deleting one whole graph and inserting the other is the offset. A pair or a link then weighs what its
substitution costs, less the deletion and the insertion that it spares.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from ilpiso.graphs.arrays import group_rows
from ilpiso.graphs.cost_table import Cost, CostTable, Numbers, Priced, Weights, find_arcs, in_one_unit
from ilpiso.graphs.edits import EditCosts, Item, Part, edit_path, items_of, most_gaining
from ilpiso.graphs.graph import Graph, edges_once


class Kinds(NamedTuple):
    """A number for each vertex and each arc of a graph. Those with the same number cost the same."""

    vertices: Numbers
    arcs: Numbers


class EditPrices:
    on_links = True

    def __init__(self, first: Graph, second: Graph, costs: EditCosts) -> None:
        self.first, self.second, self.costs = first, second, costs
        graphs, floats, kinds = (first, second), [], []
        for part in ("vertex", "edge"):
            (before, old), (after, new) = (_classes(graph, part, costs) for graph in graphs)
            kinds += [before, after]
            floats += [
                costs.of(part, "delete", [[item] for item in old]),
                costs.of(part, "insert", [[item] for item in new]),
                costs.of(part, "substitute", list(product(old, new))).reshape(len(old), len(new)),
            ]
        priced, self._unit = in_one_unit(*floats)
        # A deletion or an insertion of infinite cost weighs more than any finite total can make up for.
        items = [
            *kinds[:2],
            *(edges[edges_once(graph)] for edges, graph in zip(kinds[2:], graphs, strict=True)),
        ]
        most = sum(map(len, items)) * max(max(map(abs, table.weights.flat), default=0) for table in priced)
        alone = [
            np.where(table.allowed, table.weights, np.array(2 * most + 1, dtype=object)) for table in priced
        ]
        del alone[2::3]
        self._offset = sum(sum(weights[own]) for weights, own in zip(alone, items, strict=True))
        self._floor = 0 if all((table >= 0).all() for table in floats) else None
        self._ceiling = most + 1
        self._pairs = Priced(priced[2].weights - alone[0][:, None] - alone[1], priced[2].allowed)
        gains = np.where(priced[5].allowed, alone[2][:, None] + alone[3] - priced[5].weights, 0)
        (old_arcs, old_bundles), (new_arcs, new_bundles) = map(_bundles, graphs, kinds[2:])
        self._arcs = np.zeros(
            (len(old_bundles) + 1, len(new_bundles) + 1), dtype=object
        )  # The last is no arc.
        self._arcs[:-1, :-1] = -_bundle_gains(gains, old_bundles, new_bundles)
        self.kinds = Kinds(kinds[0], old_arcs), Kinds(kinds[1], new_arcs)

    def table(self, pairs: Numbers, links: Numbers) -> CostTable:
        cells = self.kinds[0].vertices[pairs[:, 0]], self.kinds[1].vertices[pairs[:, 1]]
        loops, weights = self._arc_weights(pairs[:, [0, 0, 1, 1]]), self._arc_weights(links)
        if self.first.directed:
            weights = weights + self._arc_weights(links[:, [1, 0, 3, 2]])
        return CostTable(
            pairs=Priced(self._pairs.weights[cells] + loops, self._pairs.allowed[cells]),
            links=Priced(weights, np.ones(len(links), dtype=bool)),
            unit=self._unit,
            offset=self._offset,
            floor=self._floor,
            ceiling=self._ceiling,
        )

    def cost(self, images: Numbers) -> Cost:
        return Cost.of(
            [edit.cost for edit in edit_path(self.first, self.second, self.costs, images.tolist())]
        )

    def _arc_weights(self, keys: Numbers) -> Weights:
        old = np.append(self.kinds[0].arcs, -1)[find_arcs(self.first, keys[:, 0], keys[:, 1])]
        new = np.append(self.kinds[1].arcs, -1)[find_arcs(self.second, keys[:, 2], keys[:, 3])]
        return self._arcs[old, new]


def _classes(graph: Graph, part: Part, costs: EditCosts) -> tuple[Numbers, list[Item]]:
    """The kind of each vertex or edge, and one of each kind."""
    columns: list[Numbers] = [graph.vertex_labels if part == "vertex" else graph.edge_labels]
    if costs.reads_attributes(part):
        columns.append((graph.vertex_classes if part == "vertex" else graph.edge_classes).numbers)
    kinds, firsts = group_rows(*columns)
    return kinds, items_of(graph, part, firsts, costs)


def _bundles(graph: Graph, edge_kinds: Numbers) -> tuple[Numbers, list[tuple[int, ...]]]:
    """The kind of each arc, and the kinds of the edges that each of those stands for."""
    if not graph.has_parallel_edges:
        return edge_kinds, [(kind,) for kind in range(edge_kinds.max(initial=-1) + 1)]
    numbers: dict[tuple[int, ...], int] = {}
    bundles = (tuple(sorted(own.tolist())) for own in np.split(edge_kinds, graph.edge_offsets[1:-1]))
    return np.array([numbers.setdefault(bundle, len(numbers)) for bundle in bundles]), list(numbers)


def _bundle_gains(gains: Weights, old: list[tuple[int, ...]], new: list[tuple[int, ...]]) -> Weights:
    totals = np.maximum(gains[np.ix_([own[0] for own in old], [own[0] for own in new])], 0)
    if all(len(bundle) == 1 for bundle in old + new):
        return totals
    for (row, before), (column, after) in product(enumerate(old), enumerate(new)):
        cells = {(i, j): gains[a, b] for i, a in enumerate(before) for j, b in enumerate(after)}
        totals[row, column] = sum(cells[cell] for cell in most_gaining(cells).items())
    return totals


def shared_kinds(first: Graph, second: Graph) -> tuple[Kinds, Kinds]:
    """Both graphs' labels in one numbering, in which having no label is a label like any other."""
    numbers: dict[object, int] = {}

    def numbered(graph: Graph) -> Kinds:
        own = np.array([numbers.setdefault(label, len(numbers)) for label in (*graph.labels, None)])
        return Kinds(own[graph.vertex_labels], own[graph.arc_labels])

    return numbered(first), numbered(second)
