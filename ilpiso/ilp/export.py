"""LP and MPS files. In a name, x[a,1] reads x(a,1), and what a reader could misread is escaped."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cache
from os import PathLike
from pathlib import Path

import numpy as np

from ilpiso.ilp.content import ModelContent
from ilpiso.ilp.latex import latex_lines
from ilpiso.ilp.parts import Block, Family
from ilpiso.ilp.program import Program, row_entries
from ilpiso.support.errors import InputError
from ilpiso.support.files import write_bytes

LONGEST_NAME = 96  # PuLP writes no name over 100 characters.
_TERMS_A_LINE = 3  # Some readers take no line over 510 characters.


def write_model(model: ModelContent, path: str | PathLike[str]) -> None:
    kind = export_format(path)
    if kind == "tex":
        lines = latex_lines(model)
    else:
        model = _self_contained(model)
        lines = {"lp": _lp_lines, "mps": _mps_lines}[kind](model.program(), *file_names(model))
    write_bytes(path, "\n".join([*lines, ""]).encode())


def export_format(path: str | PathLike[str]) -> str:
    found = re.search(r"\.(lp|mps|tex)(\.gz|\.bz2|\.xz)?$", Path(path).name.lower())
    if not found:
        raise InputError(f"{path}: the name of a model's file must end in .lp or .mps, or in .tex for LaTeX")
    return found[1]


def _self_contained(model: ModelContent) -> ModelContent:
    """Readers disagree on an objective's constant, so a column fixed at 1 carries it.

    A model without columns gets that column too: LP files have no empty sum.
    """
    if model.column_count and not model.objective_offset:
        return model
    costs, model, name = model.program().cost, copy(model), "constant"
    while name in model.blocks:
        name += "_"
    model.add_variables(name, lower=1, upper=1, integer=False)
    model.minimize(np.append(costs, model.objective_offset))
    return model


def file_names(model: ModelContent) -> tuple[list[str], list[str]]:
    """Distinct and safe names for the columns and the rows of a model that can stand without lazy rows."""
    for family in model.lazy.values():
        if not family.redundant:
            raise InputError(f"the lazy family {family.name} cannot be listed, and the model needs it")
    return _names(model.blocks.values()), _names(model.families.values())


def _names(parts: Iterable[Block | Family]) -> list[str]:
    escape = cache(lambda text: re.sub(r"[^A-Za-z0-9_.]", lambda found: f"#{ord(found[0]):x}#", text))
    names: dict[str, None] = {}
    for part in parts:
        # An LP reader would take a leading inf, nan or e1 for a number.
        stem = "_" + part.name if re.match(r"inf|nan|e[\de]|e$", part.name, re.IGNORECASE) else part.name
        for subscripts in part.keys.texts():
            name = f"{stem}({','.join(map(escape, subscripts))})"
            if len(name) > LONGEST_NAME or name in names:
                name = f"{name[: LONGEST_NAME - 11]}~{len(names)}"
            names[name] = None
    return list(names)


def _number(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")


def _sense_and_side(program: Program) -> tuple[list[str], list[float]]:
    lower, upper = program.row_lower, program.row_upper
    senses = np.where(lower == upper, "E", np.where(upper < np.inf, "L", "G"))
    return senses.tolist(), np.where(upper < np.inf, upper, lower).tolist()


def _lp_lines(program: Program, columns: list[str], rows: list[str]) -> Iterator[str]:
    def total(entries: Sequence[tuple[int, float]]) -> str:
        terms = [
            f"{'-' if a < 0 else '+'} {_number(abs(a)) + ' ' if abs(a) != 1 else ''}{columns[j]}"
            for j, a in entries
        ]
        starts = range(0, len(terms), _TERMS_A_LINE)
        return "\n   ".join(" ".join(terms[at : at + _TERMS_A_LINE]) for at in starts) or f"0 {columns[0]}"

    yield "Minimize"
    # Naming every column here keeps their order, and those that are in no row.
    yield f" cost: {total(list(enumerate(program.cost.tolist())))}"
    yield "Subject To"
    for name, entries, sense, side in zip(
        rows, row_entries(program.matrix), *_sense_and_side(program), strict=True
    ):
        yield f" {name}: {total(entries)} {_OPERATORS[sense]} {_number(side)}"
    binary = program.integer_mask & (program.lower == 0) & (program.upper == 1)
    yield "Bounds"
    for j in np.flatnonzero(~binary):
        upper = _number(float(program.upper[j])).replace("inf", "+inf")
        yield f" {_number(float(program.lower[j]))} <= {columns[j]} <= {upper}"
    for title, chosen in (("Binaries", binary), ("Generals", program.integer_mask & ~binary)):
        if chosen.any():
            yield title
            yield from (f" {columns[j]}" for j in np.flatnonzero(chosen))
    yield "End"


_OPERATORS = {"E": "=", "L": "<=", "G": ">="}


def _mps_lines(program: Program, columns: list[str], rows: list[str]) -> Iterator[str]:
    """The free format, since names are longer than eight characters."""
    senses, sides = _sense_and_side(program)
    yield from ("NAME ilpiso", "ROWS", " N  cost")
    yield from (f" {sense}  {name}" for sense, name in zip(senses, rows, strict=True))
    yield "COLUMNS"
    by_column, in_marker = row_entries(program.matrix.T.tocsr()), False
    for name, cost, whole, entries in zip(
        columns, program.cost.tolist(), program.integer_mask, by_column, strict=True
    ):
        if whole != in_marker:
            in_marker = whole
            yield f"    MARKER  'MARKER'  '{'INTORG' if whole else 'INTEND'}'"
        if cost or not entries:
            yield f"    {name}  cost  {_number(cost)}"
        yield from (f"    {name}  {rows[i]}  {_number(value)}" for i, value in entries)
    if in_marker:
        yield "    MARKER  'MARKER'  'INTEND'"
    yield "RHS"
    named_sides = zip(rows, sides, strict=True)
    yield from (f"    RHS  {name}  {_number(side)}" for name, side in named_sides if side)
    yield "BOUNDS"
    for name, lower, upper in zip(columns, program.lower.tolist(), program.upper.tolist(), strict=True):
        if lower:
            yield f" MI BOUND  {name}" if lower == -np.inf else f" LO BOUND  {name}  {_number(lower)}"
        yield f" PL BOUND  {name}" if upper == np.inf else f" UP BOUND  {name}  {_number(upper)}"
    yield "ENDATA"
