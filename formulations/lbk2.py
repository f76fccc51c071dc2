"""LBK2, which filters strictly more than LBK+. It is LBK+ on the pairs of vertices within distance 2.

With c(a,b) the number of common neighbours, there is a y[u1,u2,v1,v2] for every two pattern vertices
that are adjacent or have c(u1,u2) > 0, and every ordered target pair that fits them and has
c(v1,v2) ≥ c(u1,u2). A mapping sends common neighbours to distinct common neighbours, so none is lost.

    (4)  Σ_v2 y[u1,u2,v1,v2] = x[u1,v1]      for every such pattern pair both ways, and v1
    (7)  Σ_u2 y[u1,u2,v1,v2] ≤ x[u1,v1]      for every u1, and such target pair both ways
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ilpiso.graphs import Instance
from ilpiso.ilp import Model, check_size

from .assembly import Pairs, assemble, sized
from .edge_rows import edge_image, edge_image_size, edge_injectivity, edge_injectivity_size, edge_variables
from .links import Links, Numbers, Side, links_of
from .vertex_rows import assignment, injectivity, non_adjacency

_APART = -1


def lbk2(instance: Instance) -> Model:
    """Rows (2) and (3), and rows (4) and (7) on the pairs within distance 2."""
    return assemble(instance, assignment, injectivity, near_pair_rows, non_adjacency)


def _size(instance: Instance, links: Links, pairs: Pairs) -> int:
    near = near_links(instance)
    return edge_image_size(instance, near, pairs) + edge_injectivity_size(instance, near, pairs)


@sized(_size)
def near_pair_rows(model: Model) -> None:
    links = near_links(model.instance)
    edge_variables(model, links)
    edge_image(model, links)
    edge_injectivity(model, links)


def near_links(instance: Instance) -> Links:
    """Two vertices that are not adjacent fit any two, or in an induced match any two that are not either."""
    links = links_of(instance)
    pattern, wanted, needed = _near(links.pattern)
    target, found, offered = _near(links.target)
    fits = np.zeros(np.add(links.fits.shape, 1), dtype=bool)
    fits[:_APART, :_APART] = links.fits
    fits[_APART] = not instance.induced
    fits[_APART, _APART] = True
    return Links(pattern, target, fits[np.ix_(wanted, found)] & (needed[:, None] <= offered))


def _near(side: Side) -> tuple[Side, Numbers, Numbers]:
    """The pairs within distance 2, and for each kind of them its link's kind and its common neighbours."""
    check_size(min(side.order**2, int((np.bincount(side.first) ** 2).sum())))
    adjacency, base = side.adjacency(), side.order + 1
    kinds = sparse.csr_array((side.kind + 1, (side.first, side.second)), shape=adjacency.shape)
    codes = (kinds * base + adjacency @ adjacency).sorted_indices().tocoo()
    first, second, code = (
        part[codes.row != codes.col].astype(np.intp) for part in (*codes.coords, codes.data)
    )
    distinct, kind = np.unique(code, return_inverse=True)
    return Side(side.order, first, second, kind), distinct // base - 1, distinct % base
