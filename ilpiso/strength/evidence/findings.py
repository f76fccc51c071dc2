"""What became of the claims in one file."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ilpiso.methods.protocols import Formulation
from ilpiso.support.deadline import Deadline

#: Fields that describe a run, and say nothing of the instance.
_MEASUREMENTS = ("seconds", "statistics", "message", "proof")


@dataclass(frozen=True)
class Verdict:
    """True if all that was checked holds. `message` says what that proves, or the first fault.

    `unchecked` names each claim that was neither confirmed nor refuted, and says why.
    """

    valid: bool
    message: str
    unchecked: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True)
class Means:
    """What the caller lends to a check. `deadline` limits the search behind a claim that has no evidence."""

    formulations: list[str | Formulation]
    size_limit: float | None
    deadline: Deadline


@dataclass
class Findings:
    """Each claim is under its name in `checks`, or in `unchecked` with the reason."""

    checks: dict[str, Verdict] = field(default_factory=dict)
    unchecked: dict[str, str] = field(default_factory=dict)
    ignored: set[str] = field(default_factory=set)

    @property
    def valid(self) -> bool:
        return all(self.checks.values())

    def holds(self, name: str, message: str) -> None:
        self.checks[name] = Verdict(True, message)

    def fails(self, name: str, message: str) -> None:
        self.checks[name] = Verdict(False, message)

    def include(self, prefix: str, part: Findings) -> None:
        self.checks |= {f"{prefix}{name}": verdict for name, verdict in part.checks.items()}
        self.unchecked |= {f"{prefix}{name}": reason for name, reason in part.unchecked.items()}
        self.ignored |= part.ignored

    def note_the_rest(self, record: Mapping[Any, Any], judged: Collection[str], prefix: str = "") -> None:
        """Account for the fields of `record` that nothing has looked at."""
        for key in record:
            if key in _MEASUREMENTS:
                self.ignored.add(key)
            elif key not in judged:
                self.unchecked[f"{prefix}{key}"] = "verify does not know this field"

    def verdict(self) -> Verdict:
        """All in one. A lone claim goes without its name."""
        shown = [item for item in self.checks.items() if not item[1]][:1] or list(self.checks.items())
        lines = [f"{name}: " * (len(self.checks) > 1) + verdict.message for name, verdict in shown]
        unchecked = tuple(f"{name}: {reason}" for name, reason in self.unchecked.items())
        return Verdict(self.valid, "\n".join(lines), unchecked)
