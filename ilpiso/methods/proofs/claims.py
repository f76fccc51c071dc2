"""What a proof can show, and the variables, objective and solution that go with it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from ilpiso.cp import _native
from ilpiso.cp.bridge import native_instance
from ilpiso.cp.costs import priced_rows
from ilpiso.formulations.edge_rows import edge_keys
from ilpiso.formulations.links import links_of
from ilpiso.graphs import Instance
from ilpiso.graphs.cost_table import Prices, number_partial
from ilpiso.graphs.optimum import check_price
from ilpiso.ilp import check_size
from ilpiso.ilp.content import bare
from ilpiso.support.errors import WrongAnswerError

_MOST_PAIRS = 2**27
#: The search's 128-bit integers hold a weight of this many bits, times the square of a mapping's terms.
_TOTAL_BITS = 108
#: Weights this long come from floats that are read by their binary values.
_BINARY_BITS = 45


class OutOfReachError(Exception):
    """The claim may be true, but no proof of it can be written."""


@dataclass(frozen=True, kw_only=True)
class Statement:
    """The parts of a VIPR file that the native draft lacks.

    With a bound, the last variable is fixed at 1 to carry the objective's constant, and the objective is
    `scale` times the costs that the draft's last line bounds.
    """

    variables: Iterable[str]
    objective: Mapping[int, Fraction] = field(default_factory=dict)
    least: Fraction | None = None
    scale: Fraction = Fraction(1)
    solution: Sequence[int] | None = None


def prove_no_mapping(proof: _native.Proof, instance: Instance) -> Statement:
    if math.prod(instance.shape) > _MOST_PAIRS:
        raise OutOfReachError(f"there are more than {_MOST_PAIRS:,} pairs of vertices")
    try:
        proof.refute(native_instance(instance))
    except _native.CounterexampleError:
        raise WrongAnswerError("the method said unsat, but the search for a proof found a mapping") from None
    return Statement(variables=("x[{},{}]".format(*divmod(x, len(instance.target))) for x in proof.variables))


def prove_cheapest(
    proof: _native.Proof, instance: Instance, prices: Prices, mapping: dict[Any, Any] | None, tolerant: bool
) -> Statement:
    """No mapping is cheaper than this one. Without one: every mapping has an infinite cost."""
    columns = _Columns(bare(instance) if tolerant else instance, prices, tolerant)
    table, weights, solution = columns.table, columns.weights, None
    if mapping is not None:
        images = np.array(number_partial(instance, mapping), dtype=np.intp)
        solution = columns.used_by(images)
        total = sum(weights[solution].tolist())
        check_price(prices.cost(images), table.unit * (table.offset + total))
    elif table.ceiling is not None:
        total = table.ceiling - table.offset
    else:  # With no costs at all, the bound 1 is a contradiction.
        weights, total = np.zeros_like(weights), 1

    common = math.gcd(*weights.tolist()) or 1
    bound = -(-total // common)
    columns.prove(proof, weights // common, bound)
    if mapping is None and table.ceiling is None:
        return Statement(variables=columns.names())
    objective = {
        column: table.unit * weight for column, weight in enumerate([*weights.tolist(), table.offset])
    }
    return Statement(
        variables=[*columns.names(), "one"],
        objective={column: cost for column, cost in objective.items() if cost},
        least=table.unit * (table.offset + common * bound),
        scale=table.unit * common,
        solution=None if solution is None else [*solution, len(weights)],
    )


class _Columns:
    """The x and then the y of LBK+, or of FORI. There a y that gains nothing is left out."""

    def __init__(self, instance: Instance, prices: Prices, tolerant: bool) -> None:
        self.instance, self.tolerant = instance, tolerant
        advice = "proofs with costs are for small graphs"
        check_size(math.prod(instance.shape), advice=advice)
        kept = instance.candidates()
        self.pairs, links = np.argwhere(kept), edge_keys(links_of(instance), kept, advice=advice)
        self.table = table = prices.table(self.pairs, links)
        useful = (table.links.weights != 0) | (not tolerant)
        self.links = links[useful]
        allowed = np.append(table.pairs.allowed, table.links.allowed[useful])
        self.forbidden = np.flatnonzero(~allowed).tolist()
        self.weights = np.where(allowed, np.append(table.pairs.weights, table.links.weights[useful]), 0)
        place = np.cumsum(kept).reshape(kept.shape) - 1
        self.ends = place[self.links[:, :2], self.links[:, 2:]]

    def names(self) -> list[str]:
        blocks = ("x", self.pairs), ("y", self.links)
        return [f"{block}[{','.join(map(str, key))}]" for block, keys in blocks for key in keys.tolist()]

    def used_by(self, images: Any) -> list[int]:
        chosen = images[self.pairs[:, 0]] == self.pairs[:, 1]
        return list(np.flatnonzero(np.append(chosen, chosen[self.ends].all(axis=1))).tolist())

    def prove(self, proof: _native.Proof, weights: Any, bound: int) -> None:
        pattern, bits = self.instance.pattern, max(map(abs, [bound, *weights.tolist()])).bit_length()
        if bits + 2 * (len(pattern) + 2 * len(pattern.heads)).bit_length() > _TOTAL_BITS:
            raise OutOfReachError("the costs span too many digits")
        try:
            proof.bound(
                native_instance(self.instance),
                priced_rows(self.pairs, weights[: len(self.pairs)]),
                priced_rows(self.ends, weights[len(self.pairs) :]),
                forbidden=self.forbidden,
                tolerant=self.tolerant,
                bound=bound,
            )
        except _native.CounterexampleError:
            if bits > _BINARY_BITS:
                raise OutOfReachError("another mapping is cheaper, by the floats' binary values") from None
            raise WrongAnswerError("the search for a proof found a mapping that beats the method's") from None
