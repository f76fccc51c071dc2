"""From a solver's approximate solution of homogeneous equations to an exact one nearby."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from ilpiso.ilp.relaxation.integers import Floats, Mask, Matrix, Row, Vector, cancel, whole

_LARGEST_DENOMINATOR = 10**5


def roundings(guess: Floats, matrix: Matrix, tight: Mask, tick: Callable[[], object]) -> Iterator[Vector]:
    """Integer vectors close to a multiple of `guess`, the cheapest first.

    All but the first are zero where `guess` is, and satisfy the `tight` rows of `matrix @ vector == 0`.
    `tick` is called now and then, and may raise to give up.
    """
    sizes = np.abs(guess[guess != 0])
    if not sizes.size:
        return
    if (simple := _simple_multiple(guess / sizes.min())) is not None:
        yield simple
    pivots = _eliminate(matrix.to_rows(tight, guess != 0), np.abs(guess).tolist(), tick)
    for smallest in (2.0**10, 2.0**40):
        values: list[Fraction | int] = [round(value) for value in (guess * (smallest / sizes.min())).tolist()]
        for column, row in reversed(pivots):
            values[column] = 0
            total = -sum(coefficient * values[other] for other, coefficient in row.items())
            values[column] = Fraction(total, row[column]) if total % row[column] else total // row[column]
        yield whole(values)


def _simple_multiple(guess: Floats) -> Vector | None:
    """`guess` over a small common denominator, which a vertex of a small program nearly always has."""
    scale = 1
    while scale <= _LARGEST_DENOMINATOR and np.abs(guess).max() * scale < 2**50:
        scaled = guess * scale
        off = np.abs(scaled - np.rint(scaled)) > 1e-5
        if not off.any():
            return np.rint(scaled).astype(np.int64).astype(object)
        scale *= max(2, Fraction(scaled[off.argmax()]).limit_denominator(1000).denominator)
    return None


def _eliminate(rows: list[Row], sizes: list[float], tick: Callable[[], object]) -> list[tuple[int, Row]]:
    """Sparse Gaussian elimination in integers: pivot columns, each with a row free of the earlier ones.

    The shortest row goes first, and pivots on its rarest column, to limit fill. Ties go to the column
    of greatest size, since that one can best absorb the rounding of the others.
    """
    holders: dict[int, set[int]] = defaultdict(set)
    for number, row in enumerate(rows):
        for column in row:
            holders[column].add(number)
    queue = [(len(row), number) for number, row in enumerate(rows) if row]
    heapq.heapify(queue)
    pivots = []
    while queue:
        length, number = heapq.heappop(queue)
        if length != len(row := rows[number]) or not row:
            continue
        tick()
        rows[number] = {}
        for column in row:
            holders[column].discard(number)
        pivot = min(row, key=lambda column: (len(holders[column]), -sizes[column]))
        pivots.append((pivot, row))
        for other in holders.pop(pivot):
            cancel(rows[other], row, pivot)
            for column in row:
                (holders[column].add if column in rows[other] else holders[column].discard)(other)
            heapq.heappush(queue, (len(rows[other]), other))
    return pivots
