"""The quick check of a researcher's formulations, which precedes their runs."""

import pickle
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from ilpiso.campaign.identity import digest, meaning_digest, method_key
from ilpiso.campaign.job import Answer, Job, Method
from ilpiso.campaign.plan import Plan
from ilpiso.campaign.schema import shown
from ilpiso.graphs import Instance

SECONDS = 30.0


class Checker(NamedTuple):
    """`check` takes a formulation's name, its own keywords and `kinds`, and runs in a worker.

    It gives whether the formulation passed, or None if it could not tell, and what it found.
    """

    kind_of: Callable[[Instance], str]
    check: Callable[..., tuple[bool | None, str]]


@dataclass
class Check:
    """One function with one setting of its own keywords, whatever solvers and options it then meets."""

    label: str
    method: Method
    #: The instance of each of its runs, by the run's key.
    runs: dict[str, Instance] = field(default_factory=dict)

    def job(self, key: str, checker: Checker) -> Job:
        call = partial(checker.check, kinds=sorted(set(map(checker.kind_of, set(self.runs.values())))))
        return Job(key, replace(self.method, checker=call), pickle.dumps(None))

    def entry(self, key: str, answer: Answer) -> dict[str, Any]:
        """What the provenance keeps."""
        text = answer.get("log") if "passed" in answer else answer.get("cause") or answer["outcome"]
        return {"key": key, "method": self.label, "passed": answer.get("passed"), "text": text}


def planned_checks(plan: Plan) -> dict[str, Check]:
    checks: dict[str, Check] = {}
    by_variant = {}
    for variant in plan.variants:
        if variant.check and variant.method.name in variant.files.texts and not variant.method.program:
            arguments = {name: variant.method.options[name] for name in variant.method.arguments}
            method = replace(
                variant.method,
                task="check",
                solver=None,
                options=arguments,
                time_limit=SECONDS,
                proof_limit=None,
            )
            key = digest(method_key(method, variant.files.texts, meaning_digest), variant.files.modules())
            words = [f"{name}={shown(variant.options[name])}" for name in arguments]
            by_variant[variant.key] = checks.setdefault(key, Check(" ".join([variant.name, *words]), method))
    for key, run in plan.runs.items():
        if check := by_variant.get(run.variant.key):
            check.runs[key] = run.case.instance
    return checks


def is_due(key: str, check: Check, stored: Collection[str], pending: Collection[str]) -> bool:
    return key not in stored or not check.runs.keys().isdisjoint(pending)
