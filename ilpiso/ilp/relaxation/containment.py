"""Whether one relaxation lies inside another on the variables that they share, decided exactly.

The outer one is projected on those variables, and one LP for each row of the projection asks whether
the inner one can violate it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from ilpiso.errors import InputError, SolverError, TimeLimitError
from ilpiso.graphs.deadline import Deadline
from ilpiso.ilp.certificates.prove import unscaled
from ilpiso.ilp.model import Model
from ilpiso.ilp.parts import CutKey
from ilpiso.ilp.relaxation.cone import Cone, bound_rows, cone_of, lazy_rows
from ilpiso.ilp.relaxation.integers import Matrix, Row, whole
from ilpiso.ilp.relaxation.projection import projected
from ilpiso.ilp.relaxation.support import Support

#: The rows of a lazy family that may be listed.
_MOST_ROWS = 100_000


class Containment:
    """A shared block's member that only one model has counts as 0 in the other."""

    def __init__(
        self, inner: Model, outer: Model, blocks: Collection[str], solver: str, deadline: Deadline
    ) -> None:
        self.inner, self.outer, self.solver, self.deadline = inner, outer, solver, deadline
        #: For each shared column of the outer cone, that of the inner one, if it has it.
        self.shared: dict[int, int | None] = {outer.column_count: inner.column_count}
        self.extra: list[int] = []
        for name in blocks:
            ours, theirs = (_columns_by_key(model, name) for model in (inner, outer))
            self.shared |= {column: ours.get(key) for key, column in theirs.items()}
            self.extra += [column for key, column in ours.items() if key not in theirs]

    def escape(self) -> tuple[dict[int, Fraction], Row] | None:
        """A point of the inner relaxation, and a row on its cone's columns that holds for the outer one
        and that the point violates. None if there is no such point."""
        cone = cone_of(self.inner)
        if self._violating(cone, {cone.scale: -1}) is None:
            return None
        settled = {_canonical(row) for part in _described(cone) for row in part}
        for row in self._outer_rows():
            if (key := _canonical(row)) not in settled and any(v < 0 or cone.free[j] for j, v in row.items()):
                settled.add(key)
                if (point := self._violating(cone, row)) is not None:
                    return point, row
        return None

    def _outer_rows(self) -> Iterator[Row]:
        """The projection's rows, on the inner cone's columns."""
        for column in self.extra:
            yield from ({column: -1}, {column: 1})
        cone = cone_of(self.outer)
        if self.outer.lazy:
            cone.add(lazy_rows(self.outer, _every_key(self.outer)))
        cone = replace(cone, oracle=lambda point, tolerance: [])
        equations, inequalities = _described(cone)
        # Upper bounds are nearly always implied, and would multiply the rows of the projection.
        upper = self.outer.program().upper
        bounds = bound_rows(np.flatnonzero(np.isfinite(upper)), upper, 1).matrix.to_rows()
        inequalities += [row for row in bounds if self._violating(cone, row) is not None]
        hidden = (column for column in range(cone.scale) if column not in self.shared)
        for row in projected(equations, inequalities, hidden, self._tick):
            yield {ours: value for j, value in row.items() if (ours := self.shared[j]) is not None}

    def _violating(self, cone: Cone, row: Row) -> dict[int, Fraction] | None:
        """A point of the relaxation at which `row` is negative. One more column measures by how much."""
        width = cone.matrix.shape[1]
        excess = Matrix.from_rows([{j: -value for j, value in row.items()} | {width: -1}], width + 1)
        equal, free = np.append(cone.equal, False), np.append(cone.free, False)
        wider = Cone(cone.matrix.above(excess), equal, free, cone.scale, cone.oracle)
        support, asked = (
            Support(wider, self.solver, self.deadline),
            np.isin(range(width + 1), [cone.scale, width]),
        )
        if support.decide(asked).any():
            raise SolverError(f"a row could be neither proved nor refuted ({support.failure})")
        for rows in wider.added:
            cone.add(rows)
        return unscaled(support.point, cone.scale) if support.positive[asked].all() else None

    def _tick(self) -> None:
        if self.deadline.passed:
            raise TimeLimitError("the time limit came before the projection was complete")


def _columns_by_key(model: Model, name: str) -> dict[tuple[int, ...], int]:
    block = model.blocks[name]
    keys = map(tuple, block.keys.numbers.tolist())
    if block.mirror:
        keys = (min(key, tuple(key[axis] for axis in block.mirror)) for key in keys)  # type: ignore[assignment]
    return {key: column for column, key in enumerate(keys, block.start)}


def _described(cone: Cone) -> tuple[list[Row], list[Row]]:
    """The cone's equations, and its inequalities with the signs of its columns."""
    rows = list(zip(cone.matrix.to_rows(), cone.equal, strict=True))
    signs = [{column: 1} for column in np.flatnonzero(~cone.free).tolist()]
    return [row for row, equal in rows if equal], [row for row, equal in rows if not equal] + signs


def _canonical(row: Row) -> frozenset[tuple[int, int]]:
    return frozenset(zip(row, whole(row.values()), strict=True))


def _every_key(model: Model) -> list[tuple[str, CutKey]]:
    found: list[tuple[str, CutKey]] = []
    for name, family in model.lazy.items():
        if family.keys is None:
            raise InputError(f"the lazy family {name} must be able to list its rows: give it `keys`")
        found += [(name, key) for key in islice(family.keys(), _MOST_ROWS + 1)]
        if len(found) > _MOST_ROWS:
            raise InputError(
                f"the family {name} has over {_MOST_ROWS:,} rows to list: try a smaller instance"
            )
    return found
