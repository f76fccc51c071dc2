"""The program behind a worker. It forks the process that performs the runs, and then only watches it.

Whatever that process is stuck in, the warden can measure the memory of its whole family, and end the
family once the lifeline closes. The lifeline also closes when the campaign's own process is killed.
"""

import ctypes
import os
import select
import signal
import sys
import tempfile
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

OUT_OF_MEMORY = "memory"
_POLL_SECONDS = 0.02
_PR_SET_CHILD_SUBREAPER = 36


def main(channel: int, lifeline: int, memory_limit: int) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    if sys.platform == "linux":  # Adopt orphans, so that not even a daemon leaves the family.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with tempfile.TemporaryDirectory(prefix="ilpiso-", ignore_cleanup_errors=True) as scratch:
        performer = os.fork()
        if not performer:
            os.close(lifeline)
            _perform(channel, Path(scratch))
        try:
            os.close(channel)
            with suppress(OSError):
                os.write(lifeline, _watch(performer, lifeline, memory_limit).encode())
        finally:
            _end_family()


def _perform(channel: int, scratch: Path) -> None:
    try:
        from ilpiso.campaign.execution.performer import serve

        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.set_inheritable(channel, False)
        serve(Connection(channel), scratch)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _watch(performer: int, lifeline: int, memory_limit: int) -> str:
    """Wait for a reason to stop: the performer's exit code, too much memory, or none if we are let go."""
    family: list[psutil.Process] = []
    next_census = 0.0
    while not select.select([lifeline], [], [], _POLL_SECONDS)[0]:
        while (ended := os.waitpid(-1, os.WNOHANG))[0]:
            if ended[0] == performer:
                return str(os.waitstatus_to_exitcode(ended[1]))
        if time.monotonic() >= next_census:
            # Listing the family reads every process of the machine, so it gets a fiftieth of the time.
            started = time.process_time()
            family = psutil.Process().children(recursive=True)
            next_census = time.monotonic() + 50 * (time.process_time() - started)
        if sum(map(_resident, family)) > memory_limit:
            return OUT_OF_MEMORY
    return ""


def _resident(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def _end_family() -> None:
    with suppress(ChildProcessError):
        while family := psutil.Process().children(recursive=True):
            for process in family:
                with suppress(psutil.Error):
                    process.kill()
            os.wait()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
