"""Hand a cost table to the native branch and bound, and read its answer in the caller's units."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ilpiso.cp import _native
from ilpiso.cp.bridge import native_graph, native_seconds
from ilpiso.graphs import Graph, Instance
from ilpiso.graphs.cost_table import CostTable, Numbers, Weights
from ilpiso.graphs.edit_prices import Kinds, shared_kinds
from ilpiso.support.deadline import Deadline

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LIMB_BITS = 62
#: The core's 128-bit integers hold a weight of this many bits times the number of terms in a mapping.
_TOTAL_BITS = 110


@dataclass(frozen=True, kw_only=True, eq=False)
class Cheapest:
    """`bound` is None if there is no mapping. `useful` marks the pairs that a cheaper mapping could use."""

    images: Numbers | None
    value: Fraction | None
    bound: Fraction | None
    useful: NDArray[np.bool_] | None = None
    statistics: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class CostProblem:
    """`table` prices the rows u,v of `pairs` and the rows u1,u2,v1,v2 of `links`.

    The pairs are sorted, and the links come in order of u1,u2.
    With `kinds` the problem is tolerant, and they describe its symmetry.
    """

    instance: Instance
    pairs: Numbers
    links: Numbers
    table: CostTable
    kinds: tuple[Kinds, Kinds] | None = None


def cheapest(
    problem: CostProblem,
    deadline: Deadline,
    *,
    start: Numbers | None = None,
    seed: int = 0,
    root_only: bool = False,
) -> Cheapest:
    instance, table, tolerant = problem.instance, problem.table, problem.kinds is not None
    pairs, weights = problem.pairs[table.pairs.allowed], table.pairs.weights[table.pairs.allowed]
    place = np.full(instance.shape, -1)
    place[pairs[:, 0], pairs[:, 1]] = np.arange(len(pairs))
    u1, u2, v1, v2 = problem.links.T
    ends = np.column_stack([place[u1, v1], place[u2, v2]])
    usable = table.links.allowed & (ends >= 0).all(axis=1) & (table.links.weights < 0 if tolerant else True)
    edges = u1.astype(np.int64) * len(instance.pattern) + u2
    parts = _Part(pairs[:, 0], weights, tolerant), _Part(edges[usable], table.links.weights[usable], tolerant)

    offset, terms = table.offset + sum(part.common for part in parts), sum(part.groups for part in parts)
    largest = max(max(part.most, -part.least) for part in parts)
    # Weights that are too wide for the core lose their last `shift` bits, which only lowers the bounds.
    shift = max(
        0, (largest * (len(instance.pattern.heads) + len(instance.pattern) + 1)).bit_length() - _TOTAL_BITS
    )
    ceiling = sum(part.most for part in parts) + 1
    floor = (sum(part.least for part in parts) >> shift) - (terms if shift else 0)
    if table.floor is not None and not shift:
        floor = max(floor, table.floor - offset)
    if table.ceiling is not None:
        ceiling = min(ceiling, table.ceiling - offset)
    started, kinds = deadline.elapsed, problem.kinds or (None, None)
    record = _native.find_cheapest(
        _graph(instance.pattern, kinds[0]),
        _graph(instance.target, kinds[1]),
        priced_rows(pairs, parts[0].weights >> shift),
        priced_rows(ends[usable], parts[1].weights >> shift),
        apart=[] if tolerant else _apart(instance),
        tolerant=tolerant,
        symmetric=tolerant,
        floor=floor,
        ceiling=-(-ceiling >> shift),
        start=[] if start is None else start.tolist(),
        root_only=root_only,
        seed=seed % 2**64,
        seconds=native_seconds(deadline.remaining),
    )
    useful = None
    if record["useful"] and not shift:
        useful = np.zeros(instance.shape, dtype=bool)
        useful[pairs[:, 0], pairs[:, 1]] = record["useful"]
    exhausted = record["images"] is None and record["bound"] << shift >= ceiling
    return _read(
        record, offset * table.unit, table.unit * 2**shift, started, useful, exhausted, exact=not shift
    )


def common_vertices(instance: Instance, deadline: Deadline) -> Cheapest:
    """The value is the number of the pattern's vertices that are left out of the common induced subgraph."""
    graphs = instance.pattern, instance.target
    first, second = map(_graph, graphs, shared_kinds(*graphs))
    started = deadline.elapsed
    record = _native.find_common_vertices(first, second, native_seconds(deadline.remaining))
    return _read(record, Fraction(len(instance.pattern)), Fraction(1), started)


class _Part:
    """The weights of the pairs, grouped by pattern vertex, or of the links, grouped by pattern edge.

    A mapping takes at most one from each group. In an exact problem it takes exactly one, so each group's
    least weight moves to `common`. The total of what remains lies between `least` and `most`.
    """

    def __init__(self, group: Numbers, weights: Weights, tolerant: bool) -> None:
        _, firsts, places = np.unique(group, return_index=True, return_inverse=True)
        lowest, highest = (extreme.reduceat(weights, firsts) for extreme in (np.minimum, np.maximum))
        base = np.zeros(len(firsts), dtype=object) if tolerant else lowest
        self.groups, self.common, self.weights = len(firsts), sum(base), weights - base[places]
        self.least, self.most = sum(np.minimum(lowest - base, 0)), sum(np.maximum(highest - base, 0))


def priced_rows(keys: Numbers, weights: Weights) -> NDArray[np.int64]:
    limbs = (weights >> _LIMB_BITS).astype(np.int64), (weights & (2**_LIMB_BITS - 1)).astype(np.int64)
    return np.ascontiguousarray(np.column_stack([keys, *limbs]), dtype=np.int64)


def _graph(graph: Graph, kinds: Kinds | None) -> _native.Graph:
    if kinds is None:
        return native_graph(graph)
    return native_graph(graph, kinds.vertices.astype(np.int32), kinds.arcs.astype(np.int32))


def _apart(instance: Instance) -> list[list[int]]:
    """For each pattern vertex, those whose images must not be adjacent to its own."""
    pattern, (first, second) = instance.pattern, instance.apart.T
    if not instance.induced and not len(first):
        return []
    apart = np.full((len(pattern), len(pattern)), instance.induced)
    apart[pattern.tails, pattern.heads] = apart[pattern.heads, pattern.tails] = False
    apart[first, second] = apart[second, first] = True
    np.fill_diagonal(apart, False)
    return [np.flatnonzero(row).tolist() for row in apart]


def _read(
    record: dict[str, Any],
    offset: Fraction,
    unit: Fraction,
    started: float,
    useful: NDArray[np.bool_] | None = None,
    exhausted: bool = False,
    exact: bool = True,
) -> Cheapest:
    """Unless the weights were `exact`, they were rounded down, and only the bounds hold."""

    def real(total: int | None) -> Any:
        return None if total is None else offset + unit * total

    statistics = record["statistics"] | {
        "history": [
            (started + at, real(cost if exact else None), real(bound))
            for at, cost, bound in record["history"]
        ]
    }
    return Cheapest(
        images=None if record["images"] is None else np.array(record["images"], dtype=np.intp),
        value=real(record["cost"] if exact else None),
        bound=None if exhausted else real(record["bound"]),
        useful=useful,
        statistics=statistics | {"root_bound": real(record["root_bound"])},
    )
