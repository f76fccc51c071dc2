"""Exact numbers, vectors and sparse matrices. A vector is an object array of Python integers."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ilpiso.ilp.program import Floats as Floats

if TYPE_CHECKING:
    from numpy.typing import NDArray

Vector: TypeAlias = "NDArray[Any]"
Mask: TypeAlias = "NDArray[np.bool_]"
Indices: TypeAlias = "NDArray[np.integer[Any]]"
Row: TypeAlias = dict[int, int]


@lru_cache(maxsize=4096)
def rational(number: float) -> Fraction:
    """The fraction that a coefficient stands for: a short one that rounds to it, else its binary value.

    >>> rational(0.1), rational(1 / 3)
    (Fraction(1, 10), Fraction(1, 3))
    """
    binary = Fraction(number)
    for digits in (3, 6, 9):
        short = binary.limit_denominator(10**digits)
        if float(short) == number:
            return short
    return binary


def zeros(length: int) -> Vector:
    return np.zeros(length, dtype=object)


def whole(numbers: Iterable[Fraction | int]) -> Vector:
    """The smallest positive multiple of a rational vector that holds only integers."""
    values = list(numbers)
    scale = math.lcm(*(value.denominator for value in values))
    scaled = [value.numerator * (scale // value.denominator) for value in values]
    divisor = math.gcd(*scaled) or 1
    return np.array([value // divisor for value in scaled], dtype=object)


def outweighing(base: Vector, step: Vector) -> int | None:
    """The least weight for which weight·base + step is nonnegative, and positive where `base` is."""
    positive = base > 0
    if (step[~positive] < 0).any():
        return None
    return int((-step[positive] // base[positive]).max(initial=0)) + 1


@dataclass(frozen=True, eq=False)
class Matrix:
    """A sparse integer matrix whose entry i is `values[i]`, at `rows[i]` and `columns[i]`."""

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    values: Vector

    @classmethod
    def from_rows(cls, rows: list[Row], width: int) -> Matrix:
        return cls(
            (len(rows), width),
            np.repeat(np.arange(len(rows)), [len(row) for row in rows]),
            np.array([column for row in rows for column in row], dtype=np.int64),
            np.array([value for row in rows for value in row.values()], dtype=object),
        )

    def __matmul__(self, vector: Vector) -> Vector:
        used = (vector != 0)[self.columns]
        product = zeros(self.shape[0])
        np.add.at(product, self.rows[used], self.values[used] * vector[self.columns[used]])
        return product

    @cached_property
    def dual(self) -> Matrix:
        """The negated transpose."""
        return Matrix(self.shape[::-1], self.columns, self.rows, -self.values)

    def above(self, other: Matrix) -> Matrix:
        """These rows, followed by those of `other`, which may be wider."""
        return Matrix(
            (self.shape[0] + other.shape[0], max(self.shape[1], other.shape[1])),
            np.concatenate([self.rows, other.rows + self.shape[0]]),
            np.concatenate([self.columns, other.columns]),
            np.concatenate([self.values, other.values]),
        )

    def on_columns(self, columns: Mask) -> Matrix:
        """The chosen columns, numbered anew."""
        chosen, numbers = columns[self.columns], np.cumsum(columns) - 1
        shape = (self.shape[0], int(np.count_nonzero(columns)))
        return Matrix(shape, self.rows[chosen], numbers[self.columns[chosen]], self.values[chosen])

    def to_rows(self, rows: Mask | None = None, columns: Mask | None = None) -> list[Row]:
        """Every row as a dictionary, without the entries outside the chosen rows and columns."""
        chosen = np.ones(len(self.values), dtype=bool) if rows is None else rows[self.rows]
        if columns is not None:
            chosen &= columns[self.columns]
        found: list[Row] = [{} for _ in range(self.shape[0])]
        entries = (array[chosen].tolist() for array in (self.rows, self.columns, self.values))
        for row, column, value in zip(*entries, strict=True):
            found[row][column] = value
        return found


def cancel(row: Row, other: Row, column: int) -> None:
    """Replace `row` by a positive multiple of it plus the multiple of `other` that clears `column`."""
    divisor = math.gcd(row[column], other[column]) * (1 if other[column] > 0 else -1)
    scale, factor = other[column] // divisor, row[column] // divisor
    if scale != 1:
        for key in row:
            row[key] *= scale
    for key, value in other.items():
        if entry := row.get(key, 0) - factor * value:
            row[key] = entry
        else:
            del row[key]
    if scale != 1 and (common := math.gcd(*row.values())) > 1:
        for key in row:
            row[key] //= common
