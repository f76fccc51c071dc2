"""What a worker is sent: one method and one instance, whole, so that it needs none of our files."""

from __future__ import annotations

import copy
import pickle
import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ilpiso.graphs import Instance

if TYPE_CHECKING:
    from ilpiso.campaign.external.program import Program

Task = Literal["solve", "count", "filter"]
OUTCOMES = ("sat", "unsat", "filtered", "timeout", "memout", "crash", "unsupported")

#: The fields of a stored run that come from running it.
Answer = dict[str, Any]

FILE_FUNCTION = re.compile(r"(?P<file>.+\.py):(?P<function>\w+)", re.IGNORECASE)
MIB = 2**20


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to run an instance. `code` holds the text of each file that a `file.py:function` names."""

    task: Task
    name: str
    solver: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    seed: int = 0
    time_limit: float
    memory_limit: int
    code: dict[str, bytes] = field(default_factory=dict)
    binary: str | None = None
    program: Program | None = None


class Job(NamedTuple):
    key: str
    method: Method
    instance: bytes


def pack(instance: Instance) -> bytes:
    """Pickle the instance without what its graphs have cached, so that each method does its own work."""
    bare = copy.copy(instance)
    bare.pattern, bare.target = replace(instance.pattern), replace(instance.target)
    return pickle.dumps(bare, protocol=5)


def failure(outcome: str, seconds: float, log: str = "") -> Answer:
    return {"status": "unknown", "outcome": outcome, "seconds": round(seconds, 6), "log": log}
