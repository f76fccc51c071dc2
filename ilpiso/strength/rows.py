"""Rows and points written out, in the names of a model's variables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ilpiso.ilp import Model
from ilpiso.ilp.certificates.check import weighted_rows
from ilpiso.ilp.certificates.proof import Proof, column_names, fraction_text
from ilpiso.ilp.relaxation.cone import Source
from ilpiso.ilp.relaxation.integers import Row, rational


def relation(terms: Iterable[tuple[str, Fraction]], sense: str, side: Fraction) -> str:
    """Such as `a + 2 b - c <= 1`, with the positive terms first."""
    parts = [
        f"{'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else fraction_text(abs(weight)) + ' '}{name}"
        for name, weight in sorted(terms, key=lambda term: term[1] < 0)
    ]
    return f"{' '.join(parts).removeprefix('+ ') or 0} {sense} {fraction_text(side)}"


def cone_row_text(row: Row, names: Sequence[str], sense: str = "<=") -> str:
    """A row of a cone whose columns are `names` and then λ."""
    terms = ((names[j], Fraction(-value)) for j, value in sorted(row.items()) if j < len(names))
    return relation(terms, sense, Fraction(row.get(len(names), 0)))


def row_text(model: Model, source: Source) -> tuple[str, str]:
    """The name and the relation of a listed row or a lazy one."""
    assert source is not None
    one, names = Fraction(1), column_names(model)
    cited = Proof(None, {source: one}, {}) if isinstance(source, int) else Proof(None, {}, {source: one})
    name, _, terms, lower, upper = next(weighted_rows(model, cited))
    sense, side = (
        ("=", upper) if lower == upper else (">=", lower) if upper == float("inf") else ("<=", upper)
    )
    return name, relation(((names[j], rational(value)) for j, value in terms), sense, rational(side))


def point_lines(opening: str, point: Mapping[str, object]) -> list[str]:
    return [
        f"{opening}; its other variables are 0:",
        *(f"  {name} = {value}" for name, value in point.items()),
    ]
