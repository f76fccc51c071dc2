"""Find stored answers that cannot all be right."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from ilpiso.store.proofs import FAILED
from ilpiso.store.questions import problem, question

if TYPE_CHECKING:
    import pandas as pd

KNOWN = "the known answer"
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Disagreement:
    """`kind` is mapping, proof, status, count, objective or domains, and `detail` says who claims what."""

    instance: str
    kind: str
    detail: str


class _Claim(NamedTuple):
    """The value of an answer, and a bound with what rounding may add to it. NaN is no claim."""

    who: str
    objective: float
    bound: float
    slack: float


def disagreements(frame: pd.DataFrame) -> list[Disagreement]:
    """Where the runs of `load_runs` contradict each other, a known answer or the definition."""
    checks = {
        "mapping": _non_mappings,
        "proof": _failed_proofs,
        "status": _statuses,
        "count": _counts,
        "objective": _objectives,
        "domains": _domains,
    }
    # A named tuple's own `count` method hides a field of that name from type checkers.
    rows = frame.rename(columns={"count": "total"}).itertuples(index=False)
    return [
        Disagreement(runs[0].instance, kind, detail)
        for runs in _grouped(rows, lambda run: (run.instance, problem(run)))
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


def _non_mappings(runs: list[Any]) -> Iterator[str]:
    return _wrong_answers(run for run in runs if getattr(run, "proof", None) != FAILED)


def _failed_proofs(runs: list[Any]) -> Iterator[str]:
    return _wrong_answers(run for run in runs if getattr(run, "proof", None) == FAILED)


def _wrong_answers(runs: Iterable[Any]) -> Iterator[str]:
    wrong = {run.method: run.cause for run in runs if run.outcome == "wrong"}
    return (f"a wrong answer by {method}: {cause}" for method, cause in wrong.items())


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
        whole = [(KNOWN, known), *((run.method, run.total) for run in group if not _met_its_limit(run))]
        yield from _conflict(whole)
        for run, (who, total) in product(filter(_met_its_limit, group), whole):
            if total is not None and total < run.total:
                yield f"{total} by {who}; at least {run.total} by {run.method}"
                break


def _met_its_limit(run: Any) -> bool:
    return bool(run.task == "list" and run.total == run.options.get("limit"))


def _objectives(runs: list[Any]) -> Iterator[str]:
    """No answer may be better than a bound allows."""
    costed = [run for run in runs if run.objective == run.objective or run.bound == run.bound]
    for group in _grouped(costed, question):
        first = group[0]
        sign, value, beyond = (-1, "size", "lower") if first.task == "common" else (1, "cost", "higher")
        claims = [
            _Claim(
                KNOWN, first.expected_objective, first.expected_bound, _ROUNDING * abs(first.expected_bound)
            )
        ]
        claims += [_Claim(run.method, run.objective, run.bound, _slack(run)) for run in group]
        for found in claims:
            if passed := [each for each in claims if sign * (each.bound - found.objective) > each.slack]:
                bounds = ", ".join(dict.fromkeys(f"{each.bound:.12g} by {each.who}" for each in passed))
                yield f"{value} {found.objective:.12g} by {found.who}; a {beyond} bound, {bounds}"
                break


def _slack(run: Any) -> float:
    """Runs with no origin are of the first release, which stored a solver's own bound."""
    return float(_ROUNDING * abs(run.bound) if run.origin else 1e-5 * max(1.0, abs(run.bound)))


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
