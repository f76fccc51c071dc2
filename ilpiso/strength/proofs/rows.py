"""Confirm from the graphs that every mapping satisfies each row that a proof states.

x[u,v] is 1 if the mapping sends u to v, y[u1,u2,v1,v2] is x[u1,v1]·x[u2,v2], and `one` is 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from ilpiso.graphs.arrays import Numbers, distinct, group_rows, spans
from ilpiso.strength.proofs.facts import Facts, Mask, among
from ilpiso.strength.proofs.reading import FaultError, Names, Statement

_BATCH = 1 << 20
_AT_MOST, _EQUAL, _AT_LEAST = -1, 0, 1


class Variables:
    """Each variable as u1, u2, v1 and v2. An x has its one pair twice."""

    def __init__(self, names: Names, shape: tuple[int, int]) -> None:
        self.is_x, self.is_y, self.is_one = map(names.are, ("x", "y", "one"))
        given = names.table[:, 1:]
        self.keys = np.where(self.is_x[:, None], given[:, [0, 0, 1, 1]], np.maximum(given, 0))
        spelt = (given >= 0).sum(axis=1) == 2 * self.is_x + 4 * self.is_y
        inside = (self.keys < np.repeat(shape, 2)).all(axis=1)
        is_known = self.is_one | (inside & (self.is_x | (self.is_y & (self.keys[:, 0] < self.keys[:, 1]))))
        for place in np.flatnonzero(~(spelt & is_known))[:1].tolist():
            raise FaultError(f"{names.spell(place)} is not a variable of this instance")
        if len(group_rows(names.table[:, 0], *self.keys.T)[1]) < len(given):
            raise FaultError("a variable is listed twice")


class _Rows:
    """Some rows of one family. Arrays named for a term's parts have an entry for each term."""

    def __init__(self, statement: Statement, variables: Variables, chosen: Numbers) -> None:
        sizes = statement.offsets[chosen + 1] - statement.offsets[chosen]
        terms = spans(statement.offsets[chosen], sizes)
        self.subscripts = statement.rows.table[chosen, 1:]
        self.sense, self.side = statement.senses[chosen], statement.sides[chosen]
        self.row, self.column = np.repeat(np.arange(len(chosen)), sizes), statement.columns[terms]
        self.plus, self.minus = statement.factors[terms] == 1, statement.factors[terms] == -1
        self.is_x, self.is_y = variables.is_x[self.column], variables.is_y[self.column]
        self.u, self.u2, self.v, self.v2 = variables.keys[self.column].T

    def own(self, place: int) -> Numbers:
        """For each term, a subscript of its row."""
        return self.subscripts[self.row, place]

    def count(self, terms: Mask) -> Numbers:
        return np.bincount(self.row[terms], minlength=len(self.side))

    def every(self, terms: Mask) -> Mask:
        return np.asarray(self.count(~terms) == 0)

    def has(self, sense: int, side: int) -> Mask:
        return np.asarray((self.sense == sense) & (self.side == side))


