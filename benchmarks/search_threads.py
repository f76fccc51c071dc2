"""The speed-up of `cp` on two threads, on hard refutations and on long counts.

    python benchmarks/search_threads.py BENCHMARKS

The pairs are those of the sample that take one thread between the two given times and,
from each of several growing series, the first pair that does. Times are means over three seeds.
"""

import argparse
import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, mean

import networkx as nx
from sample_pairs import sample_pairs, unprepared

import ilpiso
from ilpiso.cli.output import print_table

Named = tuple[str, ilpiso.Instance]
SEEDS = range(3)


def sizes(first: int, growth: float, steps: int = 30) -> list[int]:
    return [round(first * growth**step) for step in range(steps)]


def random_series(p: int, percent: int, expected_mappings: float) -> Iterator[Named]:
    """A random pattern, in targets that are just dense enough to expect that many mappings."""
    edges = math.comb(p, 2) * percent // 100
    pattern = nx.gnm_random_graph(p, edges, percent)
    for t in sizes(2 * p, 1.12):
        density = (expected_mappings / math.perm(t, p)) ** (1 / edges)
        target = nx.gnm_random_graph(t, round(density * math.comb(t, 2)), t)
        yield f"random, {p} into {t}, {percent}% dense", ilpiso.Instance(pattern, target)


def motif_series(
    name: str, pattern: nx.Graph, target: Callable[[int], nx.Graph], first: int
) -> Iterator[Named]:
    for t in sizes(first, 1.5, 10):
        yield f"{name}, {t} vertices", ilpiso.Instance(pattern, target(t))


def grid(vertices: int) -> nx.Graph:
    return nx.grid_2d_graph(math.isqrt(vertices), math.isqrt(vertices))


def refutations() -> list[Iterator[Named]]:
    sparse = partial(nx.random_regular_graph, 8, seed=1)
    return [
        *(random_series(24, percent, 1e-3) for percent in (45, 55, 65, 75, 100)),
        motif_series("Petersen graph in a regular graph", nx.petersen_graph(), sparse, 10_000),
    ]


def counts() -> list[Iterator[Named]]:
    clustered = partial(nx.powerlaw_cluster_graph, m=4, p=0.5, seed=1)
    dense = partial(nx.gnp_random_graph, p=0.5, seed=1)
    return [
        *(random_series(15, percent, 1e5) for percent in (45, 60, 75)),
        motif_series("6-cycles in a power-law graph", nx.cycle_graph(6), clustered, 3000),
        motif_series("houses in a power-law graph", nx.house_graph(), clustered, 20_000),
        motif_series("5-cliques in a dense graph", nx.complete_graph(5), dense, 200),
        motif_series("14-cycles in a grid", nx.cycle_graph(14), grid, 1024),
    ]


def mean_seconds(
    task: Callable[..., ilpiso.Result], pair: Named, expected: ilpiso.Result
) -> tuple[float, float]:
    """On one thread and on two, which take turns."""
    name, instance = pair
    results = [task(unprepared(instance), threads=threads, seed=seed) for seed in SEEDS for threads in (1, 2)]
    if any((result.status, result.count) != (expected.status, expected.count) for result in results):
        raise SystemExit(f"the answers disagree on {name}")
    seconds = [result.seconds for result in results]
    return mean(seconds[::2]), mean(seconds[1::2])


def compare(
    title: str,
    task: Callable[..., ilpiso.Result],
    series: Iterable[Iterable[Named]],
    least: float,
    most: float,
) -> None:
    rows, speed_ups = [], []
    for pairs in series:
        for name, instance in pairs:
            trial = task(unprepared(instance), time_limit=most)
            if trial.seconds < least:
                continue
            if trial.status == "unsat" or trial.count is not None:
                alone, together = mean_seconds(task, (name, instance), trial)
                speed_ups.append(alone / together)
                rows.append([name, f"{alone:.2f}", f"{together:.2f}", f"{speed_ups[-1]:.2f}"])
            break
    rows.append(["geometric mean", "", "", f"{geometric_mean(speed_ups):.2f}" if speed_ups else "-"])
    print_table(["pair", "1 thread, s", "2 threads, s", "speed-up"], rows, title)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("benchmarks", type=Path)
    parser.add_argument("--least", type=float, default=1.0)
    parser.add_argument("--most", type=float, default=10.0)
    arguments = parser.parse_args()
    sample = [(row, [(row["name"], instance)]) for row, instance in sample_pairs(arguments.benchmarks)]
    refuted = [pairs for row, pairs in sample if row["answer"] != "sat"]
    counted = [pairs for row, pairs in sample if row["answer"] == "sat" and row["count"]]
    window = arguments.least, arguments.most
    compare("Refuting", ilpiso.solve, [*refuted, *refutations()], *window)
    compare("Counting", ilpiso.count, [*counted, *counts()], *window)


if __name__ == "__main__":
    main()
