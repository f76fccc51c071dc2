"""The process in which methods run."""

import faulthandler
import os
import pickle
import resource
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import nullcontext
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
import psutil

from ilpiso.campaign.execution.calls import load_code, prepare
from ilpiso.campaign.execution.reads import listening
from ilpiso.campaign.job import MIB, Answer, Job, Method, UnsupportedError, failure, is_out_of_memory
from ilpiso.graphs import Domains, Instance, Result
from ilpiso.store.files import plain
from ilpiso.support.errors import InputError, TimeLimitError, WrongAnswerError
from ilpiso.support.own_code import own_lines

_PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


def serve(channel: Connection, scratch: Path) -> None:
    """For each job, send the seconds allowed when its clock starts, and then its answer."""
    faulthandler.enable()
    process, first_size = psutil.Process(), None
    while True:
        job: Job = channel.recv()
        os.ftruncate(sys.stderr.fileno(), 0)
        answer, result = _perform(job, scratch, channel.send)
        limit = job.method.memory_limit * MIB
        if _peak_memory() > limit:  # Between two of the warden's looks.
            answer = failure("memout", answer["seconds"])
        if job.method.code:
            answer["reads"] = _data_files(job.method, scratch)
        if job.method.proof_limit and result is not None and answer["outcome"] in ("sat", "unsat"):
            from ilpiso.campaign.execution.proving import proved  # Other runs are spared its imports.

            answer = proved(job, result, answer, scratch, channel.send)
        # Neither what one run leaves in memory nor its peak must count against the next.
        size = process.memory_info().rss
        first_size = first_size or size
        is_bloated = size > min(first_size + limit / 8, (first_size + limit) / 2)
        is_spent = is_bloated or answer["outcome"] == "memout" or _peak_memory() > limit
        channel.send((answer, is_spent))


def _peak_memory() -> int:
    family = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return max(resource.getrusage(who).ru_maxrss for who in family) * _PEAK_UNIT


def _data_files(method: Method, scratch: Path) -> dict[str, str]:
    code = {os.path.realpath(path) for sources in method.code.values() for path in sources}
    reads = listening().of(method.code).items()
    return {path: found for path, found in reads if path not in code and scratch.name not in Path(path).parts}


def _perform(job: Job, scratch: Path, announce: Callable[[float], None]) -> tuple[Answer, Result | None]:
    method, started = job.method, None
    try:
        instance, ready = pickle.loads(job.instance), load_code(method, scratch)
        call, allowance = prepare(ready, instance, scratch)
        # A method gets a moment to stop by itself, which saves its statistics and this process.
        announce(1.05 * method.time_limit + 0.5 + allowance)
        with listening().by(method.code) if method.code else nullcontext():
            started = time.perf_counter()
            found = call()
            seconds = time.perf_counter() - started
        if isinstance(found, tuple):
            return {"outcome": "checked", "seconds": seconds, "passed": found[0], "log": found[1]}, None
        answer = _filtered(instance, found, seconds) if isinstance(found, Domains) else _solved(method, found)
    except (Exception, SystemExit) as error:
        return _failed(method, error, time.perf_counter() - started if started else 0.0), None
    if answer["seconds"] > method.time_limit and answer["outcome"] != "timeout":
        kept = {name: answer.get(name) for name in ("statistics", "objective", "bound")}
        return failure("timeout", answer["seconds"]) | kept, None
    return answer, found if isinstance(found, Result) else None


def _filtered(instance: Instance, domains: Domains, seconds: float) -> Answer:
    return {
        "status": "unsat" if len(domains) and not domains.size else "unknown",
        "outcome": "filtered",
        "seconds": round(seconds, 6),
        "candidates": int(np.count_nonzero(instance.candidates())),
        "kept": domains.size,
        "domains": np.packbits(domains.matrix).tobytes().hex(),
    }


def _solved(method: Method, result: Result) -> Answer:
    is_counted = method.task not in ("count", "list") or result.count is not None
    is_optimal = result.objective is None or result.gap == 0
    return {
        "status": result.status,
        "outcome": result.status if result.status != "unknown" and is_counted and is_optimal else "timeout",
        "seconds": round(result.seconds, 6),
        "count": result.count,
        "objective": result.objective,
        "bound": result.bound,
        "statistics": {
            name: round(value, 6) if isinstance(value, float) else value
            for name, value in plain(result.statistics).items()
        },
    }


def _partial_bounds(error: BaseException) -> Answer:
    """What a filter had proved when it met a limit."""
    if (partial := getattr(error, "partial", None)) is None:
        return {"statistics": {}}
    return {"statistics": dict(zip(("kept_at_least", "kept_at_most"), partial.bounds, strict=True))}


def _failed(method: Method, error: BaseException, seconds: float) -> Answer:
    if isinstance(error, TimeLimitError):
        return failure("timeout", seconds) | _partial_bounds(error)
    if is_out_of_memory(error):
        return failure("memout", seconds)
    # From our own methods, an InputError declines this instance. A researcher's code may cause one by a slip.
    if isinstance(error, UnsupportedError) or (isinstance(error, InputError) and not method.code):
        return failure("unsupported", 0.0, str(error), str(error)) | _partial_bounds(error)
    if isinstance(error, WrongAnswerError):
        return failure("wrong", seconds, str(error), str(error))
    if lines := own_lines(error):
        return failure("crash", seconds, lines, lines.partition("\n")[0])
    cause = f"{type(error).__name__}: {error}".partition("\n")[0]
    return failure("crash", seconds, "".join(traceback.format_exception(error)), cause)
