"""Make certificates of a filter's domains."""

from __future__ import annotations

import json
from collections.abc import Hashable
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

from ilpiso.graphs import Domains, Instance
from ilpiso.ilp import Model
from ilpiso.ilp.certificates.check import Conclusion, check_proof
from ilpiso.ilp.certificates.proof import Proof, ProofError
from ilpiso.ilp.certificates.prove import prove
from ilpiso.ilp.relaxation.integers import Mask
from ilpiso.methods import filters
from ilpiso.methods.lp_filter import LpFilter
from ilpiso.methods.protocols import Formulation
from ilpiso.methods.relaxed.scaling import Scaling
from ilpiso.strength.claims import FORMAT, VERSION, claims, model_options, replayed, undecided_pairs
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import InputError, SolverError
from ilpiso.support.files import write_bytes


@dataclass(frozen=True)
class Certificate:
    """A checked proof. `domains` is None if any pair is `undecided`. `document` is what `save` writes."""

    filter: str
    domains: Domains | None
    undecided: list[tuple[Hashable, Hashable]]
    document: dict[str, Any] = field(repr=False)

    def save(self, path: str | PathLike[str]) -> None:
        write_json(path, self.document)


def certify(
    instance: Instance,
    filter: str | Formulation,
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    **options: Any,
) -> Certificate:
    """Prove a filter's domains, for a formulation on its whole model and by no theorem.

    >>> import networkx as nx
    >>> certify(Instance(nx.path_graph("abc"), nx.path_graph(3)), "lbkc").domains["b"]
    {1}
    """
    chosen = filters.check_call(instance, filter, solver, options)
    label, deadline = filters.label_of(filter), Deadline(time_limit)
    evidence: dict[str, Any] = {}
    if not chosen.certifiable:
        raise InputError(f"{label} has no certificate: formulations, ilf, its rounds and exact have one")
    if isinstance(chosen, LpFilter):
        stored, model = _storable(model_options(chosen)), chosen.model(instance)
        proof, shown = _whole_proof(chosen, model, deadline)
        kept, removed, evidence = shown.kept, shown.removed, {"options": stored} | proof.to_json(model)
    else:
        kept = chosen.domains(instance, time_limit).matrix
        removed = ~kept
        if not np.array_equal(kept, replayed(instance, label, deadline)):
            raise SolverError(f"{label} gave domains that its definition does not")
    undecided = [
        (instance.pattern.names[u], instance.target.names[v])
        for u, v in np.argwhere(undecided_pairs(kept, removed)).tolist()
    ]
    header = {"format": FORMAT, "version": VERSION, "filter": label, "instance": instance.fingerprint}
    document = header | claims(instance, kept, removed) | evidence
    return Certificate(label, None if undecided else instance.name_domains(kept), undecided, document)


def checked_proof(
    lp: LpFilter, model: Model, pairs: Mask, deadline: Deadline, algorithm: str | None = None
) -> tuple[Proof, Conclusion]:
    return _checked(model, prove(model, pairs, lp.solver, deadline, algorithm or lp.algorithm))


def _whole_proof(lp: LpFilter, model: Model, deadline: Deadline) -> tuple[Proof, Conclusion]:
    """Where the shortcuts fail, the plain LP starts afresh. If that fails too, the better proof is kept."""
    tries = []
    if lp.shortcuts and (scaling := Scaling.of(model)):
        tries.append(_checked(model, scaling.proof(lp.solver, deadline, lp.algorithm)))
    if not tries or (_open_pairs(tries[0][1]) and not deadline.passed):
        tries.append(checked_proof(lp, model, model.x_columns >= 0, deadline))
    return min(tries, key=lambda found: _open_pairs(found[1]))


def _open_pairs(shown: Conclusion) -> int:
    return int(undecided_pairs(shown.kept, shown.removed).sum())


def _checked(model: Model, proof: Proof) -> tuple[Proof, Conclusion]:
    try:
        return proof, check_proof(model, proof)
    except ProofError as error:
        raise SolverError(f"the proof that was found does not check: {error}") from error


def _storable(options: dict[str, Any]) -> dict[str, Any]:
    """The checker builds the model from what it reads, so each value must come back from JSON as it is."""
    for name, value in options.items():
        try:
            same = json.loads(json.dumps(value, allow_nan=False)) == value
        except (TypeError, ValueError):
            same = False
        if not same:
            raise InputError(f"a certificate cannot hold {name}={value!r}: give it a value that JSON has")
    return options


def write_json(path: str | PathLike[str], document: object) -> None:
    write_bytes(path, (json.dumps(document, indent=1) + "\n").encode())
