"""Time the CP search beside other solvers on a list of benchmark pairs, and print a table for each family.

    python benchmarks/search_peers.py BENCHMARKS --glasgow PATH --pathlad PATH --mode decide

BENCHMARKS holds `sample.tsv` and the LAD files under `solnon/`. Running again resumes; after a change to
the search, add `--rerun cp`.
"""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ilpiso import IlpisoError
from ilpiso.campaign.config import parse_config
from ilpiso.campaign.execution.local import run_locally
from ilpiso.campaign.external import PRESETS
from ilpiso.campaign.plan import make_plan
from ilpiso.campaign.runner import run_campaign
from ilpiso.cli.output import print_line, print_table
from ilpiso.cli.progress import progress
from ilpiso.store import disagreements, load_runs

SHIFT_SECONDS = 0.01
HARD_SECONDS = 1.0
BEST = "best peer"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("benchmarks", type=Path)
    parser.add_argument("--glasgow", help="the Glasgow Subgraph Solver's binary")
    parser.add_argument("--pathlad", help="PathLAD+'s binary")
    parser.add_argument("--mode", choices=("decide", "induced", "count"), default="decide")
    parser.add_argument("--methods", nargs="+", help="default: cp, and each peer whose binary is given")
    parser.add_argument("--list", type=Path, help="a list of pairs to use in place of sample.tsv")
    parser.add_argument("--every", type=int, default=1, help="keep each N-th pair")
    parser.add_argument("--families", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--rerun", nargs="+", default=[], metavar="METHOD_OR_OUTCOME")
    parser.add_argument("--worst", type=int, default=0, help="also list the N pairs where cp loses most")
    parser.add_argument("--out", type=Path, help="default: out/search-peers-MODE")
    return parser.parse_args()


def config_tables(arguments: argparse.Namespace) -> dict[str, Any]:
    binaries = {"glasgow": arguments.glasgow, "pathlad+": arguments.pathlad}
    names = arguments.methods or ["cp", *(name for name, binary in binaries.items() if binary)]
    source = {
        "list": str(arguments.list or arguments.benchmarks / "sample.tsv"),
        "root": str(arguments.benchmarks / "solnon"),
        "format": "lad",
        "every": arguments.every,
        "families": arguments.families or ["*"],
        "induced": arguments.mode == "induced",
    }
    task = "count" if arguments.mode == "count" else "solve"
    return {
        "title": f"The CP search and its peers: {arguments.mode}",
        "limits": {"time": arguments.time_limit, "memory": 8192},
        "instances": source,
        "methods": [{"name": name, "task": task, "binary": binaries.get(name)} for name in names],
    }


def solved_seconds(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each pair and a column for each method, with NaN where it did not answer."""
    solved = runs.assign(seconds=runs["seconds"].where(runs["outcome"].isin(["sat", "unsat"])))
    times = solved.pivot(index=["family", "instance"], columns="method", values="seconds")
    times = times[sorted(times.columns, key=lambda name: PRESETS.index(name) if name in PRESETS else -1)]
    if len(peers := [name for name in times if name in PRESETS]) > 1:
        times[BEST] = times[peers].min(axis=1)
    return times


def summary_row(name: str, times: pd.DataFrame, time_limit: float) -> list[object]:
    means = np.exp(np.log(times.fillna(time_limit) + SHIFT_SECONDS).mean()) - SHIFT_SECONDS
    row: list[object] = [name, len(times)]
    row += [f"{times[method].count()} / {1000 * means[method]:.1f}" for method in times]
    if {"cp", "glasgow"} <= set(times):
        row.append(f"{means['cp'] / means['glasgow']:.2f}" if means["glasgow"] > 1e-9 else "-")
    return row


def print_summary(times: pd.DataFrame, time_limit: float) -> None:
    groups = {**dict(list(times.groupby(level="family"))), "all": times}
    if "glasgow" in times and (is_hard := ~(times["glasgow"] <= HARD_SECONDS)).any():
        groups[f"Glasgow over {HARD_SECONDS:g} s"] = times[is_hard]
    header = ["family", "pairs", *times, *(["cp / glasgow"] if {"cp", "glasgow"} <= set(times) else [])]
    title = f"Solved / geometric mean in ms, shifted by 10 ms, a failure counted as {time_limit:g} s"
    print_table(header, [summary_row(str(name), group, time_limit) for name, group in groups.items()], title)


def print_worst(times: pd.DataFrame, time_limit: float, number: int) -> None:
    shifted = times.fillna(time_limit) + SHIFT_SECONDS
    worst = (shifted["cp"] / shifted.drop(columns="cp").min(axis=1)).nlargest(number).index
    rows = [[*pair, *(f"{seconds:.4f}" for seconds in times.loc[pair])] for pair in worst]
    print_table(["family", "pair", *times], rows, "\nSeconds on the pairs where cp loses most")


def print_faults(runs: pd.DataFrame) -> int:
    failed = runs[runs["outcome"].isin(["crash", "memout", "unsupported"])]
    for (method, outcome), number in failed.value_counts(["method", "outcome"]).items():
        print_line(f"{method}: {number} {outcome}")
    wrong = disagreements(runs)
    print_line(f"Wrong answers or counts: {len(wrong)}")
    for found in wrong:
        print_line(f"  {found.instance}: {found.detail}")
    return 1 if wrong else 0


def main() -> int:
    arguments = parse_arguments()
    folder = arguments.out or Path("out", f"search-peers-{arguments.mode}")
    try:
        plan = make_plan(parse_config(config_tables(arguments)), Path())
        with progress(len(plan.runs)) as observe:
            execute = partial(run_locally, processes=arguments.jobs)
            run_campaign(plan, folder, execute, rerun=arguments.rerun, observe=observe)
    except IlpisoError as error:
        sys.exit(str(error))
    runs = load_runs(folder)
    times = solved_seconds(runs)
    print_summary(times, arguments.time_limit)
    if arguments.worst and "cp" in times and len(times.columns) > 1:
        print_worst(times, arguments.time_limit, arguments.worst)
    return print_faults(runs)


if __name__ == "__main__":
    sys.exit(main())
