"""Carry out the runs of a plan that a folder does not hold yet."""

import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import Any

from ilpiso.campaign.checks import Checker, is_due, planned_checks
from ilpiso.campaign.execution.local import Finished
from ilpiso.campaign.job import OUTCOMES, Job
from ilpiso.campaign.origins import Origins, stale_runs
from ilpiso.campaign.plan import Plan
from ilpiso.campaign.privacy import without_paths
from ilpiso.store.files import Record, plain
from ilpiso.store.proofs import UNPROVED
from ilpiso.store.writer import Writer
from ilpiso.support.names import unknown_name

Executor = Callable[[Iterable[Job]], Finished]
#: Told how many runs are stored, and of each run as it ends; first of all it is called with None.
Observer = Callable[[int, Record | None], None]


@dataclass(frozen=True)
class Resumption:
    """A plan held against a store: under the store's keys, with the runs to do and those that are stale."""

    plan: Plan
    pending: list[str]
    stale: list[dict[str, Any]]

    @classmethod
    def of(
        cls, plan: Plan, stored: dict[str, Record], provenance: dict[str, Any], rerun: Collection[str] = ()
    ) -> "Resumption":
        plan = plan.with_keys(provenance.get("meanings", {}))
        stale = stale_runs(plan, stored, provenance.get("origins", {}))
        stale_keys = {key for group in stale for key in group["keys"]}
        return cls(plan, pending_keys(plan, stored, rerun, stale_keys), stale)

    def notes(self) -> Iterator[str]:
        """A sentence for each reason why stale runs are being kept."""
        redone = set(self.pending)
        kept: dict[str, Counter[str]] = {}
        for group in self.stale:
            for key in group["keys"]:
                if key not in redone:
                    kept.setdefault(group["reason"], Counter())[str(self.plan.runs[key].variant.label)] += 1
        for reason, labels in kept.items():
            yield (
                f"stale runs: {labels.total():,} of {', '.join(labels)}, since {reason}. They are kept; "
                "--rerun stale redoes them"
            )


def pending_keys(
    plan: Plan, stored: dict[str, Record], rerun: Collection[str] = (), stale: Collection[str] = ()
) -> list[str]:
    """The runs still to do, and the stored ones that `rerun` names."""
    known = [*OUTCOMES, "stale", "unproved", *(str(variant.label) for variant in plan.variants)]
    for word in set(rerun) - set(known):
        raise unknown_name("label or outcome to rerun", word, known)
    return [
        key
        for key, run in plan.runs.items()
        if key not in stored
        or run.variant.label in rerun
        or stored[key]["outcome"] in rerun
        or (key in stale and "stale" in rerun)
        or (stored[key].get("proof") in UNPROVED and "unproved" in rerun)
    ]


def run_campaign(
    plan: Plan,
    folder: Path,
    execute: Executor,
    *,
    rerun: Collection[str] = (),
    observe: Observer = lambda done, record: None,
    checker: Checker | None = None,
) -> int:
    """Store each run as it ends, and return how many were made. `checker` tries formulations first."""
    with Writer(folder) as writer:
        resumption = Resumption.of(plan, writer.records, writer.provenance, rerun)
        plan, pending, checks = resumption.plan, resumption.pending, planned_checks(resumption.plan)
        checked = {each["key"]: each for each in writer.provenance.get("checks", ()) if each["key"] in checks}
        writer.describe(**_provenance(resumption, writer), checks=list(checked.values()))
        done = len(plan.runs) - len(pending)
        observe(done, None)
        for note in resumption.notes():
            warnings.warn(note, stacklevel=2)
        first = [
            check.job(key, checker)
            for key, check in checks.items()
            if checker and is_due(key, check, checked, pending)
        ]
        if not pending and not first:
            return 0
        origins, machines = Origins(), []
        with closing(execute(chain(first, plan.jobs(pending)))) as finished:
            for key, answer, machine in finished:
                if key in checks:
                    checked[key] = checks[key].entry(key, answer)
                    writer.describe(checks=list(checked.values()))
                    if checked[key]["passed"] is False:
                        warnings.warn(f"{checks[key].label} fails its quick check", stacklevel=2)
                    continue
                origin, is_new = origins.note(plan.runs[key].variant, answer.pop("reads", {}))
                if is_new:
                    writer.describe(origins=writer.provenance["origins"] | origins.described)
                proof = answer.pop("proof_content", None)
                record = {"key": key} | plan.runs[key].description() | answer | {"origin": origin}
                writer.append(record, proof)
                if machine not in machines:
                    machines.append(machine)
                    _note_machine(writer, machine)
                done += 1
                observe(done, record)
    return len(pending)


def _provenance(resumption: Resumption, writer: Writer) -> dict[str, Any]:
    """Lines are never rewritten, so this also says which of them are stale, dropped or renamed."""
    plan, stored, amended = resumption.plan, writer.records, {}
    for key, record in stored.items():
        if key in plan.runs:
            names = plan.runs[key].names()
            if changes := {name: value for name, value in names.items() if _differs(value, record.get(name))}:
                amended[key] = changes
    unshown = {"slurm": {"host", "python", "account", "directives", "prologue"}, "report": True}
    meanings = {each.meaning: each.key for each in plan.variants if each.files.texts}
    in_use = {record.get("origin") for record in stored.values()}
    return {
        "title": plan.config.title,
        "config": without_paths(plan.config.model_dump(exclude_unset=True, exclude=unshown)),  # type: ignore[arg-type]
        "seeds": plan.config.seeds,
        "limits": plan.config.limits.model_dump(),
        "report": plan.report,
        "planned": len(plan.runs),
        "methods": list(dict.fromkeys(each.label for each in plan.variants if each.method.task != "filter")),
        "filters": [each.label for each in plan.variants if each.method.task == "filter"],
        "retired": [key for key in stored if key not in plan.runs],
        "amended": amended,
        "stale": resumption.stale,
        "meanings": meanings | writer.provenance.get("meanings", {}),
        "origins": {
            name: each for name, each in writer.provenance.get("origins", {}).items() if name in in_use
        },
    }


def _differs(planned: Any, stored: Any) -> bool:
    return bool(planned != stored and plain(planned) != stored)


def _note_machine(writer: Writer, machine: dict[str, Any]) -> None:
    entry = {"date": datetime.now(UTC).date().isoformat(), **machine}
    if entry not in (machines := writer.provenance.get("machines", [])):
        writer.describe(machines=[*machines, entry])
