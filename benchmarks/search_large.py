"""Patterns of 10 vertices in one large sparse random target: time and peak memory.

python benchmarks/search_large.py --vertices 1000000 --edges 5000000
"""

import argparse
import resource
import sys
import time

import networkx as nx
import numpy as np

import ilpiso
from ilpiso.cli.output import print_line, print_table

PATTERNS = {
    "path": nx.path_graph(10),
    "path, again": nx.path_graph(10),
    "cycle": nx.cycle_graph(10),
    "star": nx.star_graph(9),
    "triangle with a tail": nx.lollipop_graph(3, 7),
    "ladder": nx.ladder_graph(5),
    "cycle with a long chord": nx.Graph([*nx.cycle_graph(10).edges, (0, 5)]),
    "Petersen": nx.petersen_graph(),
    "clique": nx.complete_graph(10),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--edges", type=int, default=5_000_000)
    parser.add_argument("--time-limit", type=float, default=60.0)
    arguments = parser.parse_args()

    ends = np.random.default_rng(0).integers(arguments.vertices, size=(2, arguments.edges))
    start = time.perf_counter()
    target = ilpiso.Graph.from_edges(range(arguments.vertices), *ends)
    print_line(f"{target}, built in {time.perf_counter() - start:.1f} s")
    del ends

    rows = []
    for name, pattern in PATTERNS.items():
        result = ilpiso.solve(ilpiso.Instance(pattern, target), time_limit=arguments.time_limit)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            2**20 if sys.platform == "darwin" else 2**10
        )
        rows.append([name, result.status, f"{result.seconds:.3f}", f"{peak:.0f}"])
    print_table(
        ["pattern", "status", "seconds", "peak MiB so far"], rows, "The first search prepares the target"
    )


if __name__ == "__main__":
    main()
