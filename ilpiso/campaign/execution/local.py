"""Run jobs on this machine."""

import os
from collections.abc import Generator, Iterable
from typing import Any

import psutil

from ilpiso.campaign.execution.worker import Worker, share_out
from ilpiso.campaign.job import Answer, Job
from ilpiso.campaign.machine import describe_machine

#: Each job's key, its answer, and the machine that ran it. Closing the generator stops the runs.
Finished = Generator[tuple[str, Answer, dict[str, Any]], None, None]


def run_locally(jobs: Iterable[Job], processes: int) -> Finished:
    workers = [Worker() for _ in range(processes)]
    try:
        for key, answer in share_out(jobs, workers):
            yield key, answer, describe_machine()
    finally:
        for worker in workers:
            worker.interrupt()
        for worker in workers:
            worker.close()


def usable_cores() -> int:
    """Physical cores, since two runs on one core's threads slow each other, within what we may use."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(allowed, max(2, psutil.cpu_count(logical=False) or allowed))
