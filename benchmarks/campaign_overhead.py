"""Measure what a campaign adds to each of many tiny runs, against the same calls in a plain loop.

python benchmarks/campaign_overhead.py [--scheduler ADDRESS]
"""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path

import ilpiso
from ilpiso.campaign.config import parse_config
from ilpiso.campaign.execution.cluster import run_at_scheduler
from ilpiso.campaign.execution.local import run_locally
from ilpiso.campaign.plan import make_plan
from ilpiso.campaign.runner import Executor, run_campaign


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=10, help="runs on each of the 691 instances")
    parser.add_argument("--scheduler", help="measure on this Dask scheduler, not on one local worker")
    arguments = parser.parse_args()
    tables = {"instances": {"generator": "connected-pairs"}, "methods": {"name": "cp"}}
    plan = make_plan(parse_config(tables | {"seeds": list(range(arguments.seeds))}), Path())
    execute: Executor = partial(run_locally, processes=1)
    if arguments.scheduler:
        execute = partial(run_at_scheduler, address=arguments.scheduler)

    started = time.perf_counter()
    for run in plan.runs.values():
        ilpiso.solve(run.case.instance, seed=run.method.seed)
    loop = time.perf_counter() - started

    with tempfile.TemporaryDirectory() as name:
        started = time.perf_counter()
        run_campaign(plan, Path(name), execute)
        campaign = time.perf_counter() - started
        size = Path(name, "runs.jsonl").stat().st_size

    runs = len(plan.runs)
    print(f"{runs} runs, {size / runs:.0f} bytes a line")
    print(f"plain loop  {1000 * loop / runs:.3f} ms a run")
    print(f"campaign    {1000 * campaign / runs:.3f} ms a run, the worker's start included")
    print(f"overhead    {1000 * (campaign - loop) / runs:.3f} ms a run")


if __name__ == "__main__":
    main()
