"""The ILP methods: a formulation, the options' changes to its model, and a solver."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ilpiso.errors import InputError, TimeLimitError
from ilpiso.graphs import Instance, Result
from ilpiso.graphs.plugins import load_function
from ilpiso.ilp import Model, size_limit
from ilpiso.ilp.search import Search
from ilpiso.ilp.solvers import Deadline, Settings, check_solver
from ilpiso.methods.lookup import built_in, find_formulation
from ilpiso.methods.options import Options
from ilpiso.methods.presolve import presolved

if TYPE_CHECKING:
    from ilpiso.methods.lookup import Formulation


def solve(instance: Instance, method: str | Formulation, **keywords: Any) -> Result:
    run = _Run(instance, method, "solve", **keywords)
    try:
        return run.search().solve()
    except TimeLimitError:
        return Result(status="unknown", seconds=run.deadline.elapsed)


def count(instance: Instance, method: str | Formulation, **keywords: Any) -> Result:
    run, found, first = _Run(instance, method, "count", **keywords), 0, None
    try:
        search = run.search()
    except TimeLimitError:
        return Result(status="unknown", seconds=run.deadline.elapsed)
    try:
        for mapping in search.mappings():
            found, first = found + 1, mapping if first is None else first
    except TimeLimitError:
        return search.result(status="sat" if found else "unknown", mapping=first)
    total = found if run.options.distinct else found * run.automorphisms
    return search.result(status="sat" if found else "unsat", mapping=first, count=total)


def mappings(instance: Instance, method: str | Formulation, **keywords: Any) -> Iterator[dict[Any, Any]]:
    return _Run(instance, method, "list", **keywords).search().mappings()


def check(method: str | Formulation, solver: str, options: Mapping[str, Any], task: str) -> None:
    _formulation(method)
    check_solver(solver, Settings(options=Options.parse(method, options, task).solver_options))


def build_model(instance: Instance, method: str | Formulation, options: Mapping[str, Any]) -> Model:
    """The model that `solve` would give to a solver."""
    parsed = Options.parse(method, options, "solve")
    return _built(instance, _formulation(method), parsed, Deadline(None))[0]


class _Run:
    """Checks everything and loads the solver, then starts the clock."""

    def __init__(
        self,
        instance: Instance,
        method: str | Formulation,
        task: str,
        *,
        solver: str,
        time_limit: float | None,
        threads: int,
        seed: int,
        **given: Any,
    ) -> None:
        self._instance, self._formulation, self._task, self._solver = (
            instance,
            _formulation(method),
            task,
            solver,
        )
        self.options = options = Options.parse(method, given, task)
        self._settings = Settings(
            threads=threads, seed=seed, options=options.solver_options, fast=options.fast_solver
        )
        check_solver(solver, self._settings)
        self.automorphisms = 1
        self.deadline = Deadline(time_limit)

    def search(self) -> Search:
        model, self.automorphisms, statistics = _built(
            self._instance, self._formulation, self.options, self.deadline
        )
        if self._task == "count":
            model.objective = None  # The order in which mappings come does not matter.
        search = Search(model, self._solver, self._settings, self.deadline)
        search.statistics |= statistics
        if self.options.root_bound:
            search.record_root_bound()
        return search


def _formulation(method: str | Formulation) -> Formulation:
    return find_formulation("fc" if method == "tuned" else method)


def _built(
    instance: Instance, formulation: Formulation, options: Options, deadline: Deadline
) -> tuple[Model, int, dict[str, Any]]:
    """The model, the number of mappings that each of its solutions stands for, and statistics."""
    rows, reduced, statistics = built_in(), instance, {}
    if options.presolve or options.probing:
        reduced = presolved(instance, deadline, probing=options.probing)
        statistics["presolve_seconds"] = deadline.elapsed
    with size_limit(options.size_limit):
        model = formulation(reduced)
        if model.instance.fingerprint != reduced.fingerprint and not _narrows(model.instance, reduced):
            raise InputError("the formulation returned the model of another instance")
        for name in ("supplemental", "cliques"):
            if getattr(options, name) and name not in model.families:
                getattr(rows, name)(model)
        if options.cuts and "subsets" not in model.lazy:
            rows.subsets(model)
        if options.complement:
            rows.complement(model)
        if options.continuous_y:
            rows.continuous_y(model)
        if (costs := options.costs_for(instance)) is not None:
            rows.add_costs(model, costs)
        if options.constraints is not None:
            _constrain(model, options)
        return model, _break_symmetry(model, instance, options.symmetry_mode), statistics


def _narrows(built: Instance, asked: Instance) -> bool:
    """Whether `built` is `asked` with smaller starting domains, as after a formulation's own filtering."""
    same = built.pattern is asked.pattern and built.target is asked.target and built.induced == asked.induced
    return same and not (built.candidates() & ~asked.candidates()).any()


def _constrain(model: Model, options: Options) -> None:
    returned = load_function(options.constraints)(model)  # type: ignore[arg-type]
    if not (
        returned is None or returned is model or any(returned is rows for rows in model.families.values())
    ):
        model.add_constraints("side", returned)


def _break_symmetry(model: Model, instance: Instance, mode: str) -> int:
    if mode == "none":
        return 1
    if model.objective is not None:
        raise InputError("symmetry rows could cut off the optimum of the formulation's objective")
    from ilpiso.cp.symmetry import ordering_constraints

    pairs, order = ordering_constraints(instance, complete=mode == "pattern")
    built_in().orderings(model, pairs)
    return order
