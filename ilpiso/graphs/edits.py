"""Edit costs, and the edits that a partial mapping stands for. Nothing here is shared with a solver."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from ilpiso.graphs.cost_table import UNMAPPED, Floats, checked_costs
from ilpiso.graphs.graph import Graph, edges_once
from ilpiso.graphs.result import Edit
from ilpiso.support.errors import WrongAnswerError
from ilpiso.support.exact import whole_multiples

Part = Literal["vertex", "edge"]


@dataclass(frozen=True, kw_only=True)
class EditCosts:
    """What it costs to turn one graph into another. Each cost is a function, or a number such as inf.

    A number for a substitution is paid when the two labels differ. A function gets the attributes of what is
    inserted or deleted, as a dict, or those of both sides of a substitution.
    """

    vertex_insert: float | Callable[[Any], float] = 1
    vertex_delete: float | Callable[[Any], float] = 1
    vertex_substitute: float | Callable[[Any, Any], float] = 1
    edge_insert: float | Callable[[Any], float] = 1
    edge_delete: float | Callable[[Any], float] = 1
    edge_substitute: float | Callable[[Any, Any], float] = 1

    def __post_init__(self) -> None:
        numbers = {
            item.name: value for item in fields(self) if not callable(value := getattr(self, item.name))
        }
        checked_costs(list(numbers.values()), list(numbers).__getitem__)

    def reads_attributes(self, part: Part) -> bool:
        return any(callable(getattr(self, item.name)) for item in fields(self) if item.name.startswith(part))

    def of(self, part: Part, operation: str, cases: Sequence[Sequence[Item]]) -> Floats:
        """The cost of the operation on each case: one item, or the two of a substitution."""
        rule = getattr(self, name := f"{part}_{operation}")
        if callable(rule):
            values = [rule(*(item.attributes for item in case)) for case in cases]
        else:
            values = [0 if len(case) == 2 and case[0].label == case[1].label else rule for case in cases]
        return checked_costs(
            values, lambda i: f"{name} of {' by '.join(repr(item.name) for item in cases[i])}"
        )


def charged(costs: EditCosts, subgraph: bool) -> EditCosts:
    """In a search for a `subgraph`, nothing is paid for insertions."""
    return replace(costs, vertex_insert=0, edge_insert=0) if subgraph else costs


class Item(NamedTuple):
    """A vertex or an edge. An edge's name is the pair of its ends' names."""

    name: Hashable
    label: Hashable | None
    attributes: Any


def items_of(graph: Graph, part: Part, numbers: Any, costs: EditCosts) -> list[Item]:
    """These vertices or edges, with their attributes only if the costs read them."""
    if part == "vertex":
        names: list[Hashable] = [graph.names[v] for v in numbers.tolist()]
    else:
        tails, heads = (ends[numbers].tolist() for ends in graph.edge_ends)
        names = [(graph.names[a], graph.names[b]) for a, b in zip(tails, heads, strict=True)]
    labels = graph.decode((graph.vertex_labels if part == "vertex" else graph.edge_labels)[numbers])
    if not costs.reads_attributes(part):
        return [Item(name, label, None) for name, label in zip(names, labels, strict=True)]
    data = graph.vertex_data if part == "vertex" else graph.edge_data
    return list(map(Item, names, labels, data.records(numbers)))


def edit_path(first: Graph, second: Graph, costs: EditCosts, images: Sequence[int]) -> list[Edit]:
    """The cheapest edits that put each vertex u of `first` on `images[u]`, or delete it.

    A substitution that changes no label and costs nothing is left out.
    """
    used = [v for v in images if v != UNMAPPED]
    if len(images) != len(first) or len(set(used)) < len(used) or not all(0 <= v < len(second) for v in used):
        raise WrongAnswerError("the method did not give distinct images to the vertices that it kept")
    old, new = (items_of(graph, "vertex", np.arange(len(graph)), costs) for graph in (first, second))
    pairs = {u: v for u, v in enumerate(images) if v != UNMAPPED}
    edits = list(_edits("vertex", costs, old, new, pairs))
    places = [v if v != UNMAPPED else ~u for u, v in enumerate(images)]
    before, after = _edges_by_ends(first, places, costs), _edges_by_ends(second, range(len(second)), costs)
    for ends in before | after:
        old, new = before[ends], after[ends]
        edits += _edits("edge", costs, old, new, _pairing(costs, old, new))
    return edits


def most_gaining(gains: dict[tuple[int, int], int]) -> dict[int, int]:
    """A matching of rows to columns with the greatest total gain, in whole numbers of any size."""
    if len(gains := {cell: gain for cell, gain in gains.items() if gain > 0}) <= 1:
        return dict(list(gains))
    import networkx as nx

    table = nx.Graph([(row, ~column, {"weight": gain}) for (row, column), gain in gains.items()])
    return {max(ends): ~min(ends) for ends in nx.max_weight_matching(table)}


def _edges_by_ends(graph: Graph, places: Sequence[int], costs: EditCosts) -> dict[Any, list[Item]]:
    tails, heads = graph.edge_ends
    edges = edges_once(graph)
    grouped = defaultdict(list)
    for a, b, item in zip(tails[edges], heads[edges], items_of(graph, "edge", edges, costs), strict=True):
        ends = places[a], places[b]
        grouped[ends if graph.directed else frozenset(ends)].append(item)
    return grouped


def _pairing(costs: EditCosts, old: list[Item], new: list[Item]) -> dict[int, int]:
    """Which edges between the same two vertices to substitute, rather than delete and insert."""
    cells = [(i, j) for i in range(len(old)) for j in range(len(new))]
    if not cells:
        return {}
    numbers = [
        *costs.of("edge", "delete", [[item] for item in old]).tolist(),
        *costs.of("edge", "insert", [[item] for item in new]).tolist(),
        *costs.of("edge", "substitute", [(old[i], new[j]) for i, j in cells]).tolist(),
    ]
    finite = whole_multiples([number if number < math.inf else 0.0 for number in numbers])[0]
    endless = 2 * sum(map(abs, finite)) + 1
    whole = [exact if number < math.inf else endless for exact, number in zip(finite, numbers, strict=True)]
    weight, first = len(cells) + 1, len(old) + len(new)  # A tie goes to the substitution.
    return most_gaining(
        {
            (i, j): weight * (whole[i] + whole[len(old) + j] - whole[first + k]) + 1
            for k, (i, j) in enumerate(cells)
            if numbers[first + k] < math.inf
        }
    )


def _edits(
    part: Part, costs: EditCosts, old: list[Item], new: list[Item], pairs: dict[int, int]
) -> Iterator[Edit]:
    kept = [(old[i], new[j]) for i, j in pairs.items()]
    for (before, after), cost in zip(kept, costs.of(part, "substitute", kept).tolist(), strict=True):
        if cost or before.label != after.label:
            yield Edit("substitute", part, before.name, after.name, cost)
    gone = [[item] for i, item in enumerate(old) if i not in pairs]
    for [item], cost in zip(gone, costs.of(part, "delete", gone).tolist(), strict=True):
        yield Edit("delete", part, item.name, None, cost)
    taken = set(pairs.values())
    fresh = [[item] for j, item in enumerate(new) if j not in taken]
    for [item], cost in zip(fresh, costs.of(part, "insert", fresh).tolist(), strict=True):
        yield Edit("insert", part, None, item.name, cost)
