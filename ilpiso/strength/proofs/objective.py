"""Confirm that a proof's objective is what a mapping costs, and that its solution is a mapping."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from ilpiso.graphs.arrays import Numbers
from ilpiso.graphs.cost_table import UNMAPPED, Prices
from ilpiso.graphs.verify import is_mapping
from ilpiso.ilp import check_size
from ilpiso.strength.proofs.facts import Facts, Mask
from ilpiso.strength.proofs.reading import FaultError, Statement
from ilpiso.strength.proofs.rows import Variables

Key = tuple[int, ...]
_ONE: Key = ()
_ROUNDING = 1e-12


class Objective:
    """The cost of every pair and link that a mapping could use, by the keys of `Variables`."""

    def __init__(self, facts: Facts, prices: Prices, tolerant: bool) -> None:
        self.prices = prices
        check_size(math.prod(facts.instance.shape), advice="give a size_limit")
        pairs = np.argwhere(np.ones(facts.instance.shape, dtype=bool) if tolerant else facts.candidates)
        links = _links(facts, tolerant)
        table = prices.table(pairs, links)
        #: From here on, a total stands for an infinite cost.
        self.ceiling = None if table.ceiling is None else table.ceiling * table.unit
        self.costs: dict[Key, Fraction] = {_ONE: table.offset * table.unit} if table.offset else {}
        self.infinite: set[Key] = set()
        for keys, priced in (pairs[:, [0, 0, 1, 1]], table.pairs), (links, table.links):
            self.infinite.update(map(tuple, keys[~priced.allowed].tolist()))
            paid = priced.allowed & (priced.weights != 0)
            self.costs |= zip(map(tuple, keys[paid].tolist()), priced.weights[paid] * table.unit, strict=True)

    def forbidden(self, variables: Variables) -> Mask:
        return np.array([key in self.infinite for key in _keys(variables)], dtype=bool)

    def check(self, statement: Statement, variables: Variables, images: Numbers | None) -> None:
        keys = _keys(variables)
        if {keys[column]: cost for column, cost in statement.objective.items()} != self.costs:
            raise FaultError("its objective is not what a mapping costs")
        if images is not None and statement.most is not None:
            cost = self.prices.cost(images)
            if (
                cost.total == math.inf
                or abs(Fraction(cost.total) - statement.most) > _ROUNDING * cost.magnitude
            ):
                raise FaultError(f"its mapping costs {cost.total:.15g}, which is not what it claims")


def solution_images(
    statement: Statement, variables: Variables, facts: Facts, tolerant: bool
) -> Numbers | None:
    """The mapping whose cost is the claimed upper bound, or None if there is no such claim."""
    if len(statement.solutions) != (statement.most is not None):
        raise FaultError("it needs one solution if it claims an upper bound, and else none")
    if not statement.solutions:
        return None
    [solution], (u1, u2, v1, v2) = statement.solutions, variables.keys.T
    pairs = [column for column in solution if variables.is_x[column]]
    images = np.full(len(facts.instance.pattern), UNMAPPED)
    images[u1[pairs]] = v1[pairs]
    is_set, named = variables.is_one.copy(), ~variables.is_one
    is_set[named] = (images[u1[named]] == v1[named]) & (images[u2[named]] == v2[named])
    is_whole = tolerant or (len(pairs) == len(images) and is_mapping(facts.instance, images))
    if (
        solution != dict.fromkeys(np.flatnonzero(is_set).tolist(), 1)
        or len(set(v1[pairs])) < len(pairs)
        or not is_whole
    ):
        raise FaultError("its solution is not a mapping")
    if sum(statement.objective.get(column, 0) for column in solution) != statement.most:
        raise FaultError("its solution does not have the value that it claims")
    return images


def _keys(variables: Variables) -> list[Key]:
    return [
        _ONE if is_one else tuple(key)
        for key, is_one in zip(variables.keys.tolist(), variables.is_one, strict=True)
    ]


def _links(facts: Facts, tolerant: bool) -> Numbers:
    """The rows u1,u2,v1,v2, with u1 < u2."""
    v1, v2, found, size = facts.target.first, facts.target.second, [np.zeros((0, 4), dtype=np.int64)], 0
    for edge in zip(facts.pattern.first.tolist(), facts.pattern.second.tolist(), strict=True):
        if edge[0] < edge[1]:
            u1, u2 = (np.full(len(v1), end) for end in edge)
            usable = slice(None) if tolerant else facts.candidates[u1, v1] & facts.links_fit(u1, u2, v1, v2)
            found.append(np.column_stack([u1, u2, v1, v2])[usable])
            check_size(size := size + len(found[-1]), advice="give a size_limit")
    return np.concatenate(found)
