"""What a method answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ilpiso.support.display import html_table

Status = Literal["sat", "unsat", "unknown"]


class Edit(NamedTuple):
    """One operation. `first` and `second` name a vertex, or an edge by its two ends, in either graph."""

    operation: Literal["substitute", "delete", "insert"]
    part: Literal["vertex", "edge"]
    first: Any
    second: Any
    cost: float

    def __str__(self) -> str:
        sides = (side for side in (self.first, self.second) if side is not None)
        names = (str(side) if self.part == "vertex" else " - ".join(map(str, side)) for side in sides)
        return f"{self.operation} {self.part} {' by '.join(names)}, at {self.cost:.15g}"


@dataclass(frozen=True)
class ProofFile:
    """A proof that was asked for. True if it was written; if not, `path` is None and `missing` says why.

    `size` counts the bytes of its text before any compression. `seconds` is the time to find and write it.
    """

    path: str | None
    size: int
    seconds: float
    missing: str | None = None

    def __bool__(self) -> bool:
        return self.path is not None


@dataclass(frozen=True, kw_only=True)
class Result:
    """An answer. A limit gives `unknown`, never `unsat`.

    `mapping` has been verified and uses the caller's vertex names. `count` is the exact number of
    mappings, or None if none was asked for or a limit came first. With an objective, `objective` is
    the value of `mapping` and `bound` the best proven lower bound. `seconds` is wall time, model
    building included. `statistics` holds the method's own figures, such as `nodes`.
    `variables` has the values that are not 0 of a model's other blocks, by block and subscripts.
    `proof` says what became of a proof that was asked for, whose time is not in `seconds`.

    In error-tolerant matching, `mapping` may leave vertices out, and `edits` turn the first graph into the
    second. If the objective is `maximized`, `bound` is an upper bound.
    """

    status: Status
    mapping: dict[Any, Any] | None = None
    count: int | None = None
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    statistics: dict[str, Any] = field(default_factory=dict)
    variables: dict[str, dict[Any, float]] = field(default_factory=dict, repr=False)
    edits: Sequence[Edit] = field(default=(), repr=False)
    maximized: bool = field(default=False, repr=False)
    proof: ProofFile | None = field(default=None, repr=False)

    @property
    def gap(self) -> float | None:
        """|objective - bound| / |objective|, which is 0 once the mapping is proved optimal."""
        if self.objective is None or self.bound is None:
            return None
        distance = self.bound - self.objective if self.maximized else self.objective - self.bound
        if distance <= 0:
            return 0.0
        return distance / abs(self.objective) if self.objective else float("inf")

    def _repr_html_(self) -> str:
        names = ("status", "count", "objective", "bound", "gap", "seconds")
        figures = {name: getattr(self, name) for name in names} | self.statistics
        summary = html_table(("result", ""), (item for item in figures.items() if item[1] is not None))
        if not self.mapping:
            return summary
        return summary + html_table(("pattern vertex", "target vertex"), self.mapping.items())
