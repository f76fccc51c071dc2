"""Write and check the proof of a run's answer, after the run and outside its time.

Before each step the worker is sent the answer as it stands, so that killing the step loses only the proof.
The file is sent too, since this machine may not see the campaign's folder.
"""

import pickle
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ilpiso.campaign import tolerant
from ilpiso.campaign.execution.calls import load_code
from ilpiso.campaign.job import MIB, Answer, Job, Method, Settled, failure, is_out_of_memory, unproved
from ilpiso.graphs import Instance, Result
from ilpiso.graphs.edit_prices import EditPrices
from ilpiso.methods.proofs.answers import with_distance_proof, with_solve_proof
from ilpiso.methods.proofs.request import ProofRequest
from ilpiso.store import proofs
from ilpiso.strength import verify
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import TimeLimitError, WrongAnswerError

_SECONDS_TO_FINISH = 5.0
#: The check may take this many times the time limit, or the least seconds if those are more.
_CHECK_FACTOR, _LEAST_CHECK_SECONDS = 10, 60.0


def proved(
    job: Job, result: Result, answer: Answer, scratch: Path, send: Callable[[Settled | bytes], None]
) -> Answer:
    """The `answer` of a `sat` or `unsat` result, with what became of its proof."""
    if result.status == "sat" and result.objective is None:
        return answer | {"proof": proofs.MAPPING}
    path, limit = scratch / f"proof{proofs.SUFFIX}", job.method.time_limit
    answer = answer | {"proof": proofs.MISSING}
    try:
        send(Settled(answer, 1.05 * limit + _SECONDS_TO_FINISH))
        instance, method = pickle.loads(job.instance), load_code(job.method, scratch)
        if method.task == "distance":  # It is between the two graphs, whatever else the instance asks.
            instance = Instance(instance.pattern, instance.target)
        answer = answer | _write(method, instance, result, path)
        if "proof_bytes" not in answer:
            return answer
        with path.open("rb") as stream:
            for piece in iter(partial(stream.read, MIB), b""):
                send(piece)
        answer = answer | {"proof": proofs.UNCHECKED}
        send(Settled(answer, max(_CHECK_FACTOR * limit, _LEAST_CHECK_SECONDS)))
        return answer | _check(method, instance, path)
    except (Exception, SystemExit) as error:
        return _stopped(answer, error)
    finally:
        path.unlink(missing_ok=True)


def _write(method: Method, instance: Instance, result: Result, path: Path) -> Answer:
    request = ProofRequest.parse(path, method.proof_limit, method.options)
    assert request
    rest = method.options, request, Deadline(method.time_limit)
    if method.task == "distance":
        prices = EditPrices(instance.pattern, instance.target, tolerant.charged_costs(method))
        proof = with_distance_proof(result, instance, prices, *rest).proof
    else:
        proof = with_solve_proof(result, instance, *rest).proof
    assert proof is not None
    found = {"proof_cause": proof.missing} if proof.path is None else {"proof_bytes": proof.size}
    return {"proof_seconds": round(proof.seconds, 6), **found}


def _check(method: Method, instance: Instance, path: Path) -> Answer:
    costs = tolerant.charged_costs(method) if method.task == "distance" else method.options.get("costs")
    started = time.perf_counter()
    verdict = verify(instance, path, costs=costs, size_limit=method.options.get("size_limit"))
    timed = {"check_seconds": round(time.perf_counter() - started, 6)}
    if not verdict.valid:
        raise WrongAnswerError(f"the proof fails its check: {verdict.message}")
    if verdict.unchecked:
        return timed | {"proof_cause": f"the check left out {verdict.unchecked[0]}"}
    return timed | {"proof": proofs.CHECKED}


def _stopped(answer: Answer, error: BaseException) -> Answer:
    if isinstance(error, WrongAnswerError):
        kept = {name: answer[name] for name in ("reads", "proof_bytes", "proof_seconds") if name in answer}
        wrong = failure("wrong", answer["seconds"], str(error), str(error))
        return wrong | kept | {"proof": proofs.FAILED, "proof_cause": str(error)}
    if is_out_of_memory(error):
        return unproved(answer, "ran out of memory")
    if isinstance(error, TimeLimitError):
        return unproved(answer, "ran out of time")
    return unproved(answer, f"raised {type(error).__name__}: {error}".partition("\n")[0])
