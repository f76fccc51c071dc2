"""Adjacency with direction and labels, in the form that every family of rows needs.

The link of two distinct adjacent vertices (a, b) is what joins them: an arc a→b, an arc b→a or both,
each of some kind. A pattern link fits a target link if each of its arcs has an image that
`Instance.arc_fits` allows and, for an induced match, the target link has no further arc. In plain
undirected graphs every link fits every link, and the rows are those of the paper.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ilpiso.graphs import NO_LABEL, Graph, Instance
from ilpiso.graphs.arrays import Numbers as Numbers

_NO_ARC = NO_LABEL - 1


@dataclass(frozen=True, eq=False)
class Side:
    """One graph's links in both orientations, sorted: link i is (first[i], second[i]), of kind[i]."""

    order: int
    first: Numbers
    second: Numbers
    kind: Numbers

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def reverse(self) -> Numbers:
        """The number of each link's other orientation."""
        return np.argsort(self.second, kind="stable")

    def adjacency(self, chosen: NDArray[np.bool_] | slice = slice(None)) -> sparse.csr_array:
        """The 0-1 matrix of the chosen links."""
        heads, offsets = (
            self.second[chosen].copy(),
            np.searchsorted(self.first[chosen], np.arange(self.order + 1)),
        )
        return sparse.csr_array((np.ones(len(heads)), heads, offsets), shape=(self.order, self.order))


@dataclass(frozen=True, eq=False)
class Links:
    """Pattern link i fits target link j when `fits[pattern.kind[i], target.kind[j]]`."""

    pattern: Side
    target: Side
    fits: NDArray[np.bool_]

    def fitting(self, kind: int) -> NDArray[np.bool_]:
        """A mask of the target links that a pattern link of this kind fits."""
        return self.fits[kind][self.target.kind]

    def implying(self, kind: int) -> NDArray[np.bool_]:
        """A mask of the pattern links that fit only where this kind does."""
        return (np.count_nonzero(self.fits[:, ~self.fits[kind]], axis=1) == 0)[self.pattern.kind]


_known: WeakKeyDictionary[Instance, Links] = WeakKeyDictionary()


def links_of(instance: Instance) -> Links:
    if instance not in _known:
        _known[instance] = _links(instance)
    return _known[instance]


def _links(instance: Instance) -> Links:
    arcs = instance.arc_fits.reduced
    pattern, wanted = _side(instance.pattern, arcs.wanted)
    target, found = _side(instance.target, arcs.found)
    wanted = wanted[:, None]
    arcs_fit = np.where((wanted == _NO_ARC) | (found == _NO_ARC), wanted == found, arcs.allows(wanted, found))
    if not instance.induced:
        arcs_fit |= wanted == _NO_ARC
    # Pattern links that fit the same target links are of one kind.
    kinds: dict[bytes, int] = {}
    table = arcs_fit[:, :, 0] & arcs_fit[:, :, 1]
    merged = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in table], dtype=np.intp)
    fits = table[np.unique(merged, return_index=True)[1]]
    return Links(Side(pattern.order, pattern.first, pattern.second, merged[pattern.kind]), target, fits)


def _side(graph: Graph, arc_kinds: NDArray[np.int32]) -> tuple[Side, Numbers]:
    """The links, and for each kind of link the kinds of its forward and its backward arc."""
    proper, order = graph.tails != graph.heads, len(graph)
    tails, heads = graph.tails[proper].astype(np.intp), graph.heads[proper].astype(np.intp)
    keys, link = np.unique(np.append(tails * order + heads, heads * order + tails), return_inverse=True)
    labels = np.zeros((2, len(keys)), dtype=np.intp)
    labels[0, link[: len(tails)]] = labels[1, link[len(tails) :]] = arc_kinds[proper] - _NO_ARC
    base = labels.max(initial=0) + 1
    codes, kind = np.unique(labels[0] * base + labels[1], return_inverse=True)
    return Side(order, *np.divmod(keys, max(order, 1)), kind), np.column_stack(
        np.divmod(codes, base)
    ) + _NO_ARC
