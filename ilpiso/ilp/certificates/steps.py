"""Merge a proof in steps, each of which assumes what the earlier ones showed, into one sum of rows."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ilpiso.ilp.certificates.check import added_up
from ilpiso.ilp.certificates.proof import Proof
from ilpiso.ilp.relaxation.integers import Indices
from ilpiso.ilp.relaxation.small_integers import SmallCone

Sparse = dict[int, int]


class Steps(NamedTuple):
    """Step s is `pairs[starts[s]:starts[s + 1]]`, each a row of a cone and its multiplier.

    `zero_since` has the step that showed a column zero, and `equal_since` the one that showed a row tight.
    """

    starts: Indices
    pairs: Indices
    zero_since: Indices
    equal_since: Indices


class _Rows(NamedTuple):
    """A sparse matrix in lists, which are quicker than arrays to read one number at a time."""

    starts: list[int]
    columns: list[int]
    values: list[int]


def merged(cone: SmallCone, steps: Steps, last: Proof) -> Proof:
    """`last`, which assumes all the steps, with enough of each step to make up for that.

    Going backwards, a step gets the least weight that outweighs the later ones on what it settled.
    Of the zero columns, the x must end with a positive term, or else λ alone if it is one of them.
    """
    (terms, _), scale = added_up(cone.model, last), cone.model.column_count
    costs, multipliers = _quick_numbers(terms), _quick_numbers(last.multipliers)
    matrix = _Rows(*(part.tolist() for part in (cone.matrix.indptr, cone.matrix.indices, cone.matrix.data)))
    pairs, starts = steps.pairs.tolist(), steps.starts.tolist()
    shown = range(scale, scale + 1) if steps.zero_since[scale] >= 0 else range(len(cone.model.x))
    zeros, tight, signs = _by_step(steps.zero_since), _by_step(steps.equal_since), cone.signs.tolist()
    for step in sorted(zeros.keys() | tight.keys(), reverse=True):
        lacks = {j: lack for j in zeros[step] if (lack := (j in shown) - costs.get(j, 0)) > 0}
        owed = {i: lack for i in tight[step] if (lack := -signs[i] * multipliers.get(i, 0)) > 0}
        if not lacks and not owed:
            continue
        rows, columns = _step(matrix, pairs[starts[step] : starts[step + 1]])
        weight = max(
            [-(-lack // columns[j]) for j, lack in lacks.items()]
            + [-(-lack // rows[i]) for i, lack in owed.items()]
        )
        for row, value in rows.items():
            multipliers[row] += weight * value * signs[row]
        for column, value in columns.items():
            costs[column] += weight * value
    return Proof(last.point, {row: Fraction(y) for row, y in sorted(multipliers.items()) if y}, last.cuts)


def _quick_numbers(values: dict[int, Fraction]) -> dict[int, Fraction | int]:
    """Integers add up much faster than fractions. A missing value is 0."""
    return defaultdict(int, {key: int(x) if x.denominator == 1 else x for key, x in values.items()})


def _step(matrix: _Rows, pairs: list[list[int]]) -> tuple[Sparse, Sparse]:
    """A step's multipliers y, and its terms −Gᵀy."""
    rows: Sparse = defaultdict(int)
    terms: Sparse = defaultdict(int)
    starts, columns, values = matrix
    for row, multiplier in pairs:
        rows[row] += multiplier
        for place in range(starts[row], starts[row + 1]):
            terms[columns[place]] -= multiplier * values[place]
    return rows, terms


def _by_step(since: Indices) -> dict[int, list[int]]:
    found, settled = defaultdict(list), np.flatnonzero(since >= 0)
    for place, step in zip(settled.tolist(), since[settled].tolist(), strict=True):
        found[step].append(place)
    return found
