"""LBK+, which filters at least as much as ILF. It is LBK and

(7)  Σ_{u2 ∈ N(u1)} y[u1,u2,v1,v2] ≤ x[u1,v1]              for every u1, and target edge both ways
"""

from ilpiso.graphs import Instance
from ilpiso.ilp import Model

from .assembly import assemble
from .edge_rows import edge_injectivity
from .lbk import LBK


def lbk_plus(instance: Instance) -> Model:
    """Rows (2), (3), (4) and (7)."""
    return assemble(instance, *LBK, edge_injectivity)
