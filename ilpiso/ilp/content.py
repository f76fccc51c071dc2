"""What a Model holds, and how a formulation adds to it."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ilpiso.graphs import Graph, Instance
from ilpiso.graphs.cost_table import Cost
from ilpiso.ilp.exact.terms import Terms
from ilpiso.ilp.expression import Constraint, Expression, as_expression
from ilpiso.ilp.notation import NOTEBOOK, TEXT, Notation, displayed
from ilpiso.ilp.parts import Block, Cut, Family, Keys, LazyFamily, cut_rows, named_terms
from ilpiso.ilp.program import Floats, Program, spread, widened
from ilpiso.ilp.size import check_size
from ilpiso.support.errors import InputError

Part = TypeVar("Part", Block, Family)
Constraints = Constraint | Iterable[Constraint] | Mapping[Any, Constraint]


class ModelContent:
    """The blocks, the families and the objective. The solver loop and the writers read no more of a Model."""

    def __init__(self, instance: Instance, *, tolerant: bool = False) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"expected an Instance, got {type(instance).__name__}")
        check_size(math.prod(instance.shape))
        self.tolerant = tolerant
        self.instance = instance = bare(instance) if tolerant else instance
        self.blocks: dict[str, Block] = {}
        self.families: dict[str, Family] = {}
        self.lazy: dict[str, LazyFamily] = {}
        self.objective: Floats | None = None
        self.objective_offset = 0.0
        #: With costs: the objective in exact numbers, and a mapping's cost from the definition.
        self.terms: Terms | None = None
        self.evaluate: Callable[[NDArray[np.intp]], Cost] | None = None
        pairs = instance.candidates()
        self.x = self.add_variables("x", "PT", keys=np.nonzero(pairs))
        self.x_columns = np.full(instance.shape, -1, dtype=np.int32)
        self.x_columns[pairs] = self.x.columns

    def __repr__(self) -> str:
        listed: list[Block | Family] = [*self.blocks.values(), *self.families.values()]
        parts = [f"{part.name}: {len(part)}" for part in listed]
        return f"<Model {', '.join(parts + [f'{name}: lazy' for name in self.lazy])}>"

    def __str__(self) -> str:
        return "\n".join(f"{label}: {line}" if label else line for label, line in self._lines(TEXT))

    def _repr_latex_(self) -> str:
        return displayed(self._lines(NOTEBOOK))

    def __copy__(self) -> Self:
        """A model that can be added to without changing this one. The arrays are shared."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin.blocks, twin.families, twin.lazy = dict(self.blocks), dict(self.families), dict(self.lazy)
        return twin

    @property
    def column_count(self) -> int:
        return sum(map(len, self.blocks.values()))

    @property
    def row_count(self) -> int:
        return sum(map(len, self.families.values()))

    @property
    def size(self) -> int:
        """Columns plus nonzeros, which is what the size limit bounds."""
        return self.column_count + sum(family.matrix.nnz for family in self.families.values())

    def add_variables(
        self,
        name: str,
        axes: str = "",
        *,
        keys: Sequence[ArrayLike] | None = None,
        names: Iterable[Any] | None = None,
        lower: ArrayLike = 0,
        upper: ArrayLike = 1,
        integer: bool = True,
        mirror: tuple[int, ...] | None = None,
    ) -> Block:
        """Add a block, binary by default.

        `axes` has a letter for each subscript: P or T for a pattern or target vertex, # for a number.
        There is a variable for every combination of vertices, unless `names` or `keys` picks some.
        `names` lists the variables as they will be indexed: `names=[("a", 0), ("b", 2)]`. `keys` is for
        large blocks, and has one array of vertex numbers for each axis, as `numpy.nonzero` gives.
        """
        _check_name(name, self.blocks)
        if names is not None and keys is not None:
            raise InputError(f"{name}: give names= or keys=, not both")
        if keys is None and names is None:
            check_size(self.size + math.prod(self.instance.shape[axis == "T"] for axis in axes))
        if names is None:
            subscripts = Keys.make(self.instance, axes, keys)
            _warn_of_tuples(name, keys, subscripts)
        else:
            subscripts = Keys.from_names(self.instance, axes, names)
        check_size(self.size + len(subscripts))
        low, high = (_numbers(name, "bounds", bound, len(subscripts)) for bound in (lower, upper))
        if not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
            raise InputError(f"{name}: the bounds leave a variable no value")
        self.blocks[name] = Block(name, subscripts, self.column_count, low, high, integer, mirror)
        return self.blocks[name]

    def x_terms(self, pattern: Any, target: Any) -> sparse.csr_array:
        """The matrix whose row i·len(target) + j is Σ_u Σ_v pattern[i, u]·target[j, v]·x[u, v].

        This is the Kronecker product of two dense or sparse matrices, on the pairs that have a column.
        """
        left, right = sparse.csc_array(pattern), sparse.csc_array(target)
        if (left.shape[1], right.shape[1]) != self.instance.shape:
            raise InputError("x_terms needs a column for each pattern vertex, then each target vertex")
        u, v = self.x.keys.numbers.T
        across = np.diff(right.indptr)[v]
        sizes = np.diff(left.indptr)[u].astype(np.int64) * across
        check_size(self.size + int(sizes.sum()))
        offsets = np.append(0, np.cumsum(sizes))
        column = np.repeat(np.arange(len(u)), sizes)
        i, j = np.divmod(np.arange(offsets[-1]) - offsets[column], across[column])
        i, j = i + left.indptr[u][column], j + right.indptr[v][column]
        rows = left.indices[i].astype(np.int64) * right.shape[0] + right.indices[j]
        entries = (left.data[i].astype(np.float64) * right.data[j], rows, offsets)
        return sparse.csc_array(entries, shape=(left.shape[0] * right.shape[0], len(u))).tocsr()

    def add_rows(
        self,
        name: str,
        matrix: Any,
        sense: str,
        rhs: ArrayLike,
        *,
        axes: str | None = None,
        keys: Sequence[ArrayLike] | None = None,
        where: ArrayLike | None = None,
    ) -> Family:
        """Add the rows `matrix` z `sense` `rhs`, where the sense is <=, >= or ==.

        `matrix` covers the model's first columns. `axes` and `keys` name its rows as in
        `add_variables`; without them the rows are numbered. The mask `where` picks the rows to keep.
        """
        rows = sparse.csr_array(matrix, dtype=np.float64, copy=True)
        if rows.ndim != 2 or sense not in ("<=", ">=", "=="):
            raise InputError(f"{name}: expected a matrix and one of the senses <=, >= and ==")
        if axes is None and keys is None:
            axes, keys = "#", [np.arange(rows.shape[0])]
        sides = _numbers(name, "right-hand sides", rhs, rows.shape[0])
        return self._add(name, Keys.make(self.instance, axes or "", keys), rows, sense, sides, where)

    def add_constraints(self, name: str, constraints: Constraints) -> Family:
        """Add rows written as expressions: one, several, or a dict of them whose keys name the rows."""
        if not isinstance(constraints, Iterable):
            constraints = {(): constraints}
        labels, senses, cuts, size = [], [], [], self.size
        for key, given in constraints.items() if isinstance(constraints, Mapping) else enumerate(constraints):
            # An empty `sum` is the int 0, which makes its comparison a plain truth value.
            row = Expression() >= int(not given) if isinstance(given, bool | np.bool_) else given
            if not isinstance(row, Constraint):
                raise InputError(f"{name}: expected a comparison by <=, >= or ==, got {type(row).__name__}")
            terms, constant = row.difference.flattened()
            check_size(size := size + len(terms))
            labels.append(key if isinstance(key, tuple) else (key,))
            senses.append(row.sense)
            cuts.append(Cut(list(terms), list(terms.values()), 0 - constant))
        matrix, sides = cut_rows(cuts, self.column_count)
        keys = Keys(self.instance, "#", np.arange(len(cuts), dtype=np.int32)[:, None], labels)
        return self._add(name, keys, matrix, np.array(senses, dtype=str), sides, None)

    def add_lazy(self, family: LazyFamily) -> None:
        """Add rows that are generated only when a point violates them."""
        _check_name(family.name, [*self.families, *self.lazy])
        self.lazy[family.name] = family

    def minimize(self, objective: Expression | ArrayLike) -> None:
        """Set the objective: an expression, or the costs of the model's first columns."""
        offset = 0.0
        if isinstance(objective, Expression | int | float):
            terms, offset = as_expression(objective).flattened()
            costs = np.zeros(max(terms, default=-1) + 1)
            costs[list(terms)] = list(terms.values())
        else:
            costs = np.array(objective, dtype=np.float64)
        if costs.ndim != 1 or len(costs) > self.column_count or not np.isfinite(costs + offset).all():
            raise InputError(f"the objective needs finite costs for at most {self.column_count} columns")
        self.objective, self.objective_offset, self.terms, self.evaluate = costs, offset, None, None

    def program(self) -> Program:
        """The listed rows as one matrix, families and blocks in the order in which they were added."""
        width, blocks, families = self.column_count, self.blocks.values(), self.families.values()
        matrices = [sparse.csr_array((0, width)), *(widened(family.matrix, width) for family in families)]
        costs = np.zeros(0) if self.objective is None else self.objective
        return Program(
            matrix=sparse.vstack(matrices, format="csr"),
            row_lower=np.concatenate([np.zeros(0), *(family.lower for family in families)]),
            row_upper=np.concatenate([np.zeros(0), *(family.upper for family in families)]),
            lower=np.concatenate([block.lower for block in blocks]),
            upper=np.concatenate([block.upper for block in blocks]),
            cost=np.pad(costs, (0, width - len(costs))),
            integer=np.repeat([block.integer for block in blocks], [len(block) for block in blocks]),
        )

    def locate_column(self, column: int) -> tuple[Block, int]:
        """The block of a column of `program()`, and the column's place in it."""
        return _locate(self.blocks.values(), column)

    def locate_row(self, row: int) -> tuple[Family, int]:
        """The family of a row of `program()`, and the row's place in it."""
        return _locate(self.families.values(), row)

    def column_name(self, column: int) -> str:
        return _member_name(*self.locate_column(column))

    def row_name(self, row: int) -> str:
        return _member_name(*self.locate_row(row))

    def objective_pieces(self, notation: Notation) -> list[str]:
        costs = np.zeros(0) if self.objective is None else self.objective
        terms = named_terms(list(self.blocks.values()), np.flatnonzero(costs), costs[costs != 0])
        return notation.terms(terms, self.objective_offset)

    def _lines(self, notation: Notation) -> list[tuple[str, str]]:
        lines = [line for family in self.families.values() for line in family.lines(notation)]
        if self.objective is not None:
            lines.insert(0, (notation.word("minimise"), " ".join(self.objective_pieces(notation))))
        lines += [(notation.word(name), notation.word("lazy")) for name in self.lazy]
        return lines + [("", block.domain(notation)) for block in self.blocks.values()]

    def _add(
        self, name: str, keys: Keys, matrix: sparse.csr_array, sense: Any, rhs: Floats, where: Any
    ) -> Family:
        _check_name(name, [*self.families, *self.lazy])
        if matrix.shape[0] != len(keys) or matrix.shape[1] > self.column_count:
            raise InputError(
                f"{name}: expected {len(keys)} rows and at most {self.column_count} columns, "
                f"got a matrix of shape {matrix.shape}"
            )
        if not (np.isfinite(matrix.data).all() and np.isfinite(rhs).all()):
            raise InputError(f"{name}: coefficients and right-hand sides must be finite")
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        lower, upper = np.where(sense == "<=", -np.inf, rhs), np.where(sense == ">=", np.inf, rhs)
        needed = (np.diff(matrix.indptr) > 0) | (lower > 0) | (upper < 0)
        if where is not None:
            needed &= np.asarray(where, dtype=bool).ravel()
        if not needed.all():
            kept = np.flatnonzero(needed)
            keys, matrix, lower, upper = keys.select(kept), matrix[kept], lower[kept], upper[kept]
        check_size(self.size + matrix.nnz)
        self.families[name] = Family(name, keys, matrix, lower, upper, tuple(self.blocks.values()))
        return self.families[name]


