"""The one floating-point LP that tells which columns a cone lets be positive.

Each column in question is split as s + t with s ≥ 0 and 0 ≤ t ≤ 1, and Σt is maximised. A cone is closed
under sums and scaling, so at the optimum t is 1 where the column can be positive and 0 elsewhere.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ilpiso.ilp.program import Program
from ilpiso.ilp.relaxation.cone import Cone, Face
from ilpiso.ilp.relaxation.integers import Floats, Mask
from ilpiso.ilp.solvers import Lp, Settings, open_lp
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import SolverError, TimeLimitError

_ZERO = 1e-9
_VIOLATION = 1e-7
#: Presolve gains nothing here, and rounding has no use for the last digits of an interior point.
_HIGHS = {"presolve": "off", "ipm_optimality_tolerance": 1e-6}
#: The first-order method may never converge, so it gets one iteration for so many nonzeros.
_NONZEROS_AN_ITERATION = 5
#: Its steps are short, and a small x reaches 1 only at a large λ. So λ starts there. That leaves an empty
#: relaxation to the other methods.
_LEAST_SCALE = 1e4


class Guess(NamedTuple):
    """A solver's values with the noise set to zero, and the constraints on them that look tight."""

    values: Floats
    tight: Mask


class ConeLp:
    def __init__(self, cone: Cone, face: Face, asked: Mask, solver: str, algorithm: str) -> None:
        self.cone, self.face, self.solver, self.algorithm = cone, face, solver, algorithm
        self.asked = np.flatnonzero(asked)

    def solve(self, deadline: Deadline, *, separate: bool) -> tuple[Guess | None, Guess | None]:
        """A point, if some column in question looks positive, and multipliers, if some looks zero."""
        self._read_cone()
        lp, width = self._opened(), len(self.face.columns)
        while True:
            solution = lp.solve(deadline.remaining)
            if solution.status == "limit" and (self.algorithm != "first-order" or deadline.passed):
                raise TimeLimitError("the time limit came before the LP was solved")
            if solution.primal is None or solution.dual is None:
                raise SolverError(f"the solver answered {solution.raw_status!r}, and not with an optimum")
            point, shares = solution.primal[:width].copy(), solution.primal[width:]
            point[self.asked] += shares
            known = len(self.rows)
            if not (separate and self.cone.separate(point, _VIOLATION)):
                break
            self._read_cone()
            lp.add_rows(self._lp_matrix(self.rows & (np.arange(len(self.rows)) >= known)), 0, np.inf)
        multipliers = np.zeros(len(self.rows))
        multipliers[self.rows] = solution.dual
        primal, dual = self._guesses(point, multipliers)
        return primal if (shares > 1e-3).any() else None, dual if (shares < 0.5).any() else None

    def _read_cone(self) -> None:
        """Take in the cone's rows, scaling down any with large coefficients."""
        matrix, more = self.cone.matrix, self.cone.matrix.shape[0] - len(self.face.rows)
        self.rows = np.append(self.face.rows, np.ones(more, dtype=bool))
        self.equal = np.append(self.face.equal, np.zeros(more, dtype=bool))
        self.row_sizes = np.ones(len(self.rows))
        try:
            self.values = matrix.values.astype(np.float64)
        except OverflowError:
            raise SolverError("a coefficient is too large for floating point") from None
        if np.abs(self.values).max(initial=0) > 1e6:
            np.maximum.at(self.row_sizes, matrix.rows, np.abs(self.values) / 1e6)
            self.values /= self.row_sizes[matrix.rows]

    def _lp_matrix(self, chosen: Mask) -> sparse.csr_array:
        """The chosen rows, with a second copy of each column in question."""
        matrix, width = self.cone.matrix, self.cone.matrix.shape[1]
        copy_of = np.zeros(width, dtype=np.int64)
        copy_of[self.asked] = width + np.arange(len(self.asked))
        first = np.flatnonzero(chosen[matrix.rows] & self.face.columns[matrix.columns])
        second = first[copy_of[matrix.columns[first]] > 0]
        entries = np.append(first, second)
        columns = np.append(matrix.columns[first], copy_of[matrix.columns[second]])
        order = np.argsort(matrix.rows[entries], kind="stable")
        offsets = np.append(0, np.cumsum(np.bincount(matrix.rows[entries], minlength=len(chosen))[chosen]))
        shape = (len(offsets) - 1, width + len(self.asked))
        return sparse.csr_array((self.values[entries[order]], columns[order], offsets), shape=shape)

    def _opened(self) -> Lp:
        face, shares = self.face, np.ones(len(self.asked))
        program = Program(
            matrix=self._lp_matrix(self.rows),
            row_lower=np.zeros(np.count_nonzero(self.rows)),
            row_upper=np.where(self.equal[self.rows], 0, np.inf),
            lower=np.append(np.where(face.free & face.columns, -np.inf, 0), 0 * shares),
            upper=np.append(np.where(face.columns, np.inf, 0), shares),
            cost=np.append(np.zeros(len(face.columns)), -shares),
        )
        options = _HIGHS if self.solver == "highs" else {}
        if self.algorithm == "first-order":
            if face.columns[self.cone.scale] and not face.free[self.cone.scale]:
                program.lower[self.cone.scale] = _LEAST_SCALE
            options = options | {"pdlp_iteration_limit": int(program.matrix.nnz // _NONZEROS_AN_ITERATION)}
        return open_lp(program, self.solver, Settings(options=options), algorithm=self.algorithm)

    def _guesses(self, point: Floats, multipliers: Floats) -> tuple[Guess, Guess]:
        """Of a value and its complement, such as a column and its reduced cost, the smaller is noise."""
        matrix, face = self.cone.matrix, self.face
        slacks: Any = np.bincount(matrix.rows, self.values * point[matrix.columns], len(multipliers))
        costs: Any = -np.bincount(matrix.columns, self.values * multipliers[matrix.rows], len(point))
        primal = Guess(
            _denoised(point, costs, face.free),
            self.rows & (self.equal | (slacks <= np.maximum(multipliers, _ZERO))),
        )
        dual = Guess(
            _denoised(multipliers, slacks, self.equal) / self.row_sizes,
            face.columns & (face.free | (costs <= np.maximum(point, _ZERO))),
        )
        return primal, dual


def _denoised(values: Floats, complements: Floats, free: Mask) -> Floats:
    return np.where(
        np.where(free, np.abs(values) > _ZERO, values > np.maximum(complements, _ZERO)), values, 0
    )
