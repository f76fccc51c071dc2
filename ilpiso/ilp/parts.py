"""What a Model is made of: blocks of variables, families of rows, and lazy families."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ilpiso.graphs import Graph, Instance
from ilpiso.ilp.expression import Expression
from ilpiso.ilp.notation import NOTEBOOK, ROWS_SHOWN, TEXT, Notation, Symbol, displayed
from ilpiso.ilp.program import Floats
from ilpiso.support.errors import InputError

CutKey = tuple[int, ...]

_OR_NAMES = "; to give one tuple of vertex names for each member, use names="


@dataclass(frozen=True, eq=False)
class Keys:
    """The subscripts of a block or family: `numbers[i, k]` is member i's subscript on axis k.

    An axis is P for a pattern vertex, T for a target vertex or # for a plain number. `labels`, if
    given, are shown in place of the numbers.
    """

    instance: Instance
    axes: str
    numbers: NDArray[np.int32]
    labels: Sequence[tuple[Hashable, ...]] | None = None

    @classmethod
    def make(cls, instance: Instance, axes: str, keys: Sequence[ArrayLike] | None) -> Keys:
        """One array of subscripts for each axis, or every combination of vertices if `keys` is None."""
        if set(axes) - set("PT#") or (keys is None and "#" in axes) or (keys and len(keys) != len(axes)):
            raise InputError(f"axes={axes!r} needs one of P, T or # for each array of keys{_OR_NAMES}")
        if not axes:
            return cls(instance, axes, np.zeros((1, 0), dtype=np.int32))
        sizes = [instance.shape[axis == "T"] for axis in axes]
        arrays = np.indices(sizes).reshape(len(axes), -1) if keys is None else keys
        columns = [np.ravel(array) for array in arrays]
        whole = all(c.dtype.kind in "biufO" and (c.astype(np.int32) == c).all() for c in columns)
        if not whole or len(set(map(len, columns))) != 1 or len(columns) != len(axes):
            raise InputError(
                f"keys= needs, for each axis, an equally long array of vertex numbers{_OR_NAMES}"
            )
        numbers = np.array(columns, dtype=np.int32)
        for axis, size, values in zip(axes, sizes, numbers, strict=True):
            if axis != "#" and len(values) and not 0 <= values.min() <= values.max() < size:
                raise InputError(f"a key on an axis {axis} is not the number of one of its {size} vertices")
        return cls(instance, axes, numbers.T)

    @classmethod
    def from_names(cls, instance: Instance, axes: str, names: Iterable[Any]) -> Keys:
        """Each key is spelt as in indexing: a tuple of vertex names, or one name for one axis."""
        empty = cls.make(instance, axes, [[]] * len(axes))
        numbers = [empty.numbered(key) for key in names]
        if len(set(numbers)) < len(numbers):
            raise InputError("names= has a key twice")
        return cls.make(instance, axes, [[key[axis] for key in numbers] for axis in range(len(axes))])

    def __len__(self) -> int:
        return len(self.numbers)

    def graph(self, axis: str) -> Graph:
        return self.instance.pattern if axis == "P" else self.instance.target

    def named(self, member: int) -> tuple[Hashable, ...]:
        """A member's subscripts, in the caller's vertex names."""
        if self.labels is not None:
            return self.labels[member]
        pairs = zip(self.axes, self.numbers[member].tolist(), strict=True)
        return tuple(number if axis == "#" else self.graph(axis).names[number] for axis, number in pairs)

    def texts(self) -> Iterator[tuple[str, ...]]:
        """Every member's subscripts as text. This is much faster than `named` on each."""
        if self.labels is not None or not self.axes:
            return (tuple(map(str, self.named(member))) for member in range(len(self)))
        columns = []
        for axis, numbers in zip(self.axes, self.numbers.T.tolist(), strict=True):
            text = {n: str(n if axis == "#" else self.graph(axis).names[n]) for n in set(numbers)}
            columns.append(map(text.__getitem__, numbers))
        return zip(*columns, strict=True)

    def numbered(self, key: Any) -> tuple[int, ...]:
        """The inverse of `named`."""
        names = (key,) if len(self.axes) == 1 else key
        if not isinstance(names, tuple) or len(names) != len(self.axes):
            raise InputError(f"expected {len(self.axes)} subscripts, got {key!r}")
        pairs = list(zip(self.axes, names, strict=True))
        for axis, name in pairs:
            if axis != "#" and name not in self.graph(axis).index:
                raise InputError(f"{name!r} is not a vertex of the {'pattern' if axis == 'P' else 'target'}")
        return tuple(name if axis == "#" else self.graph(axis).index[name] for axis, name in pairs)

    def select(self, members: NDArray[np.intp]) -> Keys:
        labels = None if self.labels is None else [self.labels[member] for member in members]
        return Keys(self.instance, self.axes, self.numbers[members], labels)


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive columns from `start`, one for each key.

    `block[u, v]` takes vertex names and gives an Expression, which is 0 if the key has no column.
    Permuting a key's axes by `mirror` gives another spelling of the same variable.
    """

    name: str
    keys: Keys = field(repr=False)
    start: int
    lower: Floats = field(repr=False)
    upper: Floats = field(repr=False)
    integer: bool
    mirror: tuple[int, ...] | None = field(default=None, repr=False)

    __iter__ = None  # Indexing takes names, so Python must not iterate by counting.

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, key: Any) -> Expression:
        return Expression(column=self._column_of.get(self.keys.numbered(key)), symbol=self.symbol)

    def _repr_latex_(self) -> str:
        return f"${self.domain(NOTEBOOK)}$"

    def symbol(self, column: int) -> Symbol:
        return self.name, self.keys.named(column - self.start)

    def domain(self, notation: Notation) -> str:
        """The values that the block's variables may take, at their widest."""
        low, high = float(self.lower.min(initial=np.inf)), float(self.upper.max(initial=-np.inf))
        if not len(self) or (self.integer and (low, high) == (0, 1)):
            kind = "binary" if len(self) else "absent"
        else:
            kind = f"{'integer' if self.integer else 'continuous'}, from {low:g} to {high:g}"
        return notation.word(f"{self.name}: {len(self)} {kind}")

    @property
    def columns(self) -> NDArray[np.intp]:
        return np.arange(self.start, self.start + len(self))

    @cached_property
    def _column_of(self) -> dict[tuple[int, ...], int]:
        spellings = [self.keys.numbers] + ([self.keys.numbers[:, list(self.mirror)]] if self.mirror else [])
        return {
            tuple(key): column
            for numbers in spellings
            for column, key in enumerate(numbers.tolist(), self.start)
        }


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """The rows lower ≤ matrix z ≤ upper, one for each key. Each is an equation or has one finite side.

    `matrix` stops at the columns that the model had when the family was added.
    """

    name: str
    keys: Keys
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats
    blocks: Sequence[Block] = ()

    def __len__(self) -> int:
        return len(self.keys)

    def __repr__(self) -> str:
        return "\n".join(f"{label}: {row}" for label, row in self.lines(TEXT))

    def _repr_latex_(self) -> str:
        return displayed(self.lines(NOTEBOOK))

    def pieces(self, member: int, notation: Notation) -> list[str]:
        """One row, in pieces that a line may break between."""
        entries = slice(self.matrix.indptr[member], self.matrix.indptr[member + 1])
        terms = named_terms(self.blocks, self.matrix.indices[entries], self.matrix.data[entries])
        lower, upper = float(self.lower[member]), float(self.upper[member])
        sense = "==" if lower == upper else "<=" if upper < np.inf else ">="
        return notation.row(terms, sense, lower if sense == ">=" else upper)

    def lines(self, notation: Notation) -> list[tuple[str, str]]:
        """The first rows with their names, and how many more there are."""
        shown = range(min(len(self), ROWS_SHOWN))
        rows = [
            (notation.symbol(self.name, self.keys.named(i)), " ".join(self.pieces(i, notation)))
            for i in shown
        ]
        if len(self) == len(rows) > 0:
            return rows
        rest = f"{len(self) - len(rows)} more" if rows else "no rows"
        return [*rows, (notation.word(self.name), notation.word(rest))]


