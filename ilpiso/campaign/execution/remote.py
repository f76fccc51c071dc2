"""What runs inside a Dask worker: it passes each job to a killable process, as a local campaign does."""

import threading
from typing import Any

from ilpiso.campaign.execution.worker import Worker, share_out
from ilpiso.campaign.job import Answer, Job
from ilpiso.campaign.machine import describe_machine

# A campaign that is killed cannot dismiss its processes, so they do not wait long for more work.
_IDLE_SECONDS = 10.0

_lock = threading.Lock()
_idle: dict[Worker, tuple[str, threading.Timer]] = {}
_busy: dict[Worker, str] = {}


def perform(campaign: str, job: Job) -> tuple[str, Answer, dict[str, Any]]:
    with _lock:
        worker = next((worker for worker, (owner, _) in _idle.items() if owner == campaign), None) or Worker()
        if worker in _idle:
            _idle.pop(worker)[1].cancel()
        _busy[worker] = campaign
    try:
        [(key, answer)] = share_out([job], [worker])
    except BaseException:
        worker.close()
        raise
    finally:
        timer = threading.Timer(_IDLE_SECONDS, _retire, [worker])
        timer.daemon = True
        with _lock:
            del _busy[worker]
            _idle[worker] = campaign, timer
        timer.start()
    return key, answer, describe_machine()


def dismiss(campaign: str) -> None:
    """End a campaign's processes on this Dask worker, busy or not."""
    with _lock:
        idle = [worker for worker, (owner, _) in _idle.items() if owner == campaign]
        for worker, owner in _busy.items():
            if owner == campaign:
                worker.interrupt()
    for worker in idle:
        _retire(worker)


def _retire(worker: Worker) -> None:
    with _lock:
        entry = _idle.pop(worker, None)
    if entry:
        entry[1].cancel()
        worker.close()
