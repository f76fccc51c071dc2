"""`ilpiso verify`."""

import json
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ilpiso.cli import inputs, proofs, tolerant
from ilpiso.cli.output import any_number_of_digits, print_json, print_line
from ilpiso.formats.text import read_text
from ilpiso.graphs.edits import charged
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name

if TYPE_CHECKING:
    from ilpiso.strength.evidence.findings import Findings


@inputs.with_files
def command(
    files: inputs.InstanceFiles,
    file: Annotated[
        str,
        Argument(
            metavar="FILE",
            help="A VIPR proof, or JSON: a certificate, a mapping, or what domains or solve printed.",
        ),
    ],
    formulations: Annotated[
        list[str] | None,
        Option(
            "--formulation", metavar="file.py:function", help="Your own, if FILE is about it. Repeatable."
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option(
            "--option", metavar="costs=SOURCE", help="The costs of a proof's cheapest mapping, as for solve."
        ),
    ] = None,
    costs: tolerant.EditCostsOption = None,
    subgraph: tolerant.SubgraphOption = False,
    size_limit: Annotated[
        float | None, Option("--size-limit", metavar="N", help="The most columns and nonzeros of a model.")
    ] = None,
    time_limit: Annotated[
        float | None,
        Option("--time-limit", metavar="SECONDS", help="For working out a count or an unsat again (2)."),
    ] = None,
    strict: Annotated[bool, Option("--strict", help="Exit with 3 if any claim was not checked.")] = False,
    as_json: inputs.JsonOption = False,
) -> int:
    """Check each claim of a saved file against an instance, with no solver. Exits with 1 if any is wrong.

    A claim that could not be checked is named as such.

    \b
    Examples:
      ilpiso domains pattern.lad target.lad --filter lbk+ --certify -o proof.json
      ilpiso verify pattern.lad target.lad proof.json
      ilpiso solve pattern.lad target.lad --proof proof.vipr
      ilpiso verify pattern.lad target.lad proof.vipr
    """
    from ilpiso.strength.evidence.answers import Names
    from ilpiso.strength.evidence.findings import Means
    from ilpiso.strength.proofs.reading import is_proof
    from ilpiso.strength.verification import SEARCH_SECONDS, examine, examine_proof, is_bare_mapping

    instances, given = list(inputs.load_instances(files)), _costs(settings, costs, subgraph)
    if is_proof(file):
        findings = examine_proof(instances, file, given, size_limit)
    elif given is not None:
        raise InputError(f"costs serve only to check a proof, and {file} is not one")
    else:
        document = _read(file)
        if is_bare_mapping(instances[0], document):
            document = Names(instances[0]).restored(document)
        deadline = Deadline(SEARCH_SECONDS if time_limit is None else time_limit)
        with any_number_of_digits():
            findings = examine(instances, document, Means([*(formulations or ())], size_limit, deadline))
    (_print_as_json if as_json else _print_as_text)(findings)
    return 1 if not findings.valid else proofs.INCOMPLETE if strict and findings.unchecked else 0


def _costs(settings: list[str] | None, edits: list[str] | None, subgraph: bool) -> Any:
    options = inputs.parse_settings(settings)
    for key in options.keys() - {"costs"}:
        raise unknown_name("option of verify", key, ["costs"])
    if not (edits or subgraph):
        return options.get("costs")
    if options:
        raise InputError(
            "--option costs is for a cheapest mapping, and --cost for an edit distance: choose one"
        )
    return charged(tolerant.edit_costs(edits or []), subgraph)


def _read(file: str) -> dict[Any, Any]:
    text = read_text(file)
    try:
        with any_number_of_digits():
            document = json.loads(text, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: cannot read it as JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{file} holds neither a certificate nor a mapping")
    return document


def _unique(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key would let a file show one value and be checked on another."""
    if len(found := dict(members)) < len(members):
        raise ValueError("an object has the same key twice")
    return found


def _print_as_json(findings: "Findings") -> None:
    checks = {
        name: {"valid": check.valid, "message": check.message} for name, check in findings.checks.items()
    }
    outcome = {"valid": findings.valid, "complete": not findings.unchecked, "checks": checks}
    print_json(outcome | {"unchecked": findings.unchecked, "ignored": sorted(findings.ignored)})


def _print_as_text(findings: "Findings") -> None:
    for name, verdict in findings.checks.items():
        print_line(f"{name}: {'valid' if verdict else 'INVALID'}: {verdict.message}")
    for name, reason in findings.unchecked.items():
        print_line(f"{name}: not checked: {reason}")
    if findings.ignored:
        print_line(f"ignored, as they describe only the run: {', '.join(sorted(findings.ignored))}")
