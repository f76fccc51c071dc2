"""Where a decomposing search starts, after Zampelli, Mann, Deville and Backofen (JFPC 2008).

The search assigns these vertices under forward checking, then tests every node for independent parts.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ilpiso.support.errors import InputError

if TYPE_CHECKING:
    from ilpiso.graphs import Graph, Instance

MODES = ("dynamic", "cycle", "partition")

#: The first phase ends once this share of the pattern is assigned, even if initial vertices remain.
SWITCH_SHARE = 0.3


def initial_vertices(instance: Instance, mode: str, seed: int = 0) -> list[int]:
    """The pattern vertices to assign first: all (`dynamic`), those on or between cycles, or a node cut."""
    if mode == "dynamic":
        return list(range(len(instance.pattern)))
    neighbours = _neighbours(instance.pattern)
    return {"cycle": _cycle_body, "partition": lambda graph: _node_cut(graph, seed)}[mode](neighbours)


def _neighbours(pattern: Graph) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in range(len(pattern))]
    for tail, head in zip(pattern.tails.tolist(), pattern.heads.tolist(), strict=True):
        if tail != head:
            neighbours[tail].add(head)
            neighbours[head].add(tail)
    return neighbours


def _cycle_body(neighbours: list[set[int]]) -> list[int]:
    """h1: what is left once leaves are removed for as long as there are any."""
    degrees = [len(around) for around in neighbours]
    leaves = [vertex for vertex, degree in enumerate(degrees) if degree == 1]
    while leaves:
        for vertex in neighbours[leaves.pop()]:
            degrees[vertex] -= 1
            if degrees[vertex] == 1:
                leaves.append(vertex)
    return [vertex for vertex, degree in enumerate(degrees) if degree > 1]


def _node_cut(neighbours: list[set[int]], seed: int) -> list[int]:
    """h2: one end of each edge that a balanced bisection cuts, taking first the ends that serve most."""
    sides = _bisect(neighbours, seed)
    across = [{w for w in around if sides[w] != sides[vertex]} for vertex, around in enumerate(neighbours)]
    cut: set[int] = set()
    for vertex in sorted(range(len(across)), key=lambda vertex: -len(across[vertex])):
        if not across[vertex] <= cut:
            cut.add(vertex)
    return sorted(cut)


def _bisect(neighbours: list[set[int]], seed: int) -> list[int]:
    try:
        import pymetis
    except ImportError:
        raise InputError("decomposing by partition needs METIS: pip install 'ilpiso[partition]'") from None
    if not any(neighbours):
        return [0] * len(neighbours)
    options = pymetis.Options(seed=int(seed) % 2**31)
    _, sides = pymetis.part_graph(2, adjacency=[sorted(around) for around in neighbours], options=options)
    return list(sides)
