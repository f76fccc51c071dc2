"""A point of a relaxation and multipliers of its rows, and how they are written as JSON."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ilpiso.ilp.content import member_names
from ilpiso.ilp.model import Model
from ilpiso.ilp.parts import CutKey
from ilpiso.support.errors import InputError


class ProofError(InputError):
    """A proof is malformed, or does not hold."""


@dataclass(frozen=True)
class Proof:
    """Zeros are left out. `point` is by column, and None if no point is claimed.

    `multipliers` is by row of the model's program, and `cuts` by lazy family and key. A multiplier is
    positive on a row's upper side, and negative on its lower side.
    """

    point: dict[int, Fraction] | None
    multipliers: dict[int, Fraction]
    cuts: dict[tuple[str, CutKey], Fraction]

    def to_json(self, model: Model) -> dict[str, Any]:
        return {
            "point": None if self.point is None else named(self.point, column_names(model)),
            "multipliers": named(self.multipliers, _row_names(model)),
            "cuts": [
                {"family": family, "key": list(map(int, key)), "multiplier": fraction_text(value)}
                for (family, key), value in self.cuts.items()
            ],
        }

    @classmethod
    def from_json(cls, document: Mapping[str, Any], model: Model) -> Proof:
        point, cuts = document.get("point"), document.get("cuts", [])
        if not isinstance(cuts, list):
            raise ProofError("`cuts` must be a list")
        return cls(
            None if point is None else _numbered(point, column_names(model), "variable"),
            _numbered(document.get("multipliers", {}), _row_names(model), "row"),
            dict(_cut(entry, model) for entry in cuts),
        )


def fraction_text(value: Fraction) -> str:
    """Through Decimal, which has no limit on the number of digits that it converts."""
    top, bottom = Decimal(value.numerator), Decimal(value.denominator)
    return f"{top}" if bottom == 1 else f"{top}/{bottom}"


def named(values: Mapping[int, Fraction], names: list[str]) -> dict[str, str]:
    return {names[place]: fraction_text(value) for place, value in values.items()}


def column_names(model: Model) -> list[str]:
    return _distinct(member_names(model.blocks.values()))


def _row_names(model: Model) -> list[str]:
    return _distinct(member_names(model.families.values()))


def _distinct(names: Iterable[str]) -> list[str]:
    """Commas in vertex names can make two names alike. The later one gets a prime."""
    seen: dict[str, None] = {}
    for name in names:
        while name in seen:
            name += "'"
        seen[name] = None
    return list(seen)


def _numbered(values: Any, names: list[str], kind: str) -> dict[int, Fraction]:
    if not isinstance(values, Mapping):
        raise ProofError(f"expected an object with a fraction for each {kind}")
    numbers = {name: number for number, name in enumerate(names)}
    for name in values:
        if name not in numbers:
            raise ProofError(f"the model has no {kind} {name}")
    return {numbers[name]: _fraction(text) for name, text in values.items()}


def _cut(entry: Any, model: Model) -> tuple[tuple[str, CutKey], Fraction]:
    match entry:
        case {"family": str(family), "key": list(key), "multiplier": text} if family in model.lazy:
            if all(type(number) is int for number in key):
                return (family, tuple(key)), _fraction(text)
    raise ProofError(f"the model has no cut {entry!r}")


def _fraction(text: Any) -> Fraction:
    parts = re.fullmatch(r"(-?[0-9]+)(?:/([1-9][0-9]*))?", text) if isinstance(text, str) else None
    if parts is None:
        raise ProofError(f'expected a fraction such as "2/3", got {text!r}')
    return Fraction(int(Decimal(parts[1])), int(Decimal(parts[2] or 1)))
