"""What `ilpiso solve` and `ilpiso distance` share about proofs."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ilpiso.support.errors import InputError

#: The exit status of an answer whose proof is missing, and of a check that left a claim out.
INCOMPLETE = 3

ProofOption = Annotated[
    str | None,
    Option(
        "--proof", metavar="FILE.vipr", help="Write a proof of an unsat or an optimum. Add .gz to compress."
    ),
]
ProofLimitOption = Annotated[
    str | None, Option("--proof-limit", metavar="SIZE", help="The most text in a proof, as 200MB (1GB).")
]
_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}


def keywords(proof: str | None, limit: str | None, graph_files: Iterable[str]) -> dict[str, Any]:
    if proof is None:
        if limit is not None:
            raise InputError("--proof-limit needs --proof")
        return {}
    if any(Path(file).resolve() == Path(proof).resolve() for file in graph_files):
        raise InputError(f"--proof {proof}: the proof would replace a graph")
    if not limit:
        return {"proof": proof}
    size = re.fullmatch(r"(\d+\.?\d*(?:e\d+)?) ?([kmgt]?)b?", limit.strip().lower())
    if size is None:
        raise InputError(f"--proof-limit: expected a size such as 200MB, got {limit!r}")
    return {"proof": proof, "proof_limit": float(size[1]) * _UNITS[size[2]]}


def exit_status(record: dict[str, Any]) -> int:
    """An unsat or an optimum is owed its proof, if one was asked for."""
    is_owed = "proof" in record and (record["status"] == "unsat" or record.get("gap") == 0)
    return INCOMPLETE if is_owed and record["proof"]["missing"] else 0
