"""The rows that break the pattern's symmetries."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ilpiso.ilp import Model, check_size

from .vertex_rows import identity


def orderings(model: Model, pairs: Sequence[tuple[int, int]]) -> None:
    """Σ_{w ≥ v} x[a,w] + Σ_{w ≤ v} x[b,w] ≤ 1, for every v and each pair (a, b) of vertex numbers.

    Together these rows say that the image of a comes before the image of b.
    """
    if not pairs:
        return
    (p, t), (a, b) = model.instance.shape, np.array(pairs).T
    check_size(model.size + t * t)
    from_v = sparse.csr_array(np.triu(np.ones((t, t), dtype=bool)))
    rows = model.x_terms(identity(p)[a], from_v) + model.x_terms(identity(p)[b], from_v.T)
    keys = np.repeat(a, t), np.repeat(b, t), np.tile(np.arange(t), len(a))
    model.add_rows("symmetry", rows, "<=", 1, axes="PPT", keys=keys, where=(model.x_columns[b] >= 0).ravel())
