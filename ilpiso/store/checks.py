"""Find stored answers that cannot all be right."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

KNOWN = "the known answer"
_COST_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Disagreement:
    """`kind` is status, count, objective or domains, and `detail` says in a sentence who claims what."""

    instance: str
    kind: str
    detail: str


def disagreements(frame: pd.DataFrame) -> list[Disagreement]:
    """Where the runs of `load_runs` contradict each other or a known answer."""
    checks = {"status": _statuses, "count": _counts, "objective": _objectives, "domains": _domains}
    # A named tuple's own `count` method hides a field of that name from type checkers.
    rows = frame.rename(columns={"count": "total"}).itertuples(index=False)
    return [
        Disagreement(runs[0].instance, kind, detail)
        for runs in _grouped(rows, lambda run: (run.instance, _side_constraints(run)))
        for kind, check in checks.items()
        for detail in check(runs)
    ]


def _side_constraints(run: Any) -> str | None:
    """Runs under other side constraints answer another question, to which no known answer applies."""
    return run.options.get("constraints")


def _grouped(runs: Iterable[Any], key: Callable[[Any], Hashable]) -> Iterable[list[Any]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return groups.values()


def _conflict(claims: Iterable[tuple[str, Any]]) -> Iterator[str]:
    """One sentence if the claimants name different values. None is no claim."""
    claimants: dict[Any, dict[str, None]] = defaultdict(dict)
    for who, value in claims:
        if value is not None:
            claimants[value][who] = None
    if len(claimants) > 1:
        yield "; ".join(
            f"{value if isinstance(value, str) else Decimal(value)} by {', '.join(names)}"
            for value, names in claimants.items()
        )


def _who(run: Any) -> str:
    return f"the filter {run.method}" if run.task == "filter" else str(run.method)


def _statuses(runs: list[Any]) -> Iterator[str]:
    claims = [(_who(run), run.status) for run in runs if run.status != "unknown"]
    return _conflict([(KNOWN, None if _side_constraints(runs[0]) else runs[0].expected), *claims])


def _counts(runs: list[Any]) -> Iterator[str]:
    """Counts of distinct copies are compared with each other, and not with counts of mappings."""
    counted = [run for run in runs if run.total is not None]
    for group in _grouped(counted, lambda run: bool(run.options.get("distinct"))):
        known = (
            None
            if group[0].options.get("distinct") or _side_constraints(runs[0])
            else group[0].expected_count
        )
        yield from _conflict([(KNOWN, known), *((run.method, run.total) for run in group)])


def _objectives(runs: list[Any]) -> Iterator[str]:
    """Under the same costs, no lower bound may pass the cost of a mapping. NaN compares as false."""
    costed = [run for run in runs if run.objective == run.objective or run.bound == run.bound]
    for group in _grouped(costed, _cost_source):
        for found in group:
            slack = _COST_TOLERANCE * max(1.0, abs(found.objective))
            if above := [run.method for run in group if run.bound > found.objective + slack]:
                yield f"cost {found.objective:g} by {found.method}; a higher bound by {', '.join(above)}"
                break


def _cost_source(run: Any) -> str:
    """Costs come from the options, or else from the formulation itself."""
    return str(run.options.get("costs") or run.name)


def _domains(runs: list[Any]) -> Iterator[str]:
    """A filter keeps whatever `exact` keeps, and gives the same domains on every solver."""
    filtered = [run for run in runs if run.domains is not None]
    for exact in [run for run in filtered if run.name == "exact"][:1]:
        used = int(exact.domains, 16)
        if unsound := [run.method for run in filtered if used & ~int(run.domains, 16)]:
            yield f"a pair that some mapping uses is removed by {', '.join(unsound)}"
    for group in _grouped(filtered, lambda run: (run.name or run.method, repr(run.options))):
        if len({run.domains for run in group}) > 1:
            yield f"different domains by {', '.join(run.method for run in group)}"
