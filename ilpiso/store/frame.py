"""A store as a pandas table."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ilpiso.store.files import PACKED_RUNS, RUNS, Record, load_provenance, read_records
from ilpiso.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

#: Each column's type. `object` keeps counts exact, and None for what is missing.
COLUMNS: dict[str, Any] = {
    "format": int,
    **dict.fromkeys(("key", "task", "instance", "family", "instance_key", "parameters"), object),
    **dict.fromkeys(("pattern_vertices", "target_vertices"), int),
    **dict.fromkeys(("method", "name", "solver", "options", "arguments"), object),
    "seed": int,
    "time_limit": float,
    **dict.fromkeys(("status", "outcome"), object),
    "seconds": float,
    "count": object,
    **dict.fromkeys(("objective", "bound", "expected_objective", "expected_bound"), float),
    **dict.fromkeys(("expected", "expected_count", "statistics", "cause", "log"), object),
    **dict.fromkeys(("candidates", "kept"), float),
    **dict.fromkeys(("domains", "origin", "stale"), object),
    **dict.fromkeys(("proof", "proof_cause", "proof_file"), object),
    **dict.fromkeys(("proof_bytes", "proof_seconds", "check_seconds"), float),
}
_DICTIONARIES = ("parameters", "options", "arguments", "statistics")


def load_runs(folder: str | PathLike[str], *, retired: bool = False) -> pd.DataFrame:
    """A row for each run that the folder's latest config asks for, under that config's names.

    With `retired`, runs that only an earlier config asked for come too. Counts are Python integers.
    """
    folder = Path(folder)
    if not (folder / RUNS).exists() and not (folder / PACKED_RUNS).exists():
        raise InputError(f"{folder} has no {RUNS}: name the folder that `ilpiso run` wrote")
    provenance = load_provenance(folder)
    left_out = set() if retired else set(provenance.get("retired", ()))
    amended = provenance.get("amended", {})
    records = {
        key: run | amended.get(key, {}) for key, run in read_records(folder).items() if key not in left_out
    }
    for group in provenance.get("stale", ()):
        for record in filter(None, map(records.get, group["keys"])):
            if record.get("origin") == group["origin"]:  # Or else it has been redone since.
                record["stale"] = group["reason"]
    try:
        return as_frame(list(records.values()))
    except (TypeError, ValueError) as error:
        raise InputError(f"{folder}: a run has a field of the wrong type: {error}") from None


def as_frame(records: list[Record]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame({name: pd.Series(_column(records, name), dtype=COLUMNS[name]) for name in COLUMNS})


def _column(records: list[Record], name: str) -> list[Any]:
    if name in _DICTIONARIES:
        return [record.get(name) or {} for record in records]
    default = 0 if COLUMNS[name] is int else "" if name == "family" else None
    return [record.get(name, default) for record in records]
