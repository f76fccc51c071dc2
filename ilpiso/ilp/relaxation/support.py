"""Decide exactly which columns of a cone can be positive.

Both answers have a witness. A point of the cone shows its positive columns. Multipliers y, nonnegative
on the inequalities, whose costs −Gᵀy are nonnegative show that the columns of positive cost are zero,
since 0 ≤ yᵀGw = −costs·w. One LP nearly always gives both. Where it does not, what is proved makes the
next LP easier: a column known to be positive needs no sign and a slack row no check, because a large
multiple of the known point repairs either. Chains of ever smaller values are so walked link by link.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ilpiso.ilp.relaxation.cone import Cone, Face
from ilpiso.ilp.relaxation.cone_lp import ConeLp
from ilpiso.ilp.relaxation.integers import Mask, Matrix, Vector, outweighing, zeros
from ilpiso.ilp.relaxation.rounding import roundings
from ilpiso.ilp.relaxation.simplex import exact_step
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import SolverError, TimeLimitError

#: Up to this many nonzeros the simplex method is the faster; past it, the interior-point method.
_SMALL = 3000


@dataclass(frozen=True)
class _Witness:
    """An integer vector, nonnegative where not `free`, whose `slacks` under `matrix` are too, or are 0
    where `equal`. A point and the multipliers are both of this form."""

    matrix: Matrix
    free: Mask
    equal: Mask
    values: Vector
    slacks: Vector

    def extended(self, steps: Iterable[Vector]) -> _Witness | None:
        """The witness that the first usable one of `steps` gives."""
        return next(filter(None, map(self._plus, steps)), None)

    def _plus(self, step: Vector) -> _Witness | None:
        """`step` and enough of this witness to stay positive where it is; None if that is no witness."""
        slacks, signed = self.matrix @ step, np.append(~self.free, ~self.equal)
        if slacks[self.equal].any():
            return None
        weight = outweighing(np.append(self.values, self.slacks)[signed], np.append(step, slacks)[signed])
        if weight is None:
            return None
        return replace(self, values=weight * self.values + step, slacks=weight * self.slacks + slacks)


class Support:
    """What is proved so far of a cone: a `point` in it, and `multipliers` of its rows.

    `thin` is for a cone in which scaling found no point. If it is large, a first-order method goes first.
    `quick` is for a caller that has another way to fall back on. On a large cone it gives up where only the
    far slower simplex methods would be left.
    """

    def __init__(
        self,
        cone: Cone,
        solver: str,
        deadline: Deadline,
        algorithm: str = "auto",
        *,
        thin: bool = False,
        quick: bool = False,
    ) -> None:
        self.cone, self.solver, self.deadline, self.algorithm = cone, solver, deadline, algorithm
        self.thin, self.quick = thin, quick
        self.point, self.multipliers = zeros(cone.matrix.shape[1]), zeros(cone.matrix.shape[0])
        self.positive = np.zeros(len(self.point), dtype=bool)
        self.zero = self.positive.copy()
        self._slacks, self._costs = self.multipliers, self.point
        #: Why the last attempt that failed did so.
        self.failure = "the solver's answers do not hold in exact arithmetic"

    def decide(self, asked: Mask) -> Mask:
        """Prove each asked column positive or zero, and return those for which that failed.

        If the time runs out, TimeLimitError is raised, and what was proved by then stays.
        """
        algorithms = self._algorithms(asked)
        while (unsettled := asked & ~self.positive & ~self.zero).any():
            worked = next((each for each in algorithms if self._advance(unsettled, each)), None)
            if worked is None:
                break
            if worked != "first-order" and "first-order" in algorithms:
                algorithms.remove("first-order")  # It fails only after its last iteration.
        return unsettled

    def _algorithms(self, asked: Mask) -> list[str]:
        """The ways to try, in order. Interior point pays on large models with many auxiliary columns."""
        if self.solver == "scip":
            return ["dual", "primal", "rational"]
        large = len(self.cone.matrix.values) > _SMALL and 2 * np.count_nonzero(asked) < len(asked)
        interior = self.algorithm == "ipm" or (self.algorithm == "auto" and large)
        if not interior:
            return ["dual", "ipm-no-crossover", "primal", "rational"]
        first = ["first-order"] if self.thin and self.algorithm == "auto" else []
        last = [] if self.quick and large else ["dual", "primal", "rational"]
        return [*first, "ipm-no-crossover", *last]

    def _advance(self, asked: Mask, algorithm: str) -> bool:
        """Solve one LP, and say if it proved anything new or found a row that the cone lacked."""
        self._tick()
        cone, before = self.cone, self._progress()
        face = Face(
            self._slacks == 0, ~self.zero, cone.equal | (self.multipliers > 0), cone.free | self.positive
        )
        try:
            points, multipliers = self._proposals(face, asked, algorithm)
        except SolverError as error:
            points, multipliers, self.failure = (), (), str(error)
        self._follow_cone()
        dual = _Witness(cone.matrix.dual, cone.equal, cone.free, self.multipliers, self._costs)
        if found := dual.extended(multipliers):
            self.multipliers, self._costs, self.zero = found.values, found.slacks, found.slacks > 0
        found = _Witness(cone.matrix, cone.free, cone.equal, self.point, self._slacks).extended(points)
        if found and not cone.separate(found.values):
            self.point, self._slacks, self.positive = (
                found.values,
                found.slacks,
                (found.values > 0) & ~cone.free,
            )
        self._follow_cone()
        return self._progress() > before

    def _proposals(
        self, face: Face, asked: Mask, algorithm: str
    ) -> tuple[Iterable[Vector], Iterable[Vector]]:
        """Steps to try for the point, and for the multipliers."""
        cone = self.cone
        if algorithm == "rational":
            point, multipliers = exact_step(cone.matrix, face, asked, self._tick)
            return () if point is None else [point], () if multipliers is None else [multipliers]
        lp = ConeLp(cone, face, asked, self.solver, algorithm)
        primal, dual = lp.solve(self.deadline, separate=not self.positive.any())
        return (
            roundings(primal.values, cone.matrix, primal.tight, self._tick) if primal else (),
            roundings(dual.values, cone.matrix.dual, dual.tight, self._tick) if dual else (),
        )

    def _follow_cone(self) -> None:
        """Extend the witnesses over rows that separation has added."""
        if more := self.cone.matrix.shape[0] - len(self.multipliers):
            self.multipliers = np.append(self.multipliers, zeros(more))
            self._slacks = self.cone.matrix @ self.point

    def _progress(self) -> int:
        tight = (self.multipliers > 0) & ~self.cone.equal
        return len(tight) + sum(
            int(np.count_nonzero(m)) for m in (self.positive, self.zero, self._slacks, tight)
        )

    def _tick(self) -> None:
        if self.deadline.passed:
            raise TimeLimitError("the time limit came before the LP's answer was proved")
