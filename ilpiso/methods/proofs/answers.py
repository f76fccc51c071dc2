"""Which claim an answer makes, and the answer with its proof."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any

from ilpiso import cp
from ilpiso.graphs import Instance, Result
from ilpiso.graphs.edit_prices import EditPrices
from ilpiso.graphs.mapping_prices import MappingPrices
from ilpiso.graphs.result import ProofFile
from ilpiso.ilp import size_limit
from ilpiso.methods.cost_sources import cost_function
from ilpiso.methods.proofs.claims import prove_cheapest, prove_no_mapping
from ilpiso.methods.proofs.request import ProofRequest
from ilpiso.methods.proofs.writing import Claim, write_proof
from ilpiso.support.deadline import Deadline


def with_solve_proof(
    result: Result, instance: Instance, options: Mapping[str, Any], request: ProofRequest, deadline: Deadline
) -> Result:
    source = options.get("costs")
    if result.status == "sat" and source is None and result.objective is not None:
        return _without(result, "the objective is the formulation's own, and a checker knows only costs")
    if result.status == "sat" and source is None:
        return _without(result, "a mapping is its own proof")
    # If there is no mapping at any cost, the proof need not speak of costs.
    if source is None or (result.status == "unsat" and _has_no_mapping(instance, deadline)):
        claim = Claim(instance, {"question": "mapping"}, partial(prove_no_mapping, instance=instance))
    else:
        prices = MappingPrices(cost_function(source)(instance), instance)
        prove = partial(
            prove_cheapest, instance=instance, prices=prices, mapping=result.mapping, tolerant=False
        )
        claim = Claim(instance, {"question": "cheapest"}, prove)
    return _proved(result, claim, options, request, deadline)


def with_distance_proof(
    result: Result,
    instance: Instance,
    prices: EditPrices,
    options: Mapping[str, Any],
    request: ProofRequest,
    deadline: Deadline,
) -> Result:
    heading = {"question": "distance"}
    costs = {field.name: getattr(prices.costs, field.name) for field in fields(prices.costs)}
    if not any(map(callable, costs.values())):
        heading["costs"] = " ".join(f"{name}={float(cost)!r}" for name, cost in costs.items())
    prove = partial(prove_cheapest, instance=instance, prices=prices, mapping=result.mapping, tolerant=True)
    return _proved(result, Claim(instance, heading, prove), options, request, deadline)


def _proved(
    result: Result, claim: Claim, options: Mapping[str, Any], request: ProofRequest, deadline: Deadline
) -> Result:
    if result.status == "unknown":
        return _without(result, "there is no answer to prove")
    if result.status == "sat" and result.gap != 0:
        return _without(result, "the method did not close the gap")
    with size_limit(options.get("size_limit")):
        return replace(result, proof=write_proof(claim, request, deadline))


def _has_no_mapping(instance: Instance, deadline: Deadline) -> bool:
    return cp.solve(instance, time_limit=deadline.remaining).status == "unsat"


def _without(result: Result, reason: str) -> Result:
    return replace(result, proof=ProofFile(None, 0, 0.0, reason))