def named_terms(
    blocks: Sequence[Block], columns: NDArray[Any], values: Floats
) -> Iterator[tuple[Symbol, float]]:
    for column, value in zip(columns.tolist(), values.tolist(), strict=True):
        owner = next((block for block in blocks if 0 <= column - block.start < len(block)), None)
        yield owner.symbol(column) if owner else ("z", (column,)), value


class Cut(NamedTuple):
    """The row Σ coefficients[i]·z[columns[i]] ≤ upper."""

    columns: ArrayLike
    coefficients: ArrayLike
    upper: float


@dataclass(frozen=True)
class LazyFamily:
    """Rows too many to list, each known by a key: a tuple of ints.

    `separate(point, tolerance)` gives keys of rows that `point` violates by more than `tolerance`, and
    at least one if there is any. A point of Fractions (dtype object) is to be separated exactly.
    `cut(key)` gives a row from its key alone, and raises InputError if the key names none.
    `redundant` promises that no row cuts off an integer point of the model's listed rows.
    `keys()`, if given, runs through the whole family.
    """

    name: str
    separate: Callable[[NDArray[Any], float], Iterable[CutKey]]
    cut: Callable[[CutKey], Cut]
    describe: Callable[[CutKey], str] = lambda key: ",".join(map(str, key))
    redundant: bool = False
    keys: Callable[[], Iterable[CutKey]] | None = None

    def row_name(self, key: CutKey) -> str:
        return f"{self.name}[{self.describe(key)}]"


def cut_rows(cuts: Sequence[Cut], columns: int) -> tuple[sparse.csr_array, Floats]:
    """The cuts as a matrix with this many columns, and their upper sides."""
    indices = [np.asarray(cut.columns, dtype=np.int32) for cut in cuts]
    data = [np.broadcast_to(cut.coefficients, len(row)) for cut, row in zip(cuts, indices, strict=True)]
    offsets = np.cumsum([0, *map(len, indices)])
    arrays = (np.concatenate([np.zeros(0), *data]), np.concatenate([offsets[:0], *indices]), offsets)
    if ((arrays[1] < 0) | (arrays[1] >= columns)).any():
        raise InputError("a row has a term on a column that is not in this model")
    matrix = sparse.csr_array(arrays, shape=(len(cuts), columns))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix, np.array([cut.upper for cut in cuts], dtype=np.float64)
