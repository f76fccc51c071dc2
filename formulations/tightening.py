"""Rows on x that any formulation may add or rewrite. None of them removes a mapping."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy import sparse

from ilpiso.ilp import Model, check_size

from .links import Links, Side, links_of
from .vertex_rows import add_neighbourhood_rows, x_sums

#: Counts of 2-paths above this are not told apart.
MOST_PATHS = 3

#: The maximal cliques and independent sets that are looked at, and the rows kept for each column of x.
MOST_SETS, CLIQUES_A_COLUMN = 2000, 2


def supplemental(model: Model) -> None:
    """Rows (9) on the graphs that join vertices with at least 1, 2 or 3 common neighbours.

    A mapping sends common neighbours to distinct common neighbours, so it preserves these graphs too.
    """
    links = links_of(model.instance)
    fits = np.triu(np.ones((MOST_PATHS, MOST_PATHS), dtype=bool))
    add_neighbourhood_rows(
        model, "supplemental", Links(_two_paths(links.pattern), _two_paths(links.target), fits)
    )


def _two_paths(side: Side) -> Side:
    adjacency = side.adjacency()
    check_size(min(side.order**2, int((np.diff(adjacency.indptr).astype(np.int64) ** 2).sum())))
    paths = (adjacency @ adjacency).sorted_indices().tocoo()
    apart = paths.row != paths.col
    first, second, count = (array[apart].astype(np.intp) for array in (paths.row, paths.col, paths.data))
    return Side(side.order, first, second, np.minimum(count, MOST_PATHS) - 1)


def complement(model: Model) -> None:
    """Add (2) for u2 to each row (9) that this makes sparser, which leaves the relaxation as it was:

    Σ_{u1 ∈ N(u2)} x[u1,v1] + Σ_{v2 ∉ N(v1)} x[u2,v2] ≤ 1.
    """
    p = len(model.instance.pattern)
    for name in [name for name in ("neighbourhood", "supplemental") if name in model.families]:
        family, domains = model.families[name], x_sums(model, 0)
        if "assignment" not in model.families or family.keys.axes[:2] != "PT":
            continue
        domains.resize((p, family.matrix.shape[1]))
        u2, neighbours = family.keys.numbers[:, 0], (family.matrix < 0).sum(axis=1)
        sparser = np.flatnonzero(2 * neighbours > np.diff(domains.indptr)[u2])
        chosen = sparse.csr_array((np.ones(len(sparser)), (sparser, u2[sparser])), shape=(len(family), p))
        added = chosen.sum(axis=1)
        model.families[name] = replace(
            family,
            matrix=family.matrix + chosen @ domains,
            lower=family.lower + added,
            upper=family.upper + added,
        )


def cliques(model: Model) -> None:
    """Σ_{u ∈ Q} Σ_{v ∈ S} x[u,v] ≤ 1, for a clique Q of the pattern and an independent set S of the target.

    Any two of these pairs conflict. The rows kept are those that weigh most when each pattern vertex
    is spread evenly over its domain.
    """
    links, pairs = links_of(model.instance), model.x_columns >= 0
    check_size(model.size + links.target.order**2)
    pattern_sets = _maximal_cliques(links.pattern.adjacency().toarray() > 0)
    target_sets = _maximal_cliques(links.target.adjacency().toarray() == 0)
    weights = pattern_sets @ (pairs / np.maximum(pairs.sum(axis=1, keepdims=True), 1)) @ target_sets.T
    best = np.argsort(-weights, axis=None, kind="stable")[: CLIQUES_A_COLUMN * len(model.x)]
    q, s = np.unravel_index(best, weights.shape) if weights.size else (best, best)
    u, v = model.x.keys.numbers.T
    left, right = sparse.csr_array(pattern_sets)[q], sparse.csr_array(target_sets)[s]
    check_size(model.size + int(max(left.sum(axis=0)[u].sum(), right.sum(axis=0)[v].sum())))
    model.add_rows("cliques", left[:, u].multiply(right[:, v]), "<=", 1)


def _maximal_cliques(adjacent: np.ndarray) -> np.ndarray:
    """A 0-1 row for each of the first maximal cliques that have two vertices or more."""
    import networkx as nx

    found: Iterator[list[int]] = nx.find_cliques(nx.from_numpy_array(adjacent, edge_attr=None))
    chosen = list(islice((clique for clique in found if len(clique) > 1), MOST_SETS))
    members = np.zeros((len(chosen), len(adjacent)))
    for row, clique in zip(members, chosen, strict=True):
        row[clique] = 1
    return members


def continuous_y(model: Model) -> None:
    """Let y be fractional. Rows (4) make it whole wherever x is."""
    if "y" in model.blocks and "edge_image" in model.families:
        model.blocks["y"] = replace(model.blocks["y"], integer=False)
