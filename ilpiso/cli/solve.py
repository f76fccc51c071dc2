"""`ilpiso solve`."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from itertools import chain, islice
from typing import Annotated, Any

from typer import Option

from ilpiso.cli import inputs, listing, proofs
from ilpiso.cli.output import print_json, print_line, printable
from ilpiso.graphs import Instance, Result
from ilpiso.support.errors import InputError

Record = dict[str, Any]


@inputs.with_files
def command(
    files: inputs.InstanceFiles,
    method: inputs.MethodOption = "cp",
    solver: inputs.SolverOption = "highs",
    count: Annotated[bool, Option("--count", help="Count the mappings.")] = False,
    every: Annotated[bool, Option("--all", help="List every mapping.")] = False,
    limit: Annotated[
        int | None, Option("--limit", metavar="N", min=0, help="With --all: stop after N mappings.")
    ] = None,
    distinct: Annotated[
        bool, Option("--distinct", help="Count or list copies of the pattern, not mappings.")
    ] = False,
    time_limit: inputs.TimeLimitOption = None,
    threads: inputs.ThreadsOption = 1,
    seed: inputs.SeedOption = 0,
    symmetry: Annotated[
        str | None,
        Option("--symmetry", metavar="MODE", help="generators, pattern, target, conditional, local or both."),
    ] = None,
    decompose: Annotated[
        str | None, Option("--decompose", metavar="MODE", help="dynamic, cycle or partition.")
    ] = None,
    labelling: Annotated[
        str | None, Option("--labelling", metavar="SPEC", help="Filter the search with this labelling.")
    ] = None,
    proof: proofs.ProofOption = None,
    proof_limit: proofs.ProofLimitOption = None,
    settings: inputs.SettingsOption = None,
    solver_settings: inputs.SolverSettingsOption = None,
    as_json: inputs.JsonOption = False,
    as_lines: Annotated[
        bool,
        Option("--jsonl", help="Print JSON Lines: one for each listed mapping, then one for the answer."),
    ] = False,
) -> int:
    """Find, count or list the pattern's mappings into the target.

    A TARGET file with many graphs gets an answer for each.

    \b
    Examples:
      ilpiso solve pattern.lad target.lad
      ilpiso solve pattern.csv target.graphml --induced --count --json
      ilpiso solve pattern.lad target.lad --all --limit 100000 --jsonl
      ilpiso solve pattern.lad target.lad --proof proof.vipr
      ilpiso solve pattern.lad target.lad --method fc --solver scip --time-limit 60
    """
    flags = {
        "symmetry": symmetry,
        "decompose": decompose,
        "labelling": labelling,
        "distinct": distinct or None,
        "solver_options": inputs.parse_settings(solver_settings) or None,
    }
    given: dict[str, Any] = {key: value for key, value in flags.items() if value is not None}
    given |= {"method": method, "solver": solver, "time_limit": time_limit, "threads": threads, "seed": seed}
    options = inputs.parse_settings(settings)
    for key in options.keys() & {*given, "instance", "proof", "proof_limit"}:
        raise InputError(f"--option {key}: that has a flag of its own, or is already given")
    options |= given | proofs.keywords(proof, proof_limit, [files.pattern, files.target])

    if limit is not None and not every:
        raise InputError("--limit ends a list of mappings, so it needs --all")
    if as_json and as_lines:
        raise InputError("choose one of --json and --jsonl")
    if proof is not None and (count or every):
        raise InputError("--proof is for an unsat or an optimum, so it goes without --count and --all")

    instances = inputs.load_instances(files)
    opening = list(islice(instances, 2))
    many = len(opening) > 1
    if many and proof is not None:
        raise InputError(
            "--proof writes one file, and there are several targets; a campaign can prove them all"
        )
    job = _Job(options, count, every, limit)
    headed = (
        ({"target": number} if many else {}, instance)
        for number, instance in enumerate(chain(opening, instances), start=1)
    )
    if as_json:
        _print_as_json(job, headed, many)
    elif as_lines:
        _print_as_lines(job, headed)
    else:
        _print_as_text(job, headed)
    return job.exit_status


@dataclass
class _Job:
    """What is asked of each target."""

    options: dict[str, Any]
    counts: bool
    lists: bool
    limit: int | None
    exit_status: int = 0

    def run(self, instance: Instance, layout: listing.Layout, before: str = "") -> Record:
        """The answer. A list is printed on the way, after `before`."""
        from ilpiso import methods

        if self.lists:
            result = listing.print_mappings(instance, self.options, self.limit, layout, before)
        else:
            result = (methods.count if self.counts else methods.solve)(instance, **self.options)
        question = {
            "distinct": bool(self.options.get("distinct")),
            # An infinite cost rules mappings out, as a constraint does.
            "side_constraints": any(self.options.get(key) is not None for key in ("constraints", "costs")),
        }
        record = result_record(result) | {"question": question}
        self.exit_status = proofs.exit_status(record)
        return record


def _print_as_text(job: _Job, targets: Iterable[tuple[Record, Instance]]) -> None:
    for heading, instance in targets:
        if heading:
            print_line(("" if heading["target"] == 1 else "\n") + f"target: {heading['target']}")
        record = job.run(instance, listing.TEXT)
        if not job.lists:
            print_answer(record, counted=job.counts)
            continue
        at_limit = record["statistics"]["listed"] == job.limit
        print_answer(
            record | {"mapping": None}, counted=True, limit="--limit" if at_limit else "the time limit"
        )


def _print_as_lines(job: _Job, targets: Iterable[tuple[Record, Instance]]) -> None:
    for heading, instance in targets:
        record = job.run(instance, listing.json_lines(heading))
        if job.lists:
            del record["mapping"]  # So that each mapping is on one line only.
        print_json(heading | record)


def _print_as_json(job: _Job, targets: Iterable[tuple[Record, Instance]], many: bool) -> None:
    """One object. A list of mappings comes first in its own, since the other keys are known only after it."""
    records: list[Record] = []
    for heading, instance in targets:
        before = ", " if records else '{"targets": [' if many else ""
        records.append(heading | job.run(instance, listing.JSON_ITEMS, before + '{"mappings": ['))
        if job.lists:
            print("], " + json.dumps(records[-1])[1:], end="" if many else "\n")
    if job.lists and many:
        print("], " + json.dumps(_summary(records))[1:])
    elif not (job.lists and records):
        print_json(records[0] if len(records) == 1 else _summary(records) | {"targets": records})


def _as_text(mapping: dict[Any, Any]) -> dict[str, str]:
    return {str(vertex): str(image) for vertex, image in mapping.items()}


def result_record(result: Result) -> dict[str, Any]:
    mapping = None if result.mapping is None else _as_text(result.mapping)
    record = {"status": result.status, "mapping": mapping, "count": result.count, "seconds": result.seconds}
    if result.objective is not None or result.bound is not None:
        record |= {"objective": result.objective, "bound": result.bound, "gap": result.gap}
    if result.proof is not None:
        record["proof"] = asdict(result.proof)
    return record | {"statistics": result.statistics}


def _summary(records: list[Record]) -> Record:
    """One object for many targets: is the pattern in any of them, and how often in all?"""
    statuses, counts = {record["status"] for record in records}, [record["count"] for record in records]
    return {
        "status": next(status for status in ("sat", "unknown", "unsat") if status in statuses),
        "mapping": None,
        "count": None if None in counts else sum(counts),
        "seconds": sum(record["seconds"] for record in records),
    }


def _print_mapping(mapping: dict[str, str]) -> None:
    print_line("mapping: " + ", ".join(f"{printable(u)} -> {printable(v)}" for u, v in mapping.items()))


def print_answer(record: dict[str, Any], counted: bool, limit: str = "the time limit") -> None:
    print_line(f"status: {record['status']}")
    if record["mapping"] is not None:
        _print_mapping(record["mapping"])
    if counted and record["count"] is None:
        print_line(f"count: unknown, as {limit} came first")
    for key in ("count", "objective", "bound", "gap"):
        if record.get(key) is not None:
            print_line(f"{key}: {printable(record[key])}")
    print_line(f"seconds: {record['seconds']:.4f}")
    if (proof := record.get("proof")) and proof["missing"]:
        print_line(f"proof: none, as {proof['missing']}")
    elif proof:
        print_line(
            f"proof: {printable(proof['path'])}, {proof['size']:,} bytes in {proof['seconds']:.4f} seconds"
        )
