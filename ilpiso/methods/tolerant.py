"""Error-tolerant matching: edit distance, and the largest common subgraph."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, Literal, Unpack

from ilpiso.graphs import Instance, Result
from ilpiso.graphs.adapters import LabelNames
from ilpiso.graphs.cost_table import number_partial
from ilpiso.graphs.edit_prices import EditPrices
from ilpiso.graphs.edits import EditCosts, charged, edit_path
from ilpiso.graphs.result import Edit
from ilpiso.methods.keywords import ToleranceKeywords
from ilpiso.methods.proofs.request import ProofRequest
from ilpiso.methods.protocols import Formulation, Request, Tolerance
from ilpiso.methods.registry import find_optimizer
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import InputError, WrongAnswerError
from ilpiso.support.files import FilePath
from ilpiso.support.names import unknown_name
from ilpiso.support.own_code import own_line_first

_ONLY_EQUAL = EditCosts(vertex_substitute=math.inf, edge_substitute=math.inf)
#: Under these costs, the edit distance counts the first graph's edges or vertices that are left out.
_LEFT_OUT = {
    "edges": replace(_ONLY_EQUAL, vertex_insert=0, vertex_delete=0, edge_insert=0),
    "vertices": replace(_ONLY_EQUAL, vertex_insert=0, edge_delete=0, edge_insert=0),
}


@own_line_first
def edit_distance(
    first: Any,
    second: Any,
    costs: EditCosts | None = None,
    *,
    subgraph: bool = False,
    method: str | Formulation | None = None,
    solver: str = "highs",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    vertex_label: LabelNames = "label",
    edge_label: LabelNames = "label",
    directed: bool | None = None,
    proof: FilePath | None = None,
    proof_limit: float | None = None,
    **options: Unpack[ToleranceKeywords],
) -> Result:
    """The cheapest way to turn `first` into `second`. Without `costs`, every edit costs 1.

    `objective` is the distance once `gap` is 0. `mapping` has the vertices that are kept, and `edits` the
    operations. With `subgraph`, what `second` has beyond `first` is free: nothing is paid for insertions.
    The status is `unsat` only if every way has an infinite cost.

    `method` is `cp`, `fori`, `f2` or a function that builds a tolerant Model. It defaults to the fastest.
    `proof` is a file for a VIPR proof of the distance; see `solve`.

    >>> import networkx as nx
    >>> result = edit_distance(nx.path_graph("abc"), nx.cycle_graph(3))
    >>> result.objective, [edit.operation for edit in result.edits]
    (1.0, ['insert'])
    """
    if not isinstance(costs, EditCosts | None):
        raise InputError(f"costs must be ilpiso.EditCosts(...), not {type(costs).__name__}")
    costs = charged(costs or EditCosts(), subgraph)
    request = Request(
        name=method or "", task="distance", solver=solver, threads=threads, seed=seed, options=options
    )
    optimizer, deadline = find_optimizer(request), Deadline(time_limit)
    instance = Instance(first, second, vertex_label=vertex_label, edge_label=edge_label, directed=directed)
    wanted = ProofRequest.parse(proof, proof_limit, options)
    prices = EditPrices(instance.pattern, instance.target, costs)
    result = optimizer.closest(Tolerance(instance, prices), deadline)
    if wanted is not None:
        from ilpiso.methods.proofs.answers import with_distance_proof

        result = with_distance_proof(result, instance, prices, options, wanted, deadline)
    if result.mapping is None:
        return result
    edits = _edits(instance, costs, result.mapping)
    return replace(result, edits=[edit for edit in edits if not (subgraph and edit.operation == "insert")])


@own_line_first
def common_subgraph(
    first: Any,
    second: Any,
    maximize: Literal["edges", "vertices"] = "edges",
    *,
    method: str | Formulation | None = None,
    solver: str = "highs",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    vertex_label: LabelNames = "label",
    edge_label: LabelNames = "label",
    directed: bool | None = None,
    **options: Unpack[ToleranceKeywords],
) -> Result:
    """The common subgraph with the most edges, or the common induced subgraph with the most vertices.

    Labels must be equal, and the subgraph need not be connected. `objective` is its size, `bound` the most
    that is possible, and `mapping` has its vertices. See `edit_distance` for `method`.

    >>> import networkx as nx
    >>> common_subgraph(nx.cycle_graph(4), nx.cycle_graph(5)).objective
    3
    """
    if maximize not in tuple(_LEFT_OUT):
        raise unknown_name("thing to maximize", maximize, _LEFT_OUT)
    request = Request(
        name=method or "", task="common", solver=solver, threads=threads, seed=seed, options=options
    )
    optimizer, deadline = find_optimizer(request), Deadline(time_limit)
    instance = Instance(first, second, vertex_label=vertex_label, edge_label=edge_label, directed=directed)
    prices, induced = (
        EditPrices(instance.pattern, instance.target, _LEFT_OUT[maximize]),
        maximize == "vertices",
    )
    result = optimizer.closest(Tolerance(instance, prices, induced), deadline)
    whole = len(instance.pattern) if induced else instance.pattern.edge_count

    def size(left_out: float | None) -> int | None:
        return None if left_out is None else whole - max(0, math.ceil(left_out))

    statistics = dict(result.statistics)
    if "root_bound" in statistics:
        statistics["root_bound"] = whole - statistics["root_bound"]
    if "history" in statistics:
        statistics["history"] = [[at, size(value), size(bound)] for at, value, bound in statistics["history"]]
    result = replace(
        result, objective=size(result.objective), bound=size(result.bound), statistics=statistics
    )
    if result.mapping is None:
        return replace(result, maximized=True)
    if induced:
        _check_induced(instance, result.mapping)
    return replace(result, maximized=True, edits=_edits(instance, _ONLY_EQUAL, result.mapping))


def _edits(instance: Instance, costs: EditCosts, mapping: dict[Any, Any]) -> list[Edit]:
    return edit_path(instance.pattern, instance.target, costs, number_partial(instance, mapping))


def _check_induced(instance: Instance, mapping: dict[Any, Any]) -> None:
    images = set(mapping.values())
    for edit in _edits(instance, _ONLY_EQUAL, mapping):
        ends, kept = (edit.second, images) if edit.operation == "insert" else (edit.first, mapping)
        if edit.part == "edge" and all(end in kept for end in ends):
            raise WrongAnswerError(
                f"the method returned a subgraph that is not induced: see the edge {ends!r}"
            )
