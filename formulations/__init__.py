"""The formulations, one a file, and the families of rows that they share.

A formulation is a function from an Instance to a Model. These use only the public API, as yours would.
"""

from .assembly import assemble
from .cost_rows import add_costs
from .edge_rows import edge_image, edge_injectivity, edge_variables
from .fc import fc
from .fcmult import fcmult
from .lbk import lbk
from .lbk2 import lbk2
from .lbk_plus import lbk_plus
from .lbkc import lbkc
from .ordering_rows import orderings
from .subset_rows import subsets
from .tightening import cliques, complement, continuous_y, supplemental
from .vertex_rows import assignment, injectivity, neighbourhood, non_adjacency

#: The formulations by the names that commands and configs use.
FORMULATIONS = {
    "lbk": lbk,
    "lbk+": lbk_plus,
    "fc": fc,
    "fcmult": fcmult,
    "lbkc": lbkc,
    "lbk2": lbk2,
}

__all__ = [
    "FORMULATIONS",
    "add_costs",
    "assemble",
    "assignment",
    "cliques",
    "complement",
    "continuous_y",
    "edge_image",
    "edge_injectivity",
    "edge_variables",
    "fc",
    "fcmult",
    "injectivity",
    "lbk",
    "lbk2",
    "lbk_plus",
    "lbkc",
    "neighbourhood",
    "non_adjacency",
    "orderings",
    "subsets",
    "supplemental",
]
