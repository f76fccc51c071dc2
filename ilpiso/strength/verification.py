"""Check a certificate, a proof, an answer or a mapping against an instance, with no solver."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ilpiso.graphs import Instance
from ilpiso.graphs.edits import EditCosts
from ilpiso.ilp import size_limit as limited_size
from ilpiso.methods.cost_sources import CostSource
from ilpiso.methods.protocols import Formulation
from ilpiso.strength.certification import Certificate
from ilpiso.strength.claims import is_certificate as is_certificate
from ilpiso.strength.evidence.answers import check_answer, check_mapping, check_targets
from ilpiso.strength.evidence.certificates import check_certificate, check_entries
from ilpiso.strength.evidence.findings import Findings, Means
from ilpiso.strength.evidence.findings import Verdict as Verdict
from ilpiso.strength.proofs.checking import check_proof
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import InputError
from ilpiso.support.files import FilePath

#: How long a plain search may spend on a status or a count that comes with no proof.
SEARCH_SECONDS = 2.0


def verify(
    instance: Instance,
    evidence: Certificate | Mapping[Any, Any] | FilePath,
    *,
    costs: CostSource | EditCosts | None = None,
    formulation: str | Formulation | None = None,
    size_limit: float | None = None,
    time_limit: float | None = SEARCH_SECONDS,
) -> Verdict:
    """Check a Certificate, a mapping, the JSON of a certificate, of `domains` or of `solve`, or a proof.

    A proof is given as the path of its VIPR file. If it is about costs, pass the same `costs` here.

    Code that a certificate names is never run: a `formulation` that is not built in must be given here.
    A count or an `unsat` in JSON has no proof, and is worked out again by a plain search within `time_limit`.
    What could not be checked is in the verdict's `unchecked`. If that is everything, InputError is raised.

    >>> import networkx as nx
    >>> verify(Instance(nx.path_graph(2), nx.path_graph(3)), {0: 0, 1: 2}).message
    'the edge between 0 and 1 has no image'
    """
    document = getattr(evidence, "document", evidence)
    if not isinstance(instance, Instance) or not isinstance(document, Mapping | str | os.PathLike):
        raise InputError("expected an Instance, and then a certificate, a mapping or the path of a proof")
    if not isinstance(document, Mapping):
        return examine_proof([instance], document, costs, size_limit).verdict()
    if costs is not None:
        raise InputError("costs serve only to check a proof")
    means = Means([] if formulation is None else [formulation], size_limit, Deadline(time_limit))
    return examine([instance], document, means).verdict()


def examine(instances: Sequence[Instance], document: Mapping[Any, Any], means: Means) -> Findings:
    """Judge every claim in `document`. Only an answer for many targets takes more than one instance."""
    instance, findings = instances[0], Findings()
    bare = is_bare_mapping(instance, document)
    if document.get("tolerant") is True and not bare:
        raise InputError(
            "the JSON of `distance` or `common` cannot be checked; `distance --proof` writes what can"
        )
    if "targets" in document and not bare:
        findings = check_targets(instances, document, means)
    elif len(instances) > 1:
        raise InputError(f"there are {len(instances)} targets, and the file is about one")
    elif is_certificate(document):
        findings = check_certificate(instance, "certificate", document, means)
    elif bare:
        check_mapping(findings, "mapping", instance, document)
    elif isinstance(document.get("filters"), Mapping):
        findings = check_entries(instance, document["filters"], means)
        findings.note_the_rest(document, ["filters"])
    else:
        findings = check_answer(instance, document, means)
    if not findings.checks:
        reasons = "".join(f"\n  {name}: {reason}" for name, reason in findings.unchecked.items())
        advice = " (`ilpiso domains --certify` writes certificates)" * ("filters" in document)
        raise InputError(
            f"there is neither a certificate nor a mapping, and nothing was checked{advice}{reasons}"
        )
    return findings


def examine_proof(
    instances: Sequence[Instance],
    path: FilePath,
    costs: CostSource | EditCosts | None,
    size_limit: float | None,
) -> Findings:
    if len(instances) != 1:
        raise InputError(f"there are {len(instances)} targets, and a proof is about one")
    with limited_size(size_limit):
        return check_proof(instances[0], path, costs)


def is_bare_mapping(instance: Instance, document: Mapping[Any, Any]) -> bool:
    """Whether the keys are vertices and not fields. A vertex may well be named `status`."""
    if is_certificate(document) or any(isinstance(value, Mapping | list) for value in document.values()):
        return False
    fields = document.keys() & {"status", "mapping", "mappings", "count"}
    return fields <= set(map(str, instance.pattern.names))
