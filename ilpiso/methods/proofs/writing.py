"""Find a proof, and write it whole or not at all."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

from ilpiso.cp import _native
from ilpiso.cp.bridge import native_seconds
from ilpiso.graphs import Instance
from ilpiso.graphs.result import ProofFile
from ilpiso.ilp.size import SizeLimitError
from ilpiso.methods.proofs.claims import OutOfReachError, Statement
from ilpiso.methods.proofs.request import ProofRequest
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import TimeLimitError
from ilpiso.support.files import draft_folder, whole_or_nothing

#: A draft is packed, and takes about a third of the room of its text. A small one is never the obstacle.
_DRAFT_SHARE, _SMALL_DRAFT = 2, 1 << 20
_WORDS_A_LINE = 10


@dataclass(frozen=True)
class Claim:
    """`heading` says what is asked, in comments that `verify` reads."""

    instance: Instance
    heading: Mapping[str, str]
    prove: Callable[[_native.Proof], Statement]


def write_proof(claim: Claim, request: ProofRequest, deadline: Deadline) -> ProofFile:
    started, missing = deadline.elapsed, None
    try:
        with ExitStack() as stack:
            draft = stack.enter_context(tempfile.TemporaryFile(dir=draft_folder(request.path)))
            room = max(request.limit // _DRAFT_SHARE, _SMALL_DRAFT)
            proof = _native.Proof(draft, room, native_seconds(deadline.remaining))
            statement = claim.prove(proof)
            text = _Text(stack.enter_context(whole_or_nothing(request.path)), request.limit)
            _write(text, claim, statement, proof)
    except TimeLimitError:
        missing = "the time limit came first"
    except _native.TooLargeError:
        missing = f"it would pass the size limit of {request.limit:,} bytes"
    except (OutOfReachError, SizeLimitError) as error:
        missing = str(error)
    except OSError as error:
        missing = f"writing it failed: {error.strerror}"
    seconds = deadline.elapsed - started
    return ProofFile(None, 0, seconds, missing) if missing else ProofFile(request.path, text.size, seconds)


class _Text:
    def __init__(self, stream: IO[bytes], limit: int) -> None:
        self.stream, self.limit, self.size = stream, limit, 0

    def put(self, data: bytes) -> None:
        self.size += len(data)
        if self.size > self.limit:
            raise _native.TooLargeError
        self.stream.write(data)

    def lines(self, *lines: str) -> None:
        self.put("".join(f"{line}\n" for line in lines).encode())


def _write(text: _Text, claim: Claim, statement: Statement, proof: _native.Proof) -> None:
    heading = {"ilpiso-proof": "1", **claim.heading, "instance": claim.instance.fingerprint}
    text.lines(*(f"% {key}: {value}" for key, value in heading.items()))
    text.lines("% x[u,v] is 1 if u goes to v, and y[u1,u2,v1,v2] is x[u1,v1] times x[u2,v2].")
    text.lines("% Vertices are numbered from 0, in the order of their graph.", "VER 1.0")
    names = list(statement.variables)
    text.lines(f"VAR {len(names)}", *_wrapped(names), f"INT {len(names)}", *_wrapped(range(len(names))))
    costs = (f"{column} {cost}" for column, cost in statement.objective.items())
    text.lines(f"OBJ min {len(statement.objective)}", *_wrapped(costs))

    has_bound, one = statement.least is not None, len(names) - 1
    text.lines(f"CON {proof.rows + has_bound} {proof.bounds}")
    proof.write_rows(text.put)
    if has_bound:
        most = "inf" if statement.solution is None else statement.least
        text.lines(f"constant E 1 1 {one} 1", f"RTP range {statement.least} {most}")
    else:
        text.lines("RTP infeas")
    if (ones := statement.solution) is None:
        text.lines("SOL 0")
    else:
        text.lines("SOL 1", " ".join([f"cheapest {len(ones)}", *(f"{column} 1" for column in ones)]))

    text.lines(f"DER {proof.steps + has_bound}")
    proof.write_steps(text.put, rows=proof.rows + has_bound)
    if has_bound:
        premises = (
            f"{proof.rows + proof.steps} {statement.scale} {proof.rows} {statement.objective.get(one, 0)}"
        )
        text.lines(f"optimum G {statement.least} OBJ {{ lin 2 {premises} }} -1")


def _wrapped(words: Iterable[Any]) -> Iterator[str]:
    rest = map(str, words)
    while line := " ".join(islice(rest, _WORDS_A_LINE)):
        yield line
