"""`ilpiso run`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ilpiso.cli.output import print_line, print_table
from ilpiso.support.errors import IlpisoError, InputError

if TYPE_CHECKING:
    from ilpiso.campaign.plan import Plan
    from ilpiso.campaign.runner import Executor


def command(
    config: Annotated[Path, typer.Argument(help="A TOML file; `ilpiso init` writes one to start from.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder of the runs.", show_default="out/CONFIG's name"),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Runs at a time on this machine.", show_default="its cores"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    rerun: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WHAT",
            help="Also redo the stored runs with this label or outcome, or the stale or unproved ones.",
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check the config, and say what would run.")
    ] = False,
) -> int:
    """Run a campaign, or the part of it that is not stored yet, and write its report.

    \b
    Example:
      ilpiso run experiments/quick.toml --out out/quick --jobs 2
    """
    from ilpiso.campaign.config import read_config
    from ilpiso.campaign.plan import make_plan
    from ilpiso.campaign.runner import run_campaign
    from ilpiso.campaign.schema import located
    from ilpiso.cli.progress import progress
    from ilpiso.cli.quick_check import CHECKER
    from ilpiso.cli.report import show

    if scheduler is not None and jobs is not None:
        raise InputError("--jobs is for this machine, and --scheduler for a cluster; give one of them")
    folder = out or Path("out", config.stem)
    settings = read_config(config)
    with located(str(config)):
        plan = make_plan(settings, config.parent)
        if plan.report:  # A slip in it should not wait until the runs are over.
            from ilpiso.report.composition import Composition

            with located("report"):
                Composition.stored(plan.report)
    if dry_run:
        _preview(plan, folder, rerun or [])
        return 0
    try:
        with progress(len(plan.runs)) as observe:
            run_campaign(
                plan,
                folder,
                _executor(plan, jobs, scheduler),
                rerun=rerun or [],
                observe=observe,
                checker=CHECKER,
            )
    except KeyboardInterrupt:
        raise IlpisoError(f"interrupted; the same command goes on from the runs in {folder}") from None
    return show(folder)


def _executor(plan: Plan, jobs: int | None, scheduler: str | None) -> Executor:
    from ilpiso.campaign.execution import cluster, local

    config = plan.config
    if scheduler is not None:
        return partial(cluster.run_at_scheduler, address=scheduler)
    if config.slurm and jobs is None:
        return partial(cluster.run_on_slurm, slurm=config.slurm, memory_limit=config.limits.memory)
    threads = [variant.options.get("threads") for variant in plan.variants]
    widest = max((count for count in threads if isinstance(count, int)), default=1)
    return partial(local.run_locally, processes=jobs or max(1, local.usable_cores() // max(1, widest)))


def _preview(plan: Plan, folder: Path, rerun: list[str]) -> None:
    from collections import Counter

    from ilpiso.campaign.execution.cluster import job_script
    from ilpiso.campaign.runner import Resumption
    from ilpiso.store.files import load_provenance, read_records

    resumption = Resumption.of(plan, read_records(folder), load_provenance(folder), rerun)
    plan, pending = resumption.plan, resumption.pending
    planned = Counter(run.variant.key for run in plan.runs.values())
    to_do = Counter(plan.runs[key].variant.key for key in pending)
    print_table(("family", "instances"), Counter(case.family for case in plan.cases.values()).items())
    print_line()
    rows = [(found.label, found.method.task, planned[found.key], to_do[found.key]) for found in plan.variants]
    print_table(("method", "task", "runs", "to do"), rows)
    minutes = len(pending) * plan.config.limits.time / 60
    print_line(
        f"\n{len(pending)} of {len(plan.runs)} runs to do; {minutes:,.1f} minutes if each meets its limit"
    )
    for note in resumption.notes():
        print_line(f"Note: {note}")
    if plan.config.slurm:
        print_line(f"\nEach of the {plan.config.slurm.jobs} Slurm jobs:\n")
        print_line(job_script(plan.config.slurm, plan.config.limits.memory))
