"""Small made-up stores."""

import csv
import math

import numpy as np

from ilpiso.report.comparison import Rules, Study
from ilpiso.store import load_runs
from ilpiso.store.writer import Writer

LIMIT = 10.0


def run(instance, method, seconds, outcome="sat", **fields):
    """A stored run. An infinite time is a time-out."""
    if math.isinf(seconds):
        seconds, outcome = LIMIT + 0.5, "timeout"
    status = outcome if outcome in ("sat", "unsat") else "unknown"
    record = {"task": "solve", "instance": instance, "family": "f", "method": method, "name": method}
    record |= {"seconds": seconds, "outcome": outcome, "status": status, "time_limit": LIMIT} | fields
    return record | {"key": repr((record["task"], instance, method, record.get("seed")))}


def filter_run(instance, method, kept, **fields):
    """`kept` is a matrix, or None for a time-out."""
    if kept is None:
        return run(instance, method, math.inf, task="filter", **fields)
    kept = np.array(kept, dtype=bool)
    found = {"candidates": kept.size, "kept": int(kept.sum()), "domains": np.packbits(kept).tobytes().hex()}
    return run(instance, method, 0.01, "filtered", task="filter", **found | fields)


def write_store(folder, runs, **provenance):
    with Writer(folder) as writer:
        for record in runs:
            writer.append(record)
        if provenance:
            writer.describe(**provenance)
    return folder


def study(folder, runs, task="solve", order=()):
    return Study.of(task, load_runs(write_store(folder, runs)), order, Rules())


def records(item):
    return [dict(zip(item.header, row, strict=True)) for row in item.rows]


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
