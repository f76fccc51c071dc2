"""Settle a model's relaxation natively as far as that goes, and leave an LP only the rest.

Propagation and iterative scaling read nothing but the model's rows, and check what they find in integers.
So they rest on no theorem, serve a researcher's formulation too, and leave evidence for a certificate.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import numpy as np

from ilpiso.cp import _native
from ilpiso.cp.bridge import native_seconds
from ilpiso.graphs.domains import PartialDomains
from ilpiso.ilp import Model
from ilpiso.ilp.certificates.proof import Proof
from ilpiso.ilp.certificates.prove import proof_of
from ilpiso.ilp.certificates.steps import Steps, merged
from ilpiso.ilp.relaxation.cone import cone_of
from ilpiso.ilp.relaxation.domains import columns_of, narrow, pairs_of
from ilpiso.ilp.relaxation.integers import Mask, Vector
from ilpiso.ilp.relaxation.queries import unscaled
from ilpiso.ilp.relaxation.small_integers import SmallCone
from ilpiso.ilp.relaxation.support import Support
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import TimeLimitError

#: Up to this size of model an LP is quick, and its proofs have smaller numbers.
SMALL_MODEL = 2000
#: The LP takes over after one sweep for so many nonzeros. Its time grows about as their square.
_NONZEROS_A_SWEEP = 40


class Scaling:
    """The columns that are still `live`, and perhaps a `point`."""

    def __init__(self, cone: SmallCone) -> None:
        matrix, self.cone = cone.matrix, cone
        starts, columns, groups = (
            numbers.astype(np.int32, copy=False) for numbers in (matrix.indptr, matrix.indices, cone.groups)
        )
        self._native = _native.ScaledCone(starts, columns, matrix.data, cone.equal, groups, matrix.shape[1])
        self.point: Vector | None = None

    @classmethod
    def of(cls, model: Model) -> Scaling | None:
        """None for a model that is small, or whose numbers do not suit."""
        cone = SmallCone.of(model) if model.size > SMALL_MODEL else None
        return None if cone is None else cls(cone)

    def run(self, deadline: Deadline) -> None:
        """Go on until there is an answer, the time is up, or an LP promises more."""
        native = self._native
        with suppress(TimeLimitError):
            while not native.advance(native_seconds(deadline.remaining)):
                if native.sweeps * _NONZEROS_A_SWEEP > native.size:
                    break
        if len(halves := native.point()):
            point = halves[:, 1].astype(object)
            if halves[:, 0].any():
                point += halves[:, 0].astype(object) << 64
            self.point = point if self.cone.admits(point) else None

    @property
    def live(self) -> Mask:
        """The columns that are not proved zero. There is none if the relaxation is empty."""
        live = self._native.zero_since() < 0
        return live & live[-1]

    def narrow(self, proved: PartialDomains) -> None:
        proved.possible &= pairs_of(self.cone.model, self.live)
        if self.point is not None:
            proved.kept |= pairs_of(self.cone.model, self.point > 0)

    def support(self, solver: str, deadline: Deadline, algorithm: str, *, quick: bool = False) -> Support:
        """The LP's turn, on the live columns."""
        return Support(self.cone.restricted(self.live), solver, deadline, algorithm, thin=True, quick=quick)

    def proof(self, solver: str, deadline: Deadline, algorithm: str) -> Proof:
        """A proof of what scaling, and then a quick LP on the live columns, settle in time."""
        self.run(deadline)
        model, native, live = self.cone.model, self._native, self.live
        rest = Proof(None if self.point is None else unscaled(self.point, model.column_count), {}, {})
        asked = columns_of(model, model.x_columns >= 0) & live
        asked[-1] = live[-1]
        if asked.any() and not deadline.passed and (self.point is None or not self.point[asked].all()):
            found = proof_of(self.support(solver, deadline, algorithm, quick=True), asked[live])
            columns = np.flatnonzero(live).tolist()
            point: dict[int, Fraction] | None = found.point and {
                columns[j]: z for j, z in found.point.items()
            }
            rest = Proof(rest.point if point is None else point, found.multipliers, found.cuts)
        steps = Steps(native.step_starts(), native.steps(), native.zero_since(), native.equal_since())
        return merged(self.cone, steps, rest)


def settle(model: Model, proved: PartialDomains, solver: str, deadline: Deadline, algorithm: str) -> None:
    """Decide the undecided pairs. If the time runs out, `proved` keeps what was found by then."""
    if (scaling := Scaling.of(model)) is None:
        narrow(proved, model, Support(cone_of(model), solver, deadline, algorithm))
        return
    scaling.run(deadline)
    scaling.narrow(proved)
    if not proved.undecided.any():
        return
    if deadline.passed:
        raise TimeLimitError("the time limit came before every pair was decided")
    narrow(proved, model, scaling.support(solver, deadline, algorithm), scaling.live)
