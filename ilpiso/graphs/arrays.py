"""Grouping and gathering on arrays of numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

#: An array of whole numbers. It is spelt without `NDArray`, whose import would slow every start.
Numbers = np.ndarray[tuple[Any, ...], np.dtype[np.integer[Any]]]
Integer = TypeVar("Integer", bound="np.integer[Any]")


def run_starts(*columns: Numbers) -> NDArray[np.bool_]:
    """A mask of the rows that differ from the row before."""
    starts = np.zeros(len(columns[0]), dtype=bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def group_rows(*columns: Numbers) -> tuple[Numbers, Numbers]:
    """A number for each row, equal where the rows are, and the first row that has each number.

    >>> [part.tolist() for part in group_rows(np.array([5, 3, 5, 5]), np.array([0, 0, 1, 0]))]
    [[1, 0, 2, 1], [1, 0, 2]]
    """
    order = np.lexsort(columns[::-1])
    starts = run_starts(*(column[order] for column in columns))
    numbers = np.empty(len(order), dtype=np.int32)
    numbers[order] = np.cumsum(starts) - 1
    return numbers, order[starts]


def group_runs(values: Numbers, offsets: Numbers) -> tuple[Numbers, Numbers]:
    """Like `group_rows`, for the runs `values[offsets[i]:offsets[i + 1]]`. No run is empty."""
    sizes = np.diff(offsets)
    numbers, firsts, count = np.empty(len(sizes), dtype=np.int32), [np.empty(0, dtype=np.intp)], 0
    for size in np.flatnonzero(np.bincount(sizes)).tolist():
        runs = np.flatnonzero(sizes == size)
        rows = values[offsets[runs, None] + np.arange(size)].astype(">i8").view(f"V{8 * size}").ravel()
        _, first, within = np.unique(rows, return_index=True, return_inverse=True)
        numbers[runs] = count + within
        firsts.append(runs[first])
        count += len(first)
    return numbers, np.concatenate(firsts)


def offsets_of(sizes: Numbers) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def spans(starts: Numbers, sizes: Numbers) -> NDArray[np.int64]:
    """The ranges that begin at `starts`, one after the other.

    >>> spans(np.array([7, 2]), np.array([2, 3])).tolist()
    [7, 8, 2, 3, 4]
    """
    offsets = offsets_of(sizes)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], sizes)


def distinct(values: NDArray[Integer]) -> NDArray[Integer]:
    """Like `np.unique`, whose hashing is several times slower than sorting when most values differ."""
    values = np.sort(values)
    return values[run_starts(values)]


def sorted_runs(values: Numbers, sizes: Numbers) -> Numbers:
    """`values`, sorted within each of the runs that have these sizes."""
    return values[np.lexsort((values, np.repeat(np.arange(len(sizes)), sizes)))]


def by_first_use(numbers: Numbers, firsts: Numbers) -> tuple[Numbers, Numbers]:
    """The result of `group_rows`, with the groups numbered in the order in which they first occur."""
    order = np.argsort(firsts)
    return np.argsort(order)[numbers], firsts[order]
