"""Check a proof against a model, in fractions. No solver and none of the prover's algebra takes part."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import islice

import numpy as np

from ilpiso.ilp.certificates.proof import Proof, ProofError
from ilpiso.ilp.model import Model
from ilpiso.ilp.parts import CutKey, cut_rows
from ilpiso.ilp.program import row_entries
from ilpiso.ilp.relaxation.integers import Floats, Mask, rational
from ilpiso.support.errors import InputError

Terms = list[tuple[int, float]]
#: The number of a listed row, or the family and key of a lazy one.
_RowSource = int | tuple[str, CutKey]


@dataclass(frozen=True)
class Conclusion:
    """What a proof shows. Its multipliers add the rows up to Σ terms[j]·z[j] ≤ bound.

    `kept` and `removed` are pattern-by-target matrices. A pair in neither is undecided.
    """

    kept: Mask
    removed: Mask
    empty: bool
    terms: dict[int, Fraction]
    bound: Fraction


def check_proof(model: Model, proof: Proof) -> Conclusion:
    """Raise ProofError unless the point is feasible and every multiplier has its row's sign."""
    program = model.program()
    if proof.point is not None:
        check_point(model, proof.point)
    terms, bound = added_up(model, proof)
    # The left side is least with each variable at a bound. If that just reaches the right, all stay there.
    ends = {j: (program.lower if weight > 0 else program.upper)[j] for j, weight in terms.items()}
    bounded = all(map(math.isfinite, ends.values()))
    least = sum(terms[j] * rational(end) for j, end in ends.items() if end) if bounded else -math.inf
    kept, removed = np.zeros(model.instance.shape, dtype=bool), model.x_columns < 0
    for column, pair in enumerate(map(tuple, model.x.keys.numbers.tolist())):
        kept[pair] = proof.point is not None and proof.point.get(column, 0) > 0
        held = least == bound and ends.get(column) == 0
        removed[pair] = least > bound or held or program.upper[column] == 0
    return Conclusion(kept, removed, least > bound, terms, bound)


def check_point(model: Model, point: dict[int, Fraction]) -> None:
    """Raise ProofError unless `point` satisfies every bound and row of the model, lazy rows included."""
    zero = Fraction(0)
    program, values = model.program(), [point.get(j, zero) for j in range(model.column_count)]
    unit = math.lcm(*{value.denominator for value in values})  # Integers add up much faster than fractions.
    counts = [value.numerator * (unit // value.denominator) for value in values]
    if (column := _first_outside(counts, program.lower, program.upper, unit)) is not None:
        raise ProofError(f"the point has {model.column_name(column)} outside its bounds")
    matrix = program.matrix
    entries = zip(matrix.data.tolist(), matrix.indices.tolist(), strict=True)
    products = (_exact(factor) * counts[column] for factor, column in entries)
    sums = (sum(islice(products, size)) for size in np.diff(matrix.indptr).tolist())
    if (row := _first_outside(sums, program.row_lower, program.row_upper, unit)) is not None:
        raise ProofError(f"the point violates the row {model.row_name(row)}")
    for family in model.lazy.values():
        for key in family.separate(np.array(values, dtype=object), 0):
            raise ProofError(f"the point violates the row {family.row_name(key)}")


def weighted_rows(model: Model, proof: Proof) -> Iterator[tuple[str, Fraction, Terms, float, float]]:
    """Each row that has a multiplier: its name, the multiplier, its terms, and its two sides."""
    for source, weight, terms, lower, upper in _cited_rows(model, proof):
        yield _name(model, source), weight, terms, lower, upper


def _name(model: Model, source: _RowSource) -> str:
    return model.row_name(source) if isinstance(source, int) else model.lazy[source[0]].row_name(source[1])


def _cited_rows(model: Model, proof: Proof) -> Iterator[tuple[_RowSource, Fraction, Terms, float, float]]:
    """The weighted rows without their names, which take longer to spell than the rows take to add."""
    program = model.program()
    rows = [row for row, weight in proof.multipliers.items() if weight]
    weights, entries = (proof.multipliers[row] for row in rows), row_entries(program.matrix[rows])
    lower, upper = program.row_lower[rows].tolist(), program.row_upper[rows].tolist()
    yield from zip(rows, weights, entries, lower, upper, strict=True)
    for (name, key), weight in proof.cuts.items():
        try:
            matrix, sides = cut_rows([model.lazy[name].cut(key)], model.column_count)
        except InputError as error:
            raise ProofError(str(error)) from None
        yield (name, key), weight, next(row_entries(matrix)), -math.inf, sides[0]


def added_up(model: Model, proof: Proof) -> tuple[dict[int, Fraction], Fraction]:
    total: dict[int, Fraction | int] = defaultdict(int)
    bound: Fraction | int = 0
    for source, fraction, terms, lower, upper in _cited_rows(model, proof):
        weight = fraction.numerator if fraction.denominator == 1 else fraction
        side = lower if weight < 0 else upper
        if math.isinf(side):
            raise ProofError(f"the multiplier of the row {_name(model, source)} has the wrong sign")
        bound += weight * _exact(side)
        for column, coefficient in terms:
            total[column] += weight * _exact(coefficient)
    return {column: Fraction(weight) for column, weight in sorted(total.items()) if weight}, Fraction(bound)


@lru_cache(maxsize=4096)
def _exact(number: float) -> Fraction | int:
    value = rational(number)
    return value.numerator if value.denominator == 1 else value


def _first_outside(counts: Iterable[Fraction | int], lower: Floats, upper: Floats, unit: int) -> int | None:
    """The first place at which count/unit does not lie between the two bounds."""
    bounds = np.unique(np.append(lower, upper)).tolist()
    scaled = {bound: bound if math.isinf(bound) else _exact(bound) * unit for bound in bounds}
    places = enumerate(zip(lower.tolist(), counts, upper.tolist(), strict=True))
    return next(
        (place for place, (low, count, high) in places if not scaled[low] <= count <= scaled[high]), None
    )
