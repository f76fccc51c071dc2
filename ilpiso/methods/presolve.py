"""Filtering at the root, before a model is built. It removes no mapping and never branches."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from ilpiso import cp
from ilpiso.graphs import Instance
from ilpiso.ilp.solvers import Deadline

Pairs = NDArray[np.bool_]


def presolved(instance: Instance, deadline: Deadline, *, probing: bool = False) -> Instance:
    """The instance on the domains at which ILF and all-different both stop. Raises TimeLimitError."""
    kept = _fixed_point(instance, instance.candidates(), deadline)
    return instance.restricted(instance.name_domains(kept))


def _fixed_point(instance: Instance, kept: Pairs, deadline: Deadline) -> Pairs:
    while True:
        filtered = _ilf(instance, kept, deadline)
        kept = all_different(filtered)
        if np.array_equal(kept, filtered):
            return kept


def _ilf(instance: Instance, kept: Pairs, deadline: Deadline) -> Pairs:
    return cp.ilf_domains(
        instance.restricted(instance.name_domains(kept)), time_limit=deadline.remaining
    ).matrix


def all_different(kept: Pairs) -> Pairs:
    """The pairs that lie in some matching that covers the pattern (Régin's filter)."""
    p, t = kept.shape
    matched = maximum_bipartite_matching(sparse.csr_array(kept), perm_type="column")
    if (matched < 0).any():
        return np.zeros_like(kept)
    # Vertex u can take v if v's holder can move on in turn. Node p holds the free values, and takes any.
    holder = np.full(t, p)
    holder[matched] = np.arange(p)
    u, v = np.nonzero(kept)
    arcs = np.append(u, np.full(p, p)), np.append(holder[v], np.arange(p))
    moves = sparse.csr_array((np.ones(len(arcs[0])), arcs), shape=(p + 1, p + 1))
    component = connected_components(moves, connection="strong")[1]
    return kept & (component[:p, None] == component[holder])
