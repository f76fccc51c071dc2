"""Time `write_report` on a made-up store, beside the time that reading the store's JSON takes.

Example: python benchmarks/report_speed.py --runs 100000
"""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ilpiso.store.files import RUNS, encode

TARGET_SECONDS = 30.0
TIME_LIMIT = 10.0
FAMILIES = 8
SIZES = {"pattern_vertices": 10, "target_vertices": 24}


def made_up_runs(runs: int, methods: int) -> Iterator[dict[str, Any]]:
    """Half methods and half filters, on families over a grid of densities, so that every figure is drawn."""
    random = np.random.default_rng(0)
    pairs = SIZES["pattern_vertices"] * SIZES["target_vertices"]
    for number in range(runs // (2 * methods)):
        x, y = (random.integers(1, 20, size=2) / 20).tolist()
        answer = "sat" if y > x + random.normal(0, 0.05) else "unsat"
        hardness = 4 * np.exp(-20 * (x - y) ** 2) + random.normal(0, 0.7)
        resistance = random.random(pairs)
        shared = SIZES | {
            "instance": f"instance-{number}",
            "family": f"family-{number % FAMILIES}",
            "parameters": {"pattern_density": x, "target_density": y},
            "time_limit": TIME_LIMIT,
        }
        for rank in range(methods):
            seconds = min(float(np.exp(hardness + 0.5 * rank - 6 + random.normal())), TIME_LIMIT)
            yield shared | {
                "key": f"solve-{number}-{rank}",
                "task": "solve",
                "method": f"method-{rank}",
                "status": answer if seconds < TIME_LIMIT else "unknown",
                "outcome": answer if seconds < TIME_LIMIT else "timeout",
                "seconds": seconds,
                "statistics": {"nodes": int(1e4 * seconds), "failures": int(5e3 * seconds)},
            }
            kept, name = resistance > 0.8 * (rank + 1) / methods, f"filter-{rank}"
            yield shared | {
                "key": f"filter-{number}-{rank}",
                "task": "filter",
                "method": name,
                "name": "exact" if rank == methods - 1 else name,
                "status": "unknown",
                "outcome": "filtered",
                "seconds": seconds / 100,
                "candidates": pairs,
                "kept": int(kept.sum()),
                "domains": np.packbits(kept).tobytes().hex(),
            }


def measure(folder: Path, runs: int, methods: int) -> float:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / RUNS).open("xb") as file:
        file.writelines(map(encode, made_up_runs(runs, methods)))
    start = time.perf_counter()
    stored = len([json.loads(line) for line in (folder / RUNS).read_bytes().splitlines()])
    reading = time.perf_counter() - start

    start, cpu = time.perf_counter(), time.process_time()
    from ilpiso.report import write_report  # a user waits for the imports too

    summary = write_report(folder)
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    print(f"{stored:,} runs, {len(list(folder.glob('*.pdf')))} figures: {seconds:.1f} s ({cpu:.1f} s of CPU)")
    print(f"{seconds / reading:.0f} times json.loads on every line ({reading:.2f} s)")
    print(f"report.html: {summary.page.stat().st_size / 1e6:.1f} MB")
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--methods", type=int, default=10, help="the number of methods, and of filters")
    parser.add_argument("--out", type=Path, help="keep the store and its report in this new folder")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        seconds = measure(arguments.out or Path(scratch), arguments.runs, arguments.methods)
    return int(seconds > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
