"""CP-SAT, from OR-Tools. It works in 64-bit integers, so every column is whole and bounded."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache
from importlib import import_module, metadata
from itertools import pairwise
from typing import Any

import numpy as np

from ilpiso.ilp.program import Floats, Program
from ilpiso.ilp.solvers.base import History, Outcome, Separator, Settings, Solution, interruptible
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import InputError, SolverError
from ilpiso.support.names import unknown_name

SEPARATES = False
DISCRETE = True

#: No LP, and little presolve: clause learning does the work.
FAST: dict[str, Any] = {
    "linearization_level": 0,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
}

_OUTCOMES: dict[str, Outcome] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "FEASIBLE": "limit",
    "UNKNOWN": "limit",
}
_ENDLESS = 2**62


def check(variant: str, settings: Settings) -> None:
    """CP-SAT judges the values of its parameters only when it solves."""
    solver = _configured(settings)
    if settings.options and solver.solve(_cp_model().CpModel()).name == "MODEL_INVALID":
        raise InputError(f"CP-SAT does not take these options: {solver.response_proto.solution_info}")


def solve_mip(
    program: Program, variant: str, settings: Settings, time_limit: float | None, separator: Separator | None
) -> Solution:
    deadline, solver, history = Deadline(time_limit), _configured(settings), History()
    if (program.lower > program.upper).any():
        return Solution(status="infeasible", raw_status="a column has no whole value", nodes=0)
    model = _loaded(program, settings.start, deadline)
    if deadline.passed:
        return Solution(status="limit", raw_status="no time left", nodes=0)
    if deadline.remaining is not None:
        solver.parameters.max_time_in_seconds = min(deadline.remaining, solver.parameters.max_time_in_seconds)
    progress = _progress(solver, history) if program.cost.any() else None
    raw = interruptible(lambda: solver.solve(model, progress), solver.stop_search).name
    response = solver.response_proto
    if raw not in _OUTCOMES:
        raise SolverError(f"CP-SAT ended with the status {raw}: {response.solution_info}")
    found = raw in ("OPTIMAL", "FEASIBLE")
    return Solution(
        status=_OUTCOMES[raw],
        raw_status=raw,
        primal=np.array(list(response.solution), dtype=np.float64) if found else None,
        bound=response.best_objective_bound if found else -math.inf,  # Before any point it may be a bare 0.
        nodes=response.num_branches,
        history=history,
    )


@cache
def _cp_model() -> Any:
    """OR-Tools and highspy each hold a HiGHS, and the second to load may fail. Let that be OR-Tools."""
    import_module("highspy")
    try:
        return import_module("ortools.sat.python.cp_model")
    except ModuleNotFoundError:
        raise InputError("the solver cpsat needs OR-Tools: pip install 'ilpiso[cpsat]'") from None
    except ImportError as error:
        raise InputError(
            f"OR-Tools does not load beside highspy {metadata.version('highspy')}, as each holds its own "
            f"HiGHS: install highspy 1.16.1, which is known to work ({error})"
        ) from None


def _configured(settings: Settings) -> Any:
    solver = _cp_model().CpSolver()
    ours = {
        "num_workers": int(settings.threads),
        "random_seed": settings.small_seed,
        "absolute_gap_limit": 0.0,
        "catch_sigint_signal": False,
    }
    ours |= (FAST if settings.fast else {}) | ({"cp_model_presolve": False} if settings.careful else {})
    _set_parameters(solver.parameters, {**ours, **settings.options})
    return solver


def _set_parameters(parameters: Any, values: Mapping[str, Any]) -> None:
    """A member of an enumeration is given by its name, and a repeated parameter as a list."""
    known = [name for name, member in vars(type(parameters)).items() if isinstance(member, property)]
    for name, value in values.items():
        if name not in known:
            raise unknown_name("CP-SAT parameter", name, known)
        default = getattr(parameters, name)
        try:
            if hasattr(default, "extend") and isinstance(value, list | tuple):
                default.extend(value)
            else:
                setattr(parameters, name, getattr(default, "__members__", {}).get(value, value))
        except (TypeError, AttributeError):
            raise InputError(
                f"CP-SAT does not take {value!r} for {name}, whose default is {default!r}"
            ) from None


def _loaded(program: Program, start: Floats | None, deadline: Deadline) -> Any:
    """The columns, the objective and, while there is time, the rows."""
    model, matrix = _cp_model().CpModel(), program.matrix
    if not program.integer_mask.all() or (matrix.data != matrix.data.round()).any():
        raise InputError("the solver cpsat takes only integer columns and whole coefficients")
    proto = model.proto
    for bounds in _intervals(program.lower, program.upper):
        proto.variables.add().domain.extend(bounds)
    if len(priced := np.flatnonzero(program.cost)):
        costs = program.cost[priced]
        whole = (costs == costs.round()).all()
        objective = proto.objective if whole else proto.floating_point_objective
        objective.vars.extend(priced.tolist())
        objective.coeffs.extend((costs.astype(np.int64) if whole else costs).tolist())
    if start is not None:
        proto.solution_hint.vars.extend(range(len(start)))
        proto.solution_hint.values.extend(start.astype(np.int64).tolist())
    values, sides = matrix.data.astype(np.int64), _intervals(program.row_lower, program.row_upper)
    for (first, last), interval in zip(pairwise(matrix.indptr.tolist()), sides, strict=True):
        if deadline.passed:
            break
        row = proto.constraints.add().linear
        row.vars.extend(matrix.indices[first:last].tolist())
        row.coeffs.extend(values[first:last].tolist())
        row.domain.extend(interval)
    return model


def _intervals(lower: Floats, upper: Floats) -> list[list[int]]:
    ends = np.column_stack([np.ceil(lower), np.floor(upper)])
    return np.clip(ends, -_ENDLESS, _ENDLESS).astype(np.int64).tolist()


def _progress(solver: Any, history: History) -> Any:
    """A callback for new points. It and the solver's own for new bounds both write to `history`."""
    solver.best_bound_callback = lambda bound: history.note(history[-1][1] if history else math.inf, bound)

    class Progress(_cp_model().CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            history.note(self.objective_value, self.best_objective_bound)

    return Progress()
