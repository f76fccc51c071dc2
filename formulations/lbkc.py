"""LBKC, which is LBK and

(9)  Σ_{u1 ∈ N(u2)} x[u1,v1] ≤ Σ_{v2 ∈ N(v1)} x[u2,v2]     for every u2 and v1
"""

from ilpiso.graphs import Instance
from ilpiso.ilp import Model

from .assembly import assemble
from .lbk import LBK
from .vertex_rows import neighbourhood


def lbkc(instance: Instance) -> Model:
    """Rows (2), (3), (4) and (9)."""
    return assemble(instance, *LBK, neighbourhood)
