"""LBK, which has a variable y for each way to map each pattern edge.

(2)  Σ_v x[u,v] = 1                                        for every u
(3)  Σ_u x[u,v] ≤ 1                                        for every v
(4)  Σ_{v2 ∈ N(v1)} y[u1,u2,v1,v2] = x[u1,v1]              for every pattern edge both ways, and v1
"""

from ilpiso.graphs import Instance
from ilpiso.ilp import Model

from .assembly import assemble
from .edge_rows import edge_image
from .vertex_rows import assignment, injectivity, non_adjacency

LBK = (assignment, injectivity, edge_image, non_adjacency)


def lbk(instance: Instance) -> Model:
    """Rows (2), (3) and (4)."""
    return assemble(instance, *LBK)
