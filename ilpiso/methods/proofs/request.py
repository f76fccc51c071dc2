"""The keywords `proof` and `proof_limit`."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ilpiso.support.errors import InputError
from ilpiso.support.files import STANDARD_STREAM, FilePath, check_writable

DEFAULT_LIMIT = 10**9
_ENDLESS = 2**62


@dataclass(frozen=True)
class ProofRequest:
    """Where a proof goes, and the most bytes of text that it may have."""

    path: str
    limit: int

    @classmethod
    def parse(
        cls, path: FilePath | None, limit: float | None, options: Mapping[str, Any]
    ) -> ProofRequest | None:
        """What would lose the proof is refused now, before any search."""
        if path is None:
            if limit is not None:
                raise InputError("proof_limit limits the size of a proof, so it needs proof")
            return None
        if not isinstance(path, str | os.PathLike) or path in ("", STANDARD_STREAM):
            raise InputError(f'proof must be the path of a file, such as "proof.vipr", not {path!r}')
        if limit is not None and (isinstance(limit, bool) or not isinstance(limit, Real) or not limit >= 1):
            raise InputError(f"proof_limit must be a positive number of bytes, not {limit!r}")
        if options.get("constraints") is not None:
            raise InputError(
                "a proof cannot cover side constraints, since a checker knows only the two graphs"
            )
        check_writable(path)
        return cls(os.fspath(path), DEFAULT_LIMIT if limit is None else math.floor(min(limit, _ENDLESS)))
