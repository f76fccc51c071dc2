"""ILF's time against Proposition 1's bound, and against recomputing every matching in every round.

    python benchmarks/ilf_scaling.py

Each family grows tenfold in vertices. If the bound holds, time over |E_P|·|E_T|·Δ_P·Δ_T does not grow.
"""

import argparse
import math
import random
import time

import networkx as nx
import numpy as np

import ilpiso
from ilpiso.cli.output import print_table
from ilpiso.cp import _native
from ilpiso.cp.bridge import native_instance

ALL_ROUNDS = 2**31 - 1


def strip(size: int) -> tuple[nx.Graph, nx.Graph]:
    """Each round reaches only one step further from the ends, so there are many rounds."""
    graph = nx.grid_2d_graph(4, size // 4)
    return graph, graph


def random_subgraph(size: int) -> tuple[nx.Graph, nx.Graph]:
    """A few rounds remove almost everything."""
    target = nx.random_regular_graph(6, size, 0)
    target.remove_edges_from(random.Random(0).sample(list(target.edges), size // 2))
    return target.subgraph(range(size * 19 // 20)), target


def best_time(instance: ilpiso.Instance, rounds: int | None, repeats: int) -> tuple[float, np.ndarray]:
    native, best = native_instance(instance), math.inf
    for _ in range(repeats):
        start = time.perf_counter()
        kept = _native.ilf_domains(native, rounds, rounds is None, math.inf)
        best = min(best, time.perf_counter() - start)
    return best, kept


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 320, 1000])
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    rows = []
    for family in strip, random_subgraph:
        for size in arguments.sizes:
            graphs = family(size)
            instance = ilpiso.Instance(*graphs)
            bound = math.prod(g.number_of_edges() * max(degree for _, degree in g.degree) for g in graphs)
            stored, kept = best_time(instance, None, arguments.repeats)
            recomputed, kept_by_rounds = best_time(instance, ALL_ROUNDS, arguments.repeats)
            if not np.array_equal(kept, kept_by_rounds):
                raise SystemExit(f"the two methods disagree on {family.__name__}({size})")
            figures = f"{1e3 * stored:.1f}", f"{1e9 * stored / bound:.2f}", f"{recomputed / stored:.1f}"
            rows.append([family.__name__, size, *figures])
    print_table(["family", "vertices", "ms", "ns / bound", "recomputing / ILF"], rows)


if __name__ == "__main__":
    main()
