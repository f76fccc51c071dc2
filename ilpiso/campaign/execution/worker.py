"""A long-lived process that performs runs one at a time, as its owner sees it."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Pipe, wait

from ilpiso.campaign.execution import warden
from ilpiso.campaign.job import MIB, Answer, Job, Settled, describe_exit, failure, unproved
from ilpiso.campaign.privacy import public_log

_PREPARATION_SECONDS = 300.0
_PATIENCE_SECONDS = 10.0
_LOG_BYTES = 16_000


class _Process:
    """A warden, the channel to its performer, the lifeline that keeps both alive, and their output."""

    def __init__(self, memory_limit: int) -> None:
        self.memory_limit = memory_limit
        self.channel, far_channel = Pipe()
        self.lifeline, far_lifeline = socket.socketpair()
        self.output = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        with far_channel, far_lifeline:
            ends = (far_channel.fileno(), far_lifeline.fileno())
            self.warden = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", warden.__name__, *map(str, (*ends, memory_limit * MIB))],
                pass_fds=ends,
                stdin=subprocess.DEVNULL,
                stdout=self.output,
                stderr=self.output,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # Ctrl-C is for the campaign to handle, and is no crash of a run.
            )

    def log(self) -> str:
        start = max(0, os.fstat(self.output.fileno()).st_size - _LOG_BYTES)
        text = os.pread(self.output.fileno(), _LOG_BYTES, start).decode(errors="replace")
        return text.partition("\n")[2] if start else text  # A line cut short may hide half a path.

    def cause_of_death(self) -> str:
        self.lifeline.settimeout(_PATIENCE_SECONDS)
        try:
            return self.lifeline.recv(64).decode()
        except OSError:
            return ""

    def end(self) -> None:
        self.lifeline.close()
        with suppress(subprocess.TimeoutExpired):
            self.warden.wait(_PATIENCE_SECONDS)
        if self.warden.returncode != 0:  # The warden did not get to end its family.
            with suppress(OSError):
                os.killpg(self.warden.pid, signal.SIGKILL)
            self.warden.wait()
        self.channel.close()
        self.output.close()


class Worker:
    """Starts its process when first needed, and again after a run that killed or bloated it."""

    job: Job
    deadline: float

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._started: float | None = None
        self._settled: Answer | None = None
        self._proof: list[bytes] = []

    def fileno(self) -> int:
        assert self._process
        return self._process.channel.fileno()

    def begin(self, job: Job) -> None:
        process = self._process
        if process and (process.warden.poll() is not None or process.memory_limit != job.method.memory_limit):
            self.close()
        self._process = self._process or _Process(job.method.memory_limit)
        self.job, self._started, self._settled, self._proof = job, None, None, []
        with suppress(OSError):  # `advance` finds out why it died.
            self._process.channel.send(job)
        self.deadline = time.monotonic() + _PREPARATION_SECONDS + job.method.time_limit

    def advance(self) -> Answer | None:
        """Read the next message of the performer, which must have one. None if the run goes on."""
        assert self._process
        try:
            message = self._process.channel.recv()
        except (EOFError, OSError):
            return self._mourn(self._process)
        if isinstance(message, float):  # The clock starts, and this many seconds are allowed.
            self._started = time.monotonic()
            self.deadline = self._started + message
            return None
        if isinstance(message, Settled):
            self._settled, self.deadline = message.answer, time.monotonic() + message.seconds
            return None
        if isinstance(message, bytes):  # A piece of the proof's file.
            self._proof.append(message)
            self.deadline = time.monotonic() + _PATIENCE_SECONDS
            return None
        answer, is_spent = message
        for text in answer.keys() & {"log", "cause", "proof_cause"}:
            answer[text] = public_log(answer[text])
        if answer["outcome"] in ("crash", "wrong") and (output := public_log(self._process.log())):
            answer["log"] += f"\nIts output ended with:\n{output}"
        if is_spent:
            self.close()
        return self._with_proof(answer)

    def expire(self) -> Answer:
        answer = failure("timeout", self._elapsed(), "" if self._started else "stopped while loading")
        self.close()
        return self._cut_short(answer, "ran out of time")

    def interrupt(self) -> None:
        """Kill the run in progress. Unlike `close`, this may be called from another thread."""
        if process := self._process:
            with suppress(OSError):
                process.lifeline.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.end()

    def _elapsed(self) -> float:
        return time.monotonic() - self._started if self._started else 0.0

    def _mourn(self, process: _Process) -> Answer:
        seconds, cause, log = self._elapsed(), process.cause_of_death(), process.log()
        self.close()
        if cause == warden.OUT_OF_MEMORY:
            return self._cut_short(failure("memout", seconds), "ran out of memory")
        ending = describe_exit(int(cause)) if cause else "was stopped from outside"
        crash = failure("crash", seconds, public_log(f"{log}\nthe process {ending}"), f"the process {ending}")
        return self._cut_short(crash, ending)

    def _cut_short(self, failed: Answer, how: str) -> Answer:
        """The run has `failed`, unless it had its answer and only the proof was still to do."""
        return failed if self._settled is None else self._with_proof(unproved(self._settled, how))

    def _with_proof(self, answer: Answer) -> Answer:
        pieces, self._proof = self._proof, []
        return answer | {"proof_content": b"".join(pieces)} if "proof_bytes" in answer else answer


def share_out(jobs: Iterable[Job], workers: Sequence[Worker]) -> Iterator[tuple[str, Answer]]:
    """Keep the workers busy, and yield each job's key and answer as it ends."""
    waiting, idle = iter(jobs), list(workers)
    busy: list[Worker] = []
    while True:
        while idle and (job := next(waiting, None)):
            busy.append(idle.pop())
            busy[-1].begin(job)
        if not busy:
            return
        patience = min(min(worker.deadline for worker in busy) - time.monotonic(), _PREPARATION_SECONDS)
        ready = wait(busy, patience)  # type: ignore[arg-type]
        now = time.monotonic()
        for worker in list(busy):
            answer = worker.advance() if worker in ready else None
            if worker not in ready and now >= worker.deadline:
                answer = worker.expire()
            if answer:
                busy.remove(worker)
                idle.append(worker)
                yield worker.job.key, answer
