"""What each ingredient of `cp` is worth: the benchmark sample with that ingredient switched off.

python benchmarks/search_ablation.py BENCHMARKS
"""

import argparse
import random
from pathlib import Path

import numpy as np
from sample_pairs import sample_pairs, unprepared

import ilpiso
from ilpiso.cli.output import print_table
from ilpiso.cp.configuration import INGREDIENTS, STORES

SHIFT_SECONDS = 0.01
EASY_SECONDS = 0.005
COUNTING_ONLY = ("splitting", "representatives")


def timed(row: dict[str, str], instance: ilpiso.Instance, without: list[str], time_limit: float) -> float:
    """The seconds taken, or NaN at the limit."""
    result = ilpiso.solve(unprepared(instance), without=without, time_limit=time_limit)
    if {result.status, row["answer"]} == {"sat", "unsat"}:
        raise SystemExit(f"wrong answer on {row['name']} without {without}")
    return np.nan if result.status == "unknown" else result.seconds


def timed_in_turn(
    row: dict[str, str], instance: ilpiso.Instance, removals: list[list[str]], time_limit: float
) -> np.ndarray:
    """Each pair has its own order of variants, since the first to run meets cold caches."""
    times = np.empty(len(removals))
    for index in random.Random(row["name"]).sample(range(len(removals)), len(removals)):
        times[index] = timed(row, instance, removals[index], time_limit)
    return times


def shifted_mean(seconds: np.ndarray, time_limit: float) -> float:
    return float(
        np.exp(np.log(np.nan_to_num(seconds, nan=time_limit) + SHIFT_SECONDS).mean()) - SHIFT_SECONDS
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmarks", type=Path)
    parser.add_argument("--time-limit", type=float, default=0.5)
    deciding = [name for name in INGREDIENTS + STORES if name not in COUNTING_ONLY]
    parser.add_argument("--only", nargs="+", choices=deciding, default=deciding, metavar="INGREDIENT")
    arguments = parser.parse_args()
    limit = arguments.time_limit

    removals = [[], *([name] for name in arguments.only)]
    pairs = sample_pairs(arguments.benchmarks)
    times = np.array([timed_in_turn(row, instance, removals, limit) for row, instance in pairs])
    # Chosen by the median over all variants, so that the choice favours none of them.
    harder = np.median(np.nan_to_num(times, nan=limit), axis=1) > EASY_SECONDS
    means = np.array([[shifted_mean(part, limit) for part in (column, column[harder])] for column in times.T])
    rows = [
        [
            ", ".join(names) or "(nothing)",
            np.isfinite(column).sum(),
            *(f"{ratio:.2f}" for ratio in mean / means[0]),
        ]
        for names, column, mean in zip(removals, times.T, means, strict=True)
    ]
    header = ["without", f"solved of {len(times)}", "time, all", f"time, the {harder.sum()} harder pairs"]
    print_table(header, rows, f"Shifted geometric mean time relative to `cp`, at {limit:g} s a pair")


if __name__ == "__main__":
    main()
