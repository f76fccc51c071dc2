"""FCmult, whose relaxation is LBKC's projected on x. It is FC and the lazy family

(11) Σ_{v1 ∈ K} x[u1,v1] ≤ Σ_{v2 ∈ N(K)} x[u2,v2]          for every pattern edge both ways, and K ⊆ V_T
"""

from ilpiso.graphs import Instance
from ilpiso.ilp import Model

from .assembly import assemble
from .fc import FC
from .subset_rows import subsets


def fcmult(instance: Instance) -> Model:
    """Rows (2), (3), (9) and (11)."""
    return assemble(instance, *FC, subsets)
