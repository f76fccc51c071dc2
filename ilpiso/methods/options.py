"""The options of the ILP methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, cast

from ilpiso.graphs import Instance
from ilpiso.ilp import Costs, Model, size_limit
from ilpiso.methods.cost_sources import CostSource, cost_function
from ilpiso.methods.protocols import MappingTask, Task
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name
from ilpiso.support.plugins import load_function

SYMMETRY_MODES = ("none", "generators", "pattern")
_EXACT_ONLY = (
    "presolve",
    "invariants",
    "probing",
    "dive",
    "repair",
    "supplemental",
    "complement",
    "cliques",
    "cuts",
    "symmetry",
    "distinct",
    "costs",
)

#: `tuned` is FC with these options, each of which the caller may override.
TUNED: dict[str, Any] = dict.fromkeys(
    ("presolve", "invariants", "probing", "complement", "dive", "repair", "fast_solver"), True
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """Everything is off by default, which leaves a formulation as it is published."""

    presolve: bool = False
    invariants: bool = False
    probing: bool = False
    supplemental: bool = False
    complement: bool = False
    cliques: bool = False
    cuts: bool = False
    continuous_y: bool = False
    dive: bool = False
    repair: bool = False
    fast_solver: bool = False
    symmetry: str | None = None
    distinct: bool = False
    costs: CostSource | None = None
    constraints: Callable[[Model], object] | str | None = None
    root_bound: bool = False
    size_limit: float | None = None
    solver_options: Mapping[str, Any] = field(default_factory=dict)
    warm_start: bool = False
    reduce_domains: bool = False

    @classmethod
    def parse(
        cls, method: object, given: Mapping[str, Any], task: Task = "solve", own: Sequence[str] = ()
    ) -> Options:
        """An option given as None keeps its default. Those named in `own` are the formulation's."""
        defaults = {option.name: option.default for option in fields(cls)}
        for name, value in given.items():
            if name not in defaults and name not in own:
                raise unknown_name("option of an ILP method", name, [*own, *defaults])
            if isinstance(defaults.get(name), bool) and not isinstance(value, bool | None):
                raise InputError(f"the option {name} is true or false, not {value!r}")
        chosen = {name: value for name, value in given.items() if value is not None and name not in own}
        tuned = TUNED | {"invariants": chosen.get("presolve", True)}  # Which would presolve anyway.
        options = cls(**(tuned if method == "tuned" else {}) | chosen)
        if task in ("distance", "common"):
            options.check_tolerant()
        options._check_symmetry(task)
        options._check_head_start(task)
        with size_limit(options.size_limit):  # Which checks the number.
            if options.constraints is not None:
                load_function(options.constraints)
            if options.costs is not None:
                cost_function(options.costs)
        return options

    @property
    def symmetry_mode(self) -> str:
        return "pattern" if self.distinct else self.symmetry or "none"

    def costs_for(self, instance: Instance) -> Costs | None:
        return None if self.costs is None else cost_function(self.costs)(instance)

    def check_tolerant(self) -> None:
        for name in _EXACT_ONLY:
            if getattr(self, name) not in (None, False, "none"):
                raise InputError(
                    f"the option {name} is for exact matching, and not for a tolerant formulation"
                )

    def _check_head_start(self, task: Task) -> None:
        has_costs = task in ("distance", "common") or (task == "solve" and self.costs is not None)
        if (self.warm_start or self.reduce_domains) and not has_costs:
            raise InputError("warm_start and reduce_domains serve only to find one cheapest mapping")
        if self.reduce_domains and self.constraints is not None:
            raise InputError("reduce_domains could cut off the answer under side constraints")

    def _check_symmetry(self, task: Task) -> None:
        if self.symmetry not in (None, *SYMMETRY_MODES):
            raise unknown_name("symmetry mode of an ILP method", self.symmetry, SYMMETRY_MODES)
        if self.symmetry_mode == "none":
            return
        from ilpiso.cp.symmetry import check_mode

        check_mode(None if self.symmetry == "none" else self.symmetry, cast(MappingTask, task), self.distinct)
        if self.costs is not None or self.constraints is not None:
            raise InputError("symmetry rows could cut off the answer under costs or side constraints")
        if task == "list" and not self.distinct:
            raise InputError("symmetry rows hide mappings: leave them out, or list copies with distinct=True")


#: An option of one of these names is ilpiso's, even if a formulation has a parameter so named.
RESERVED = (
    *(option.name for option in fields(Options)),
    "solver",
    "time_limit",
    "threads",
    "seed",
    "proof",
    "proof_limit",
)
