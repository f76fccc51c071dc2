"""Stream a VIPR file through the native check of its derivation, and hold what the file takes as given."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from io import BufferedReader
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ilpiso.cp import _native
from ilpiso.graphs.arrays import Numbers
from ilpiso.support.errors import InputError
from ilpiso.support.files import DamagedError, FilePath, plain_suffix, streamed

_CHUNK_BYTES, _LONGEST_COMMENT = 1 << 20, 1 << 12
_KEYS = ("ilpiso-proof", "question", "costs", "instance")


class FaultError(Exception):
    """Why a file is not a proof about the instance."""


@dataclass(frozen=True)
class Names:
    """Each name as its family and four subscripts, of which the missing ones are -1."""

    families: dict[str, int]
    table: Numbers

    @classmethod
    def of(cls, families: dict[bytes, int], table: Numbers) -> Names:
        return cls({name.decode(errors="backslashreplace"): code for name, code in families.items()}, table)

    def are(self, family: str) -> NDArray[np.bool_]:
        return np.asarray(self.table[:, 0] == self.families.get(family, -1))

    def spell(self, place: int) -> str:
        code, *subscripts = self.table[place].tolist()
        family = next(name for name, number in self.families.items() if number == code)
        listed = ",".join(str(number) for number in subscripts if number >= 0)
        return family[:40] + f"[{listed}]" * bool(listed)


@dataclass(frozen=True, kw_only=True)
class Statement:
    """The rows are sparse. A factor or a side is -1, 0 or 1, or 2 for any other. A sense is -1 for ≤.

    The steps lead from them to a contradiction if `least` is None, and else to "objective ≥ least".
    """

    variables: Names
    rows: Names
    offsets: Numbers
    columns: Numbers
    factors: Numbers
    senses: Numbers
    sides: Numbers
    objective: dict[int, Fraction]
    solutions: list[dict[int, Fraction]]
    least: Fraction | None
    most: Fraction | None
    steps: int


def is_proof(path: FilePath) -> bool:
    """By its suffix, or by how it starts."""
    if plain_suffix(path) == ".vipr" or not os.path.isfile(path):  # noqa: PTH113
        return plain_suffix(path) == ".vipr"
    with streamed(path) as stream:
        return stream.read(64).removeprefix(codecs.BOM_UTF8).lstrip().startswith((b"%", b"VER"))


def read_heading(path: FilePath) -> dict[str, str]:
    """The comments `% key: value` that say what the proof is about."""
    with _opened(path) as (heading, _):
        if (version := heading.get("ilpiso-proof", "1")) != "1":
            raise InputError(f"{path} is a proof of version {version[:20]}, and this ilpiso reads version 1")
        return heading


def read_statement(path: FilePath) -> Statement:
    """Raises FaultError unless every step follows. Few proofs need the slower pass with long numbers."""
    found = _checked(path, has_long_numbers=False) or _checked(path, has_long_numbers=True)
    assert found is not None
    parsed: dict[str, Any] = {key: Names.of(*found[key]) for key in ("variables", "rows")}
    parsed |= {
        key: None if found[key] in (None, "inf") else Fraction(found[key]) for key in ("least", "most")
    }
    parsed |= {"objective": _values(found["objective"]), "solutions": list(map(_values, found["solutions"]))}
    return Statement(**found | parsed)


def _checked(path: FilePath, *, has_long_numbers: bool) -> dict[str, Any] | None:
    with _opened(path) as (_, stream):
        found = _native.check_vipr(partial(stream.read, _CHUNK_BYTES), has_long_numbers)
    if isinstance(found, bytes):
        raise FaultError(found.decode(errors="backslashreplace"))
    return found


@contextmanager
def _opened(path: FilePath) -> Iterator[tuple[dict[str, str], BufferedReader]]:
    """The heading, and the rest of the file."""
    try:
        with streamed(path) as stream:
            yield _heading(stream), stream
    except DamagedError as error:
        raise FaultError(str(error)) from None


def _heading(stream: BufferedReader) -> dict[str, str]:
    heading: dict[str, str] = {}
    if stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError("the proof has been saved as UTF-16, and VIPR is plain text: save it as UTF-8")
    if stream.peek(3).startswith(codecs.BOM_UTF8):
        stream.read(3)
    while (first := stream.peek(1)[:1]) == b"%" or first.isspace():
        if first.isspace():
            stream.read(1)
            continue
        if not (line := stream.readline(_LONGEST_COMMENT)).endswith(b"\n"):
            raise FaultError("a comment does not end")
        entry = re.fullmatch(r"% ([\w-]+): (.*?)\s*", line.decode(errors="backslashreplace"))
        if entry and entry[1] in _KEYS and heading.setdefault(entry[1], entry[2]) != entry[2]:
            raise FaultError(f"the heading gives its {entry[1]} twice")
    return heading


def _values(written: list[tuple[int, str]]) -> dict[int, Fraction]:
    return {column: value for column, text in written if (value := Fraction(text))}
