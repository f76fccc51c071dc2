"""One adapter a file, found by name and imported on first use.

An adapter has `check(variant, settings)` and `solve_mip(program, variant, settings, time_limit,
separator)`, and says in `SEPARATES` whether it calls the separator. One that solves LPs has `open_lp`,
and one that takes only bounded integer columns sets `DISCRETE`.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ilpiso.ilp.program import Program
from ilpiso.ilp.solvers.base import Lp, Separator, Settings, Solution
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name

__all__ = ["Lp", "Settings", "Solution", "check_solver", "is_discrete", "open_lp", "separates", "solve_mip"]

ALGORITHMS = ("dual", "primal", "ipm", "ipm-no-crossover", "first-order")


def check_solver(solver: str, settings: Settings) -> None:
    """Raise InputError unless the solver is at hand and takes the raw options."""
    adapter, variant = _adapter(solver)
    adapter.check(variant, settings)


def separates(solver: str) -> bool:
    """Whether the solver calls a separator during its search."""
    return bool(_adapter(solver)[0].SEPARATES)


def is_discrete(solver: str) -> bool:
    """Whether the solver takes only integer columns with finite bounds."""
    return getattr(_adapter(solver)[0], "DISCRETE", False)


def solve_mip(
    program: Program,
    solver: str,
    settings: Settings,
    time_limit: float | None = None,
    separator: Separator | None = None,
) -> Solution:
    """Solve to optimality, with no gap allowed."""
    adapter, variant = _adapter(solver)
    if program.has_impossible_row():
        return Solution(status="infeasible", raw_status="an empty row fails", nodes=0)
    if not len(program.cost):
        return Solution(status="optimal", raw_status="no columns", primal=np.zeros(0), bound=0, nodes=0)
    if time_limit == 0:
        return Solution(status="limit", raw_status="no time left", nodes=0)
    return adapter.solve_mip(program, variant, settings, time_limit, separator)


def open_lp(
    program: Program, solver: str = "highs", settings: Settings | None = None, *, algorithm: str = "dual"
) -> Lp:
    """Load the relaxation of `program`, to be solved by one of `ALGORITHMS`.

    SCIP's LP solver has only the simplex method, and uses the dual one in place of the others.
    """
    adapter, _ = _adapter(solver)
    if not hasattr(adapter, "open_lp"):
        reason = "CP-SAT solves no LP" if is_discrete(solver) else "PuLP can report a timeout as optimal"
        raise InputError(f"relaxations need the solver highs or scip: {reason}")
    if algorithm not in ALGORITHMS:
        raise InputError(f"the algorithm must be one of {', '.join(ALGORITHMS)}, not {algorithm!r}")
    if not len(program.cost):
        return _LpWithoutColumns(program)
    return adapter.open_lp(program, settings or Settings(), algorithm)


def _adapter(solver: str) -> tuple[ModuleType, str]:
    name, _, variant = str(solver).partition(":")
    if solver not in ("highs", "scip", "cpsat") and not (name == "pulp" and variant):
        raise unknown_name("solver", solver, ["highs", "scip", "cpsat", "pulp:NAME"])
    return import_module(f"{__name__}.{name}"), variant


class _LpWithoutColumns:
    """HiGHS calls such a program empty even when a row reads 0 = 1."""

    def __init__(self, program: Program) -> None:
        self._program = program

    def solve(self, time_limit: float | None = None) -> Solution:
        if self._program.has_impossible_row():
            return Solution(status="infeasible", raw_status="an empty row fails")
        dual = np.zeros(len(self._program.row_lower))
        return Solution(status="optimal", raw_status="no columns", primal=np.zeros(0), dual=dual, bound=0)

    def add_rows(self, matrix: sparse.csr_array, lower: ArrayLike, upper: ArrayLike) -> None:
        self._program = self._program.with_rows(matrix, lower, upper)

    def set_cost(self, cost: ArrayLike) -> None:
        """There is no column to change."""
