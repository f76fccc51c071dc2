"""Costs as whole numbers: the one form that the native search and the formulations both read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ilpiso.graphs.arrays import Numbers as Numbers
from ilpiso.graphs.graph import Graph
from ilpiso.graphs.instance import Instance
from ilpiso.support.errors import InputError, WrongAnswerError
from ilpiso.support.exact import exact_sum, whole_multiples

Floats = NDArray[np.float64]
#: Python integers, which may be of any size.
Weights = NDArray[Any]

#: The image of a vertex that a partial mapping drops.
UNMAPPED = -1
_LARGEST_COST = 1e100


class Priced(NamedTuple):
    """A weight for each key, and whether the key is allowed at all."""

    weights: Weights
    allowed: NDArray[np.bool_]


@dataclass(frozen=True, kw_only=True, eq=False)
class CostTable:
    """A mapping costs unit·(offset + the weights of its pairs + the weights of its links).

    A total of `ceiling` or more, offset included, stands for an infinite cost. No total is below `floor`.
    """

    pairs: Priced
    links: Priced
    unit: Fraction
    offset: int = 0
    floor: int | None = None
    ceiling: int | None = None


class Cost(NamedTuple):
    """A sum of costs, and the sum of their magnitudes, which sets the scale of its rounding."""

    total: float
    magnitude: float

    @classmethod
    def of(cls, terms: Sequence[float]) -> Cost:
        return cls(exact_sum(terms), sum(map(abs, terms)))


class Prices(Protocol):
    """Costs that have been checked against an instance, by vertex numbers."""

    @property
    def on_links(self) -> bool:
        """Whether anything but the pairs has a cost."""

    def table(self, pairs: Numbers, links: Numbers) -> CostTable:
        """The weights of these rows u,v and these rows u1,u2,v1,v2."""

    def cost(self, images: Numbers) -> Cost:
        """One mapping's cost from the definition, with no use of the table."""


def checked_costs(values: Any, describe: Callable[[int], str]) -> Floats:
    """Costs as floats. `describe(i)` names what costs `values[i]`, for the error."""
    numeric = values.dtype.kind in "biuf" if isinstance(values, np.ndarray) else None
    if numeric or all(issubclass(kind, Real | np.bool_) for kind in set(map(type, values))):
        costs = np.asarray(values, dtype=np.float64)
        wrong = np.flatnonzero(~((abs(costs) <= _LARGEST_COST) | (costs == np.inf))).tolist()
    else:
        wrong = [place for place, value in enumerate(values) if not isinstance(value, Real | np.bool_)]
    for place in wrong:
        raise InputError(
            f"costs: {describe(place)} costs {values[place]!r}, which is not a number between "
            f"-{_LARGEST_COST:g} and {_LARGEST_COST:g}, nor inf"
        )
    return costs


def in_one_unit(*costs: Floats) -> tuple[list[Priced], Fraction]:
    """Arrays of costs as whole multiples of one unit. An infinite cost has the weight 0."""
    joined = np.concatenate([array.ravel() for array in costs])
    distinct, places = np.unique(np.where(joined < np.inf, joined, 0), return_inverse=True)
    multiples, unit = whole_multiples(distinct.tolist())
    parts = np.split(
        np.array(multiples, dtype=object)[places], np.cumsum([array.size for array in costs])[:-1]
    )
    return [
        Priced(part.reshape(own.shape), own < np.inf) for part, own in zip(parts, costs, strict=True)
    ], unit


def find_arcs(graph: Graph, tails: Numbers, heads: Numbers) -> NDArray[np.intp]:
    """The number of each arc, or -1 where the graph has none."""
    order = len(graph)
    known = np.append(graph.tails.astype(np.int64) * order + graph.heads, order * order)
    wanted = tails.astype(np.int64) * order + heads
    places = np.searchsorted(known, wanted)
    return np.where(known[places] == wanted, places, -1)


def name_partial(instance: Instance, images: Numbers) -> dict[Any, Any]:
    """The mapping of the vertices that are kept, in the caller's names."""
    pairs = [(u, v) for u, v in enumerate(images.tolist()) if v != UNMAPPED]
    if len({v for _, v in pairs}) < len(pairs):
        raise WrongAnswerError("the method returned a wrong mapping: two vertices have the same image")
    return {instance.pattern.names[u]: instance.target.names[v] for u, v in pairs}


def number_partial(instance: Instance, mapping: dict[Any, Any]) -> list[int]:
    """The inverse of `name_partial`."""
    number = instance.target.index
    return [number[mapping[u]] if u in mapping else UNMAPPED for u in instance.pattern.names]
