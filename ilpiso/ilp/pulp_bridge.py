"""A program as a PuLP problem, for PuLP 3 and 4."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pulp

from ilpiso.ilp.program import Program, finite_or_none, row_entries


def to_pulp(
    program: Program, column_names: Sequence[str], row_names: Sequence[str], *, offset: float = 0.0
) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    """The problem, and its variables in the order of the columns."""
    problem = pulp.LpProblem("ilpiso", pulp.LpMinimize)
    # From PuLP 4 on a variable belongs to its problem. Late releases of PuLP 3 have the same call.
    new_variable = getattr(problem, "add_variable", pulp.LpVariable)
    kinds = np.where(program.integer_mask, pulp.LpInteger, pulp.LpContinuous).tolist()
    bounds = finite_or_none(program.lower), finite_or_none(program.upper)
    variables = [new_variable(*column) for column in zip(column_names, *bounds, kinds, strict=True)]

    def total(entries: Sequence[tuple[int, float]]) -> pulp.LpAffineExpression:
        terms = [(variables[column], value) for column, value in entries]
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(terms)

    # PuLP forgets a variable that has no term anywhere, so the objective names them all.
    problem += total(list(enumerate(program.cost.tolist()))) + offset
    sides = program.row_lower.tolist(), program.row_upper.tolist()
    for name, entries, lower, upper in zip(row_names, row_entries(program.matrix), *sides, strict=True):
        row = total(entries)
        problem += (
            (row == upper if lower == upper else row <= upper if upper < np.inf else row >= lower),
            name,
        )
    return problem, variables
