"""Check a report's profile.csv against perprof-py, which is given the runs themselves.

Needs perprof-py and not ilpiso. The store must have one seed, and every method on every instance.
Example: python benchmarks/profile_against_perprof.py results/figure1
"""

import argparse
import csv
import json
import math
import sys
import tempfile
from bisect import bisect_right
from collections import defaultdict
from pathlib import Path

from perprof.prof import Pdata

# profile.csv rounds to ten digits, so curves are compared just past each step, and not on it.
JUST_PAST = 1 + 2e-9


def their_profile(folder: Path, floor: float) -> tuple[list[float], dict[str, list[float]]]:
    """perprof-py's ratios, and each method's share at each."""
    lines: dict[str, list[str]] = defaultdict(list)
    numbers: dict[str, int] = {}
    for run in map(json.loads, (folder / "runs.jsonl").read_bytes().splitlines()):
        if run["task"] == "solve":
            solved = run["outcome"] in ("sat", "unsat") and run["seconds"] <= run.get("time_limit", math.inf)
            number = numbers.setdefault(run["instance"], len(numbers))
            lines[run["method"]].append(f"{number} {'c' if solved else 'd'} {run['seconds']!r}")
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, str(position)) for position in range(len(lines))]
        for file, table in zip(files, lines.values(), strict=True):
            file.write_text("\n".join([f"#Name {file.name}", *table]))
        reading = {"files": list(map(str, files)), "subset": [], "success": ["c"], "free_format": False}
        reading |= {"mintime": floor, "maxtime": math.inf, "compare": "exitflag"}
        profile = Pdata(reading, defaultdict(lambda: None))
    profile.scale()
    profile.set_percent_problems_solved_by_time()
    return profile.times, {method: profile.ppsbt[str(position)] for position, method in enumerate(lines)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--floor", type=float, default=0.001)
    arguments = parser.parse_args()
    ratios, theirs = their_profile(arguments.folder, arguments.floor)
    with (arguments.folder / "profile.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    differences = []
    for method, shares in theirs.items():
        ours = [(float(row["ratio"]), float(row["share"])) for row in rows if row["method"] == method]
        for tau in (JUST_PAST * ratio for ratio in (*ratios, *(ratio for ratio, _ in ours))):
            our_share = ours[bisect_right(ours, (tau, math.inf)) - 1][1]
            differences.append(abs(our_share - shares[bisect_right(ratios, tau) - 1]))
    print(f"{len(theirs)} methods, {len(differences):,} points, largest difference {max(differences):.1e}")
    return int(max(differences) > 1e-9)


if __name__ == "__main__":
    sys.exit(main())
