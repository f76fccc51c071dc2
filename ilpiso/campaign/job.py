"""What a worker is sent: one method and one instance, whole, so that it needs none of our files."""

from __future__ import annotations

import copy
import pickle
import re
import signal
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ilpiso.graphs import Instance
from ilpiso.store.proofs import UNCHECKED
from ilpiso.support.errors import IlpisoError

if TYPE_CHECKING:
    from ilpiso.campaign.program import Program

Task = Literal["solve", "count", "list", "distance", "common", "filter", "check"]
OUTCOMES = ("sat", "unsat", "filtered", "timeout", "memout", "crash", "wrong", "unsupported")

#: The fields of a stored run that come from running it.
Answer = dict[str, Any]

FILE_FUNCTION = re.compile(r"(?P<file>.+\.py):(?P<function>(shaved-)?\w+)", re.IGNORECASE)
MIB = 2**20


class UnsupportedError(IlpisoError):
    """The solver cannot take this instance or task, or would answer it wrongly."""


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to run an instance."""

    task: Task
    name: str
    solver: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    #: The options that are keyword parameters of the formulation itself.
    arguments: tuple[str, ...] = ()
    seed: int = 0
    time_limit: float
    memory_limit: int
    #: For each file of the researcher's, its text and that of the modules that it imports, by path.
    code: dict[str, dict[str, bytes]] = field(default_factory=dict)
    binary: str | None = None
    program: Program | None = None
    #: The most bytes of text in a proof. None if no proof is asked for.
    proof_limit: int | None = None
    #: What the task `check` calls, with `name` and `options`.
    checker: Callable[[str, dict[str, Any]], tuple[bool | None, str]] | None = None


class Job(NamedTuple):
    key: str
    method: Method
    instance: bytes


class Settled(NamedTuple):
    """An answer that stands even if its proof, or the check of that, is not done within `seconds`."""

    answer: Answer
    seconds: float


def pack(instance: Instance) -> bytes:
    """Pickle the instance without what its graphs have cached, so that each method does its own work."""
    bare = copy.copy(instance)
    bare.pattern, bare.target = replace(instance.pattern), replace(instance.target)
    return pickle.dumps(bare, protocol=5)


def failure(outcome: str, seconds: float, log: str = "", cause: str = "") -> Answer:
    """`cause` says in one line what `log` says at length."""
    return {"status": "unknown", "outcome": outcome, "seconds": round(seconds, 6), "cause": cause, "log": log}


def unproved(settled: Answer, how: str) -> Answer:
    """A settled answer whose proof got no further. `how` is such as "ran out of memory"."""
    step = "the check" if settled["proof"] == UNCHECKED else "writing the proof"
    return settled | {"proof_cause": f"{step} {how}"}


def is_out_of_memory(error: BaseException) -> bool:
    return any(isinstance(cause, MemoryError) for cause in (error, error.__cause__, error.__context__))


def describe_exit(code: int) -> str:
    return f"exited with status {code}" if code >= 0 else f"died of signal {-code}, {signal.strsignal(-code)}"
