"""From a name to a way to solve: the one place where CP and ILP meet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Unpack

from ilpiso.cp.search import BATCH_SIZE, check_listing
from ilpiso.graphs import Instance, Result
from ilpiso.methods.keywords import MethodKeywords
from ilpiso.methods.proofs.request import ProofRequest
from ilpiso.methods.protocols import Batch, Formulation, Method, Request, Task
from ilpiso.methods.registry import find_method, find_optimizer
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import InputError
from ilpiso.support.files import FilePath
from ilpiso.support.own_code import own_line_first

__all__ = ["check_method", "count", "find_formulation", "mapping_batches", "mappings", "solve"]


@own_line_first
def solve(
    instance: Instance,
    method: str | Formulation = "cp",
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    proof: FilePath | None = None,
    proof_limit: float | None = None,
    **options: Unpack[MethodKeywords],
) -> Result:
    """Find a mapping or prove that there is none.

    `method` is a CP method, a formulation's name, `tuned`, `module:function`, `file.py:function` or a
    function from an Instance to a Model. `solver` is `highs`, `scip`, `cpsat` or `pulp:NAME`.
    `options` are the method's, and the keyword parameters of a function given as `method`.

    `proof` is a file for a VIPR proof of an `unsat`, or with `costs` of the optimum. It may have
    `proof_limit` bytes of text, 10⁹ by default, and shares the time limit. See `Result.proof`.

    >>> import networkx as nx
    >>> solve(Instance(nx.cycle_graph(3), nx.cycle_graph(4)), "fc").status
    'unsat'
    """
    request = Request(name=method, task="solve", solver=solver, threads=threads, seed=seed, options=options)
    chosen, wanted = _method(instance, request), ProofRequest.parse(proof, proof_limit, options)
    result = chosen.solve(instance, deadline := Deadline(time_limit))
    if wanted is None:
        return result
    from ilpiso.methods.proofs.answers import with_solve_proof

    return with_solve_proof(result, instance, options, wanted, deadline)


@own_line_first
def count(
    instance: Instance,
    method: str | Formulation = "cp",
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    **options: Unpack[MethodKeywords],
) -> Result:
    """Count the mappings exactly, or with `distinct=True` the copies of the pattern. See `solve`."""
    request = Request(name=method, task="count", solver=solver, threads=threads, seed=seed, options=options)
    return _method(instance, request).count(instance, Deadline(time_limit))


@own_line_first
def mappings(
    instance: Instance,
    method: str | Formulation = "cp",
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    limit: int | None = None,
    **options: Unpack[MethodKeywords],
) -> Iterator[dict[Any, Any]]:
    """Every mapping, or the first `limit`, found as they are asked for. See `solve`.

    The time limit raises TimeLimitError.
    """
    request = Request(name=method, task="list", solver=solver, threads=threads, seed=seed, options=options)
    check_listing(limit)
    return _method(instance, request).mappings(instance, Deadline(time_limit), limit)


@own_line_first
def mapping_batches(
    instance: Instance,
    method: str | Formulation = "cp",
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    limit: int | None = None,
    batch_size: int = BATCH_SIZE,
    **options: Unpack[MethodKeywords],
) -> Iterator[Batch]:
    """Like `mappings`, but far faster, as NumPy arrays of up to `batch_size` rows.

    A row is a mapping. Column u holds the image of `instance.pattern.names[u]`, as its place in
    `instance.target.names`.

    >>> import networkx as nx
    >>> sum(map(len, mapping_batches(Instance(nx.path_graph(3), nx.complete_graph(5)))))
    60
    """
    request = Request(name=method, task="list", solver=solver, threads=threads, seed=seed, options=options)
    size = BATCH_SIZE if batch_size is None else batch_size
    check_listing(limit, size)
    return _method(instance, request).batches(instance, Deadline(time_limit), limit, size)


def check_method(
    name: str | Formulation,
    solver: str = "highs",
    options: Mapping[str, Any] | None = None,
    task: Task = "solve",
) -> None:
    """Raise InputError unless the method, the solver and the options exist and go together."""
    given = {
        key: value for key, value in (options or {}).items() if key not in ("threads", "seed", "time_limit")
    }
    request = Request(name=name, task=task, solver=solver, options=given)
    (find_optimizer if request.is_tolerant else find_method)(request)


def find_formulation(name: str | Formulation) -> Formulation:
    """The function that builds the model of this name. The ILP side is imported only now."""
    from ilpiso.methods import lookup

    return lookup.find_formulation(name)


def _method(instance: Instance, request: Request) -> Method:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance(pattern, target), got {type(instance).__name__}")
    return find_method(request)
