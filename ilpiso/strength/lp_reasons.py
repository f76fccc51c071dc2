"""A formulation's reasons: a point for a pair that it keeps, and a sum of rows for one that it removes."""

from __future__ import annotations

import numpy as np

from ilpiso.graphs import Instance
from ilpiso.ilp import Model
from ilpiso.ilp.certificates.check import Conclusion, weighted_rows
from ilpiso.ilp.certificates.proof import Proof, column_names, fraction_text, named
from ilpiso.ilp.relaxation.integers import rational
from ilpiso.methods.lp_filter import LpFilter
from ilpiso.strength.certification import checked_proof
from ilpiso.strength.hall_reasons import Pair, Reason
from ilpiso.strength.rows import point_lines, relation
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import SolverError, TimeLimitError

#: Up to this size the simplex method is quick, and its vertices make shorter arguments.
_SHORT_PROOFS = 40_000


def lp_reason(lp: LpFilter, instance: Instance, pair: Pair, deadline: Deadline) -> Reason:
    model, asked, opening = lp.model(instance), np.zeros(instance.shape, dtype=bool), []
    asked[pair] = True
    proof, shown = checked_proof(lp, model, model.x_columns >= 0, deadline)
    if not shown.removed[pair] and (emptied := np.flatnonzero(shown.removed.all(axis=1))).size:
        asked[pair], asked[emptied[0]] = False, True
        opening = [f"The domain of {instance.pattern.names[emptied[0]]} is empty, and so all are."]
    if not _settles(shown, asked):
        raise (TimeLimitError if deadline.passed else SolverError)("the pair is undecided")
    if lp.algorithm == "auto" and model.size <= _SHORT_PROOFS:
        shorter = checked_proof(lp, model, asked, deadline, "simplex")
        proof, shown = shorter if _settles(shorter[1], asked) else (proof, shown)
    if shown.kept[asked].all():
        point = named(proof.point or {}, column_names(model))
        return Reason(True, point_lines("This point is in the relaxation", point), {"point": point})
    if (model.x_columns[asked] < 0).all():
        return Reason(False, [*opening, "The model has no column for it."], {"rows": []})
    return _sum_of_rows(model, proof, shown, opening)


def _settles(shown: Conclusion, asked: np.ndarray) -> bool:
    return bool((shown.kept | shown.removed)[asked].all())


def _sum_of_rows(model: Model, proof: Proof, shown: Conclusion, opening: list[str]) -> Reason:
    names, rows = column_names(model), []
    for name, weight, terms, lower, upper in weighted_rows(model, proof):
        sense, side = ("=", upper) if lower == upper else ("<=", upper) if weight > 0 else (">=", lower)
        text = relation(((names[j], rational(value)) for j, value in terms), sense, rational(side))
        family = name.partition("[")[0]
        rows.append({"family": family, "row": name, "multiplier": fraction_text(weight), "relation": text})
    total = relation(((names[j], weight) for j, weight in shown.terms.items()), "<=", shown.bound)
    ending = (
        "No values within the variables' bounds satisfy that, so the relaxation is empty."
        if shown.empty
        else "Within the variables' bounds, that holds only if each x with a positive coefficient is 0."
    )
    listed = [f"  {row['multiplier']:>4} * {row['row']}:  {row['relation']}" for row in rows]
    lines = ["Multiply these rows and add them up:", *listed, f"The sum is  {total}", ending]
    details = {"rows": rows, "sum": total, "empty": shown.empty}
    return Reason(False, opening + (lines if rows else ["Its upper bound is 0."]), details)
