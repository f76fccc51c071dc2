"""HiGHS, through highspy. It reports faults by return value, so every return is checked."""

from __future__ import annotations

import math
import threading
from collections.abc import Mapping
from functools import cache
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ilpiso.ilp.program import Program, is_bounded, spread
from ilpiso.ilp.solvers.base import History, Outcome, Separator, Settings, Solution, interruptible
from ilpiso.support.errors import InputError, SolverError
from ilpiso.support.names import unknown_name

SEPARATES = False

#: Few cuts or heuristics and no strong branching: the relaxations are too weak to repay them.
FAST: dict[str, Any] = {
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_pool_age_limit": 0,
    "mip_lp_age_limit": 0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}

_OUTCOMES: dict[str, Outcome] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "limit",
    "kIterationLimit": "limit",
    "kSolutionLimit": "limit",
    "kObjectiveTarget": "limit",
    "kObjectiveBound": "limit",
}
_ALGORITHMS: dict[str, dict[str, Any]] = {
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "ipm": {"solver": "ipm", "run_crossover": "on"},
    "ipm-no-crossover": {"solver": "ipm", "run_crossover": "off"},
    "first-order": {"solver": "hipdlp", "kkt_tolerance": 1e-8},
}


def check(variant: str, settings: Settings) -> None:
    _configured(settings, {})


def solve_mip(
    program: Program, variant: str, settings: Settings, time_limit: float | None, separator: Separator | None
) -> Solution:
    ours = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0} | (_fast() if settings.fast else {})
    highs, history = (
        _configured(settings, ours | ({"presolve": "off"} if settings.careful else {})),
        History(),
    )
    _load(highs, program, program.integer_mask)
    if (start := settings.start) is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    limits = [limit for limit in (time_limit, settings.options.get("time_limit")) if limit is not None]
    status, raw = _run(highs, min(map(float, limits), default=None), history if program.cost.any() else None)
    if status == "infeasible" and program.cost.any() and "objective_bound" in settings.options:
        status = "limit"  # There may be points beyond the caller's cutoff.
    info = highs.getInfo()
    value = info.objective_function_value if status == "optimal" else -math.inf  # If no search ran.
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return Solution(
        status=status,
        raw_status=raw,
        primal=np.array(highs.getSolution().col_value) if found else None,
        bound=info.mip_dual_bound if info.mip_node_count >= 0 else value,
        nodes=max(0, info.mip_node_count),
        history=history,
    )


class HighsLp:
    def __init__(self, program: Program, settings: Settings, algorithm: str) -> None:
        self._highs = _configured(settings, _ALGORITHMS[algorithm])
        _load(self._highs, program, np.zeros(len(program.cost), dtype=bool))

    def solve(self, time_limit: float | None = None) -> Solution:
        status, raw = _run(self._highs, time_limit)
        if status != "optimal":
            return Solution(status=status, raw_status=raw)
        point, value = self._highs.getSolution(), self._highs.getObjectiveValue()
        primal, dual = np.array(point.col_value), np.array(point.row_dual)
        return Solution(status=status, raw_status=raw, primal=primal, dual=dual, bound=value)

    def add_rows(self, matrix: sparse.csr_array, lower: ArrayLike, upper: ArrayLike) -> None:
        rows = sparse.csr_array(matrix)
        count = rows.shape[0]
        sides = spread(lower, count).copy(), spread(upper, count).copy()
        _checked(
            self._highs.addRows(count, *sides, rows.nnz, rows.indptr, rows.indices, rows.data), "add rows"
        )

    def set_cost(self, cost: ArrayLike) -> None:
        count = self._highs.getNumCol()
        columns = np.arange(count, dtype=np.int32)
        _checked(self._highs.changeColsCost(count, columns, spread(cost, count).copy()), "change costs")


open_lp = HighsLp


@cache
def _fast() -> dict[str, Any]:
    """Those of `FAST` that this release of HiGHS has."""
    highs = _configured(Settings(), {})
    return {name: FAST[name] for name in FAST if highs.getOptionValue(name)[0] == highspy.HighsStatus.kOk}


def _configured(settings: Settings, ours: Mapping[str, Any]) -> highspy.Highs:
    highs = highspy.Highs()
    common = {"output_flag": False, "threads": int(settings.threads), "random_seed": settings.small_seed}
    for name, value in {**common, **ours, **settings.options}.items():
        _set_option(highs, name, value)
    return highs


def _set_option(highs: highspy.Highs, name: str, value: Any) -> None:
    status, current = highs.getOptionValue(str(name))
    if status == highspy.HighsStatus.kError:
        raise unknown_name("HiGHS option", name, [n for n in dir(highs.getOptions()) if n[0] != "_"])
    if isinstance(current, float) and type(value) is int:
        value = float(value)
    plain = isinstance(value, bool | int | float | str)
    if not plain or highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
        raise InputError(f"HiGHS does not take {value!r} for {name}, whose default is {current!r}")


def _load(highs: highspy.Highs, program: Program, integer: np.ndarray) -> None:
    matrix = program.matrix
    sizes = (matrix.shape[1], matrix.shape[0], matrix.nnz)
    form = (int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
    vectors = (program.cost, program.lower, program.upper, program.row_lower, program.row_upper)
    floats = [np.ascontiguousarray(vector, dtype=np.float64) for vector in vectors]
    entries = (
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data.astype(np.float64),
    )
    arguments: list[Any] = [*sizes, *form, *floats, *entries, integer.astype(np.int32)]
    _checked(highs.passModel(*arguments), "load the model")


def _run(
    highs: highspy.Highs, time_limit: float | None, history: History | None = None
) -> tuple[Outcome, str]:
    if time_limit is not None or highs.getRunTime() > 0:
        # HiGHS measures its limit over all the runs of one object.
        _set_option(
            highs, "time_limit", highs.getRunTime() + (math.inf if time_limit is None else time_limit)
        )
    stop = threading.Event()
    hooks = (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt)
    for hook in hooks:
        hook.clear()
        hook.subscribe(lambda event: event.interrupt(stop.is_set()))
    if history is not None:
        for hook in (highs.cbMipInterrupt, highs.cbMipImprovingSolution):
            hook.subscribe(
                lambda event: history.note(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
            )

    def run() -> highspy.HighsStatus:
        # The pool of workers belongs to the calling thread, so a new thread may ask for another size.
        try:
            return highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)

    returned = interruptible(run, stop.set)
    status = highs.getModelStatus()
    raw = highs.modelStatusToString(status)
    if status.name == "kMemoryLimit":
        raise MemoryError("HiGHS ran out of memory")
    if status.name == "kUnboundedOrInfeasible":
        lp = highs.getLp()
        if is_bounded(lp.col_cost_, lp.col_lower_, lp.col_upper_):
            return "infeasible", raw
    if returned == highspy.HighsStatus.kError or status.name not in _OUTCOMES:
        raise SolverError(f"HiGHS ended with the status {raw!r}")
    return _OUTCOMES[status.name], raw


def _checked(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS failed to {action}")
