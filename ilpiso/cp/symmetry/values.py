"""Value symmetries: at a branching, which target vertices lead to equally many mappings.

Each class here is called with the vertex to branch on, the matrix of current domains and the images so
far, with -1 for none. It answers with a class number for each target vertex, or with None when it will
find nothing below this node.
"""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from ilpiso.cp.symmetry.groups import ColouredGraph, column_classes, orbits

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ilpiso.cp.symmetry.groups import Numbers


class TargetSymmetries:
    """The GE-tree: orbits of the target's automorphisms that fix every value taken so far.

    It stops at the first branching on a vertex outside `free`, that is, one under ordering constraints.
    """

    def __init__(self, target: ColouredGraph, free: NDArray[np.bool_]) -> None:
        self._target = target
        self._free = free

    def __call__(self, vertex: int, domains: NDArray[np.bool_], images: NDArray[np.int32]) -> Numbers | None:
        if not self._free[vertex]:
            return None
        generators = self._target.generators(images[self._free & (images >= 0)].tolist())
        return orbits(generators) if len(generators) else None


class DynamicSymmetries:
    """Orbits of the automorphisms of what is left of the target that keep every domain.

    Conditional symmetries look at the union of all domains. `local` ones leave out the assigned
    vertices, whose constraints forward checking has already written into the other domains.

    A look costs a call to bliss. After one that finds nothing, twice as many branchings of that depth
    pass before the next.
    """

    def __init__(self, target: ColouredGraph, *, local: bool) -> None:
        self._target = target
        self._local = local
        self._separate = np.arange(len(target))
        self._fruitless: Counter[int] = Counter()

    def __call__(self, vertex: int, domains: NDArray[np.bool_], images: NDArray[np.int32]) -> Numbers:
        is_open = images < 0
        depth = int(np.count_nonzero(is_open))
        self._fruitless[depth] += 1
        if self._fruitless[depth].bit_count() > 1:
            return self._separate
        classes = self._classes(domains[is_open] if self._local else domains)
        if len(set(classes[domains[vertex]].tolist())) < np.count_nonzero(domains[vertex]):
            self._fruitless[depth] = 0
        return classes

    def _classes(self, domains: NDArray[np.bool_]) -> Numbers:
        kept = np.logical_or.reduce(domains)
        remaining = self._target.induced(kept, column_classes(domains[:, kept]))
        classes = self._separate.copy()
        classes[kept] = np.flatnonzero(kept)[orbits(remaining.generators())]
        return classes
