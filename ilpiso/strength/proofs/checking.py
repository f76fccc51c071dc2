"""Judge a VIPR file: its steps, its rows, and with costs its objective and its solution."""

from __future__ import annotations

from fractions import Fraction

from ilpiso.graphs import Instance
from ilpiso.graphs.cost_table import Prices
from ilpiso.graphs.edit_prices import EditPrices
from ilpiso.graphs.edits import EditCosts
from ilpiso.graphs.mapping_prices import MappingPrices
from ilpiso.methods.cost_sources import CostSource, cost_function
from ilpiso.strength.evidence.findings import Findings
from ilpiso.strength.proofs.facts import Facts
from ilpiso.strength.proofs.objective import Objective, solution_images
from ilpiso.strength.proofs.reading import FaultError, Statement, read_heading, read_statement
from ilpiso.strength.proofs.rows import RowJudge, Variables
from ilpiso.support.errors import InputError
from ilpiso.support.files import FilePath

_QUESTIONS = ("mapping", "cheapest", "distance")
_GIVE_COSTS = "give the costs that it was written for"


def check_proof(instance: Instance, path: FilePath, costs: CostSource | EditCosts | None) -> Findings:
    """Without `costs`, an edit distance is judged by the numbers in the proof's heading. No code is run."""
    findings = Findings()
    try:
        heading = read_heading(path)
        if heading.get("instance", instance.fingerprint) != instance.fingerprint:
            raise FaultError("it was written for another instance, or for the graphs read with other options")
        question = heading.get("question", "distance" if isinstance(costs, EditCosts) else "cheapest")
        tolerant, aside = question == "distance", ""
        if question not in _QUESTIONS or (costs is not None and tolerant != isinstance(costs, EditCosts)):
            raise FaultError("it answers another question")
        if tolerant and costs is None and "costs" in heading:
            costs = _edit_costs(heading["costs"])
            aside = f", for the costs that the proof names ({_spelt(costs)})"
        statement = read_statement(path)
        prices = None if costs is None or not _speaks_of_costs(statement) else _prices(instance, costs)
        claim = _check_statement(instance, statement, prices, tolerant)
    except FaultError as fault:
        findings.fails("proof", str(fault))
        return findings
    if prices is None and _speaks_of_costs(statement):
        aside = ", for the costs that the proof states"
        findings.unchecked["objective"] = f"to confirm it, {_GIVE_COSTS}"
    findings.holds("proof", f"{claim}{aside}: {statement.steps:,} steps from {len(statement.sides):,} rows")
    return findings


def _check_statement(instance: Instance, statement: Statement, prices: Prices | None, tolerant: bool) -> str:
    """What the statement proves."""
    facts, variables = Facts(instance), Variables(statement.variables, instance.shape)
    objective = None if prices is None else Objective(facts, prices, tolerant)
    if objective is None and statement.least is None and _speaks_of_costs(statement):
        raise InputError(f"this proof rests on costs that are infinite: {_GIVE_COSTS}")
    forbidden = ~variables.is_one if objective is None else objective.forbidden(variables)
    RowJudge(facts, variables, forbidden, tolerant).check(statement)
    images = solution_images(statement, variables, facts, tolerant)
    if statement.least is None:
        if statement.objective:
            raise FaultError("it has an objective, and claims no bound")
        return "there is no mapping" + " of finite cost" * _speaks_of_costs(statement)
    if objective:
        objective.check(statement, variables, images)
    if objective and objective.ceiling is not None and statement.least >= objective.ceiling:
        return "every way to edit one graph into the other has an infinite cost"
    what = "the edit distance is" if tolerant else "the cheapest mapping costs"
    if statement.most is None:
        return f"{what} at least {_number(statement.least)}"
    if statement.least != statement.most:
        raise FaultError("its two bounds differ, so it shows no optimum")
    return f"{what} {_number(statement.least)}"


def _speaks_of_costs(statement: Statement) -> bool:
    return statement.least is not None or "forbidden" in statement.rows.families


def _prices(instance: Instance, costs: CostSource | EditCosts) -> Prices:
    if isinstance(costs, EditCosts):
        return EditPrices(instance.pattern, instance.target, costs)
    return MappingPrices(cost_function(costs)(instance), instance)


def _edit_costs(text: str) -> EditCosts:
    try:
        return EditCosts(**{name: float(cost) for name, cost in (word.split("=") for word in text.split())})
    except (TypeError, ValueError):
        raise FaultError("the costs in its heading are not edit costs") from None


def _spelt(costs: EditCosts) -> str:
    return ", ".join(f"{name} {cost:.15g}" for name, cost in vars(costs).items())


def _number(value: Fraction) -> str:
    return f"{float(value):.15g}" if abs(value) < 10**300 else str(value)