def bare(instance: Instance) -> Instance:
    """The two graphs without labels, directions, loops and parallel edges."""

    def simple(graph: Graph) -> Graph:
        proper = graph.tails != graph.heads
        return Graph.from_edges(graph.names, graph.tails[proper], graph.heads[proper])

    narrower = Instance(simple(instance.pattern), simple(instance.target))
    narrower.pins.update(instance.pins)
    return narrower


def _warn_of_tuples(name: str, keys: Sequence[ArrayLike] | None, made: Keys) -> None:
    """A square list of tuples could as well have been meant as one key a tuple."""
    if isinstance(keys, list) and all(isinstance(key, tuple) for key in keys) and len(made) == len(keys) > 1:
        members = ", ".join(TEXT.symbol(name, made.named(member)) for member in range(len(made)))
        advice = "for one tuple of vertex names a variable, use names="
        warnings.warn(f"keys= holds one sequence an axis, so this makes {members}; {advice}", stacklevel=3)


def _check_name(name: str, taken: Container[str]) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,49}", name):
        raise InputError(f"{name!r} is no name for variables or rows: use up to 50 letters, digits and _")
    if name in taken:
        raise InputError(f"the model already has something named {name!r}")


def _numbers(name: str, what: str, values: ArrayLike, count: int) -> Floats:
    try:
        return spread(np.array(values, dtype=np.float64).ravel(), count)
    except (TypeError, ValueError):
        raise InputError(f"{name}: the {what} must be one number or {count} numbers") from None


def _locate(parts: Iterable[Part], place: int) -> tuple[Part, int]:
    for part in parts:
        if 0 <= place < len(part):
            return part, place
        place -= len(part)
    raise IndexError("the model has no such row or column")


def member_names(parts: Iterable[Block | Family]) -> Iterator[str]:
    """The name of each column of these blocks, or of each row of these families."""
    return (_subscripted(part.name, subscripts) for part in parts for subscripts in part.keys.texts())


def _member_name(part: Block | Family, member: int) -> str:
    return _subscripted(part.name, [str(subscript) for subscript in part.keys.named(member)])


def _subscripted(name: str, subscripts: Sequence[str]) -> str:
    return f"{name}[{','.join(subscripts)}]" if subscripts else name