class RowJudge:
    """`forbidden` marks the variables of infinite cost. A `tolerant` mapping may drop vertices and edges."""

    def __init__(self, facts: Facts, variables: Variables, forbidden: Mask, tolerant: bool) -> None:
        self.facts, self.variables, self.forbidden, self.tolerant = facts, variables, forbidden, tolerant
        self.families: dict[str, tuple[str, Callable[[_Rows], Mask]]] = {
            "assignment": ("P", self._assignment),
            "injectivity": ("T", self._injectivity),
            "edge_image": ("PPT", self._edge_image),
            "edge_injectivity": ("PTT", self._edge_injectivity),
            "nonnegative": ("", self._nonnegative),
            "forbidden": ("", self._forbidden),
            "constant": ("", self._constant),
        }
        if not tolerant:
            self.families["neighbourhood"] = "PT", self._neighbourhood
            self.families["non_adjacency"] = "PT", self._non_adjacency

    def check(self, statement: Statement) -> None:
        """Raise FaultError at a row that is not what its name says, for these graphs."""
        names, orders = statement.rows, dict(zip("PT", self.facts.instance.shape, strict=True))
        holds = np.zeros(len(names.table), dtype=bool)
        for family, (axes, judge) in self.families.items():
            limits = [orders[axis] for axis in axes] + [0] * (4 - len(axes))
            spelt = (names.table[:, 1:] < limits).all(axis=1) & (names.table[:, len(axes)] >= 0)
            rows = np.flatnonzero(names.are(family) & spelt)
            for part in _batches(np.diff(statement.offsets)[rows]):
                holds[rows[part]] = judge(_Rows(statement, self.variables, rows[part]))
        for row in np.flatnonzero(~holds)[:1].tolist():
            raise FaultError(f"row {row}, as it is stated, is not {names.spell(row)} of these graphs")

    def _assignment(self, rows: _Rows) -> Mask:
        """(2) Σ_v x[u,v] ≤ 1. It is an equation if it has every v that u may go to."""
        holds = rows.has(_AT_MOST, 1)
        shaped = rows.is_x & rows.plus & (rows.u == rows.own(0))
        if not self.tolerant and rows.has(_EQUAL, 1).any():
            candidates = self.facts.candidates
            listed = shaped.copy()
            listed[shaped] = candidates[rows.u[shaped], rows.v[shaped]]
            holds |= rows.has(_EQUAL, 1) & (
                rows.count(listed) == candidates.sum(axis=1)[rows.subscripts[:, 0]]
            )
        return holds & rows.every(shaped)

    def _injectivity(self, rows: _Rows) -> Mask:
        """(3) Σ_u x[u,v] ≤ 1."""
        return rows.has(_AT_MOST, 1) & rows.every(rows.is_x & rows.plus & (rows.v == rows.own(0)))

    def _neighbourhood(self, rows: _Rows) -> Mask:
        """(9) Σ x[u1,v1] - Σ x[u2,v2] ≤ 0, for neighbours u1 of u2, with every v2 that they leave it."""
        u2, v1 = rows.own(0), rows.own(1)
        left, right = rows.is_x & rows.plus & (rows.v == v1), rows.is_x & rows.minus & (rows.u == u2)
        left[left] = self.facts.pattern.joins(rows.u[left], u2[left])
        whole = self._lists_every_image(rows, left, u2, rows.row[right], rows.v[right])
        return rows.has(_AT_MOST, 0) & rows.every(left | right) & whole

    def _non_adjacency(self, rows: _Rows) -> Mask:
        """Σ x[u1,v1] + Σ x[u2,v2] ≤ 1, for u1 that must be apart from u2, and v2 next to v1."""
        u2, v1 = rows.own(0), rows.own(1)
        left = (rows.v == v1) & ((rows.u == u2) | self.facts.must_be_apart(rows.u, u2))
        right = (rows.u == u2) & self.facts.target.joins(rows.v, v1)
        return rows.has(_AT_MOST, 1) & rows.every(rows.is_x & rows.plus & (left | right))

    def _edge_image(self, rows: _Rows) -> Mask:
        """(4) Σ_{v2} y[u1,u2,v1,v2] - x[u1,v1] ≤ 0. For an edge, it is an equation if it has every v2."""
        centre, links, u2, v2 = _star(rows, rows.own(0), rows.own(2))
        links &= u2 == rows.own(1)
        holds = rows.has(_AT_MOST, 0)
        if not self.tolerant:
            anchors = centre & rows.has(_EQUAL, 0)[rows.row]
            whole = self._lists_every_image(rows, anchors, rows.own(1), rows.row[links], v2[links])
            holds |= rows.has(_EQUAL, 0) & whole & self.facts.pattern.joins(*rows.subscripts.T[:2])
        return holds & rows.every(centre | links) & (rows.count(centre) == 1)

    def _edge_injectivity(self, rows: _Rows) -> Mask:
        """(7) Σ_{u2} y[u1,u2,v1,v2] - x[u1,v1] ≤ 0."""
        centre, links, _, v2 = _star(rows, rows.own(0), rows.own(1))
        shaped = rows.every(centre | (links & (v2 == rows.own(2))))
        return rows.has(_AT_MOST, 0) & shaped & (rows.count(centre) == 1)

    def _nonnegative(self, rows: _Rows) -> Mask:
        return rows.has(_AT_LEAST, 0) & rows.every(rows.plus)

    def _forbidden(self, rows: _Rows) -> Mask:
        return rows.has(_AT_MOST, 0) & rows.every(rows.plus & self.forbidden[rows.column])

    def _constant(self, rows: _Rows) -> Mask:
        is_one = rows.plus & self.variables.is_one[rows.column]
        return rows.has(_EQUAL, 1) & rows.every(is_one) & (rows.count(is_one) == 1)

    def _lists_every_image(self, rows: _Rows, anchors: Mask, u2: Numbers, row: Numbers, v2: Numbers) -> Mask:
        """Whether every image that an anchor's pair leaves u2 is a `v2` in the anchor's `row`."""
        target, order = self.facts.target, len(self.facts.instance.target)
        listed, terms = distinct(row.astype(np.int64) * order + v2), np.flatnonzero(anchors)
        starts = target.offsets[rows.v[terms]]
        degrees = target.offsets[rows.v[terms] + 1] - starts
        is_short = np.zeros(len(anchors), dtype=bool)
        for part in _batches(degrees):
            term, image = (
                np.repeat(terms[part], degrees[part]),
                target.second[spans(starts[part], degrees[part])],
            )
            absent = ~among(rows.row[term] * order + image, listed)
            term, image = term[absent], image[absent]
            is_short[term[self.facts.links_fit(rows.u[term], u2[term], rows.v[term], image)]] = True
        return rows.every(~is_short)


def _star(rows: _Rows, u1: Numbers, v1: Numbers) -> tuple[Mask, Mask, Numbers, Numbers]:
    """The terms -x[u1,v1], the terms +y with that pair at one end, and the u2 and v2 at the other."""
    is_first, is_second = (rows.u == u1) & (rows.v == v1), (rows.u2 == u1) & (rows.v2 == v1)
    centre, links = rows.is_x & rows.minus & is_first, rows.is_y & rows.plus & (is_first | is_second)
    return centre, links, np.where(is_first, rows.u2, rows.u), np.where(is_first, rows.v2, rows.v)


def _batches(sizes: Numbers) -> Iterator[slice]:
    cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // _BATCH)) + 1
    return (slice(start, end) for start, end in pairwise([0, *cuts.tolist(), len(sizes)]) if start < end)
