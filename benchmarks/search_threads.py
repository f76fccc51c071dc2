"""The speed-up of `cp` on two threads, on hard refutations and on long counts.

    python benchmarks/search_threads.py BENCHMARKS

The pairs are those of the sample, and random pairs, that take one thread between
the two given times.
"""

import argparse
import math
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from statistics import geometric_mean

import networkx as nx
from sample_pairs import sample_pairs, unprepared

import ilpiso
from ilpiso.cli.output import print_table

Named = tuple[str, ilpiso.Instance]


def random_pairs(p: int, t: int, expected_mappings: float) -> Iterator[Named]:
    """Patterns of several densities, each with a target just dense enough to expect that many mappings."""
    for seed, percent in enumerate(range(45, 80, 5)):
        edges = math.comb(p, 2) * percent // 100
        density = (expected_mappings / math.perm(t, p)) ** (1 / edges)
        target = nx.gnm_random_graph(t, round(density * math.comb(t, 2)), seed)
        yield f"{p} into {t}, {percent}%", ilpiso.Instance(nx.gnm_random_graph(p, edges, seed), target)


def compare(
    title: str, task: Callable[..., ilpiso.Result], pairs: Iterable[Named], least: float, most: float
) -> None:
    rows, speed_ups = [], []
    for name, instance in pairs:
        alone = task(unprepared(instance), time_limit=most)
        if alone.seconds < least or (alone.status != "unsat" and alone.count is None):
            continue
        together = task(unprepared(instance), threads=2)
        if (alone.status, alone.count) != (together.status, together.count):
            raise SystemExit(f"one and two threads disagree on {name}")
        speed_ups.append(alone.seconds / together.seconds)
        rows.append([name, f"{alone.seconds:.2f}", f"{together.seconds:.2f}", f"{speed_ups[-1]:.2f}"])
    rows.append(["geometric mean", "", "", f"{geometric_mean(speed_ups):.2f}" if speed_ups else "-"])
    print_table(["pair", "1 thread, s", "2 threads, s", "speed-up"], rows, title)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("benchmarks", type=Path)
    parser.add_argument("--least", type=float, default=0.25)
    parser.add_argument("--most", type=float, default=6.0)
    arguments = parser.parse_args()
    sample = list(sample_pairs(arguments.benchmarks))
    refuted = [(row["name"], instance) for row, instance in sample if row["answer"] == "unsat"]
    counted = [(row["name"], instance) for row, instance in sample if row["answer"] == "sat" and row["count"]]
    window = arguments.least, arguments.most
    compare("Refuting", ilpiso.solve, [*refuted, *random_pairs(22, 72, 1e-3)], *window)
    compare("Counting", ilpiso.count, [*counted, *random_pairs(15, 44, 1e5)], *window)


if __name__ == "__main__":
    main()
