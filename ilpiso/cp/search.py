"""Decide, count and list mappings with the native search. Every mapping is verified on its way out."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from ilpiso.cp import _native, decomposition
from ilpiso.cp.batches import BatchVerifier, named_mappings
from ilpiso.cp.bridge import native_instance, native_seconds
from ilpiso.cp.configuration import Configuration
from ilpiso.graphs import Domains, Instance, Result
from ilpiso.graphs.verify import verified_mapping
from ilpiso.support.deadline import Deadline
from ilpiso.support.errors import InputError, TimeLimitError

if TYPE_CHECKING:
    from ilpiso.cp.batches import Batch
    from ilpiso.cp.symmetry import Plan
    from ilpiso.cp.symmetry.planning import Task

BATCH_SIZE = 8192
_MOST_DICTS = 512  # So many mappings may be named before the caller asks for them.
_MOST_CELLS = 1 << 24  # In one batch.


def check_options(method: str, options: Mapping[str, Any], task: Task = "solve") -> None:
    """Raise InputError unless the options exist and go together."""
    Configuration.of(method, task, options)


def solve(
    instance: Instance, method: str = "cp", *, time_limit: float | None = None, **options: Any
) -> Result:
    return answer(instance, Configuration.of(method, "solve", options), Deadline(time_limit))


def count(
    instance: Instance, method: str = "cp", *, time_limit: float | None = None, **options: Any
) -> Result:
    return answer(instance, Configuration.of(method, "count", options), Deadline(time_limit))


def mappings(
    instance: Instance,
    method: str = "cp",
    *,
    time_limit: float | None = None,
    limit: int | None = None,
    **options: Any,
) -> Iterator[dict[Any, Any]]:
    """Bad options raise at once, and the search runs only as mappings are asked for."""
    return listing(instance, Configuration.of(method, "list", options), Deadline(time_limit), limit)


def mapping_batches(
    instance: Instance,
    method: str = "cp",
    *,
    time_limit: float | None = None,
    limit: int | None = None,
    batch_size: int = BATCH_SIZE,
    **options: Any,
) -> Iterator[Batch]:
    """The mappings as arrays of 1 to `batch_size` rows. Column u holds the number of u's image."""
    configuration = Configuration.of(method, "list", options)
    return batches(instance, configuration, Deadline(time_limit), limit, batch_size)


def exact_domains(instance: Instance, *, time_limit: float | None = None) -> Domains:
    """The values that some mapping uses."""
    return instance.name_domains(_native.exact_domains(native_instance(instance), native_seconds(time_limit)))


class _Run:
    """The native search for a configuration, with what is known before it starts."""

    def __init__(self, instance: Instance, configuration: Configuration, deadline: Deadline) -> None:
        options = configuration.native(instance)
        self.statistics: dict[str, Any] = {}
        self.plan: Plan | None = None
        if configuration.decompose in decomposition.MODES:
            self.statistics["initial_share"] = len(options.first) / max(len(instance.pattern), 1)
        if configuration.breaks_symmetry:
            from ilpiso.cp.symmetry import plan

            mode, task, distinct = configuration.symmetry, configuration.task, configuration.distinct
            self.plan = plan(instance, mode, task, distinct, deadline=deadline)
            self.statistics |= self.plan.statistics
            options.orderings = self.plan.orderings
            if options.opening_length is None:
                options.first = self.plan.first
            if self.plan.classes is not None:
                options.set_value_classes(self.plan.classes)
        self.search = _native.Search(native_instance(instance), options, native_seconds(deadline.remaining))

    def count(self) -> int:
        found = int.from_bytes(np.array(self.search.count(), dtype="<u4").tobytes(), "little")
        return self.plan.total(found) if self.plan else found

    def next_batches(self, rows: int) -> Iterator[Batch]:
        """Up to `rows` mappings from the search, once for each broken symmetry. Nothing at the end."""
        found = self.search.next_mappings(rows)
        if len(found) and self.plan and self.plan.broken:
            for permutation in self.plan.expand(np.arange(found.shape[1])):
                yield found.take(permutation, axis=1)
        elif len(found):
            yield found


def answer(instance: Instance, configuration: Configuration, deadline: Deadline) -> Result:
    """Decide or count, as the configuration's task says."""
    run, total, finished = None, None, True
    try:
        run = _Run(instance, configuration, deadline)
        if configuration.task == "count":
            total = run.count()
        else:
            run.search.decide()
    except TimeLimitError:
        finished = False
    images = run.search.witness if run else None
    return Result(
        status="sat" if images is not None else "unsat" if finished else "unknown",
        mapping=None if images is None else verified_mapping(instance, images),
        count=total,
        statistics=run.search.statistics | run.statistics if run else {},
        seconds=deadline.elapsed,
    )


def listing(
    instance: Instance, configuration: Configuration, deadline: Deadline, limit: int | None = None
) -> Iterator[dict[Any, Any]]:
    """Every mapping, or the first `limit`, as they are asked for."""
    check_listing(limit)
    return _named(instance, _batches(instance, configuration, deadline, limit, 1, _MOST_DICTS), deadline)


def batches(
    instance: Instance,
    configuration: Configuration,
    deadline: Deadline,
    limit: int | None = None,
    size: int = BATCH_SIZE,
) -> Iterator[Batch]:
    """The same in arrays. One has fewer than `size` rows if the next mapping is slow to come."""
    check_listing(limit, size)
    return _batches(instance, configuration, deadline, limit, int(size), int(size))


def check_listing(limit: int | None, size: int = BATCH_SIZE) -> None:
    if limit is not None and (not isinstance(limit, Integral) or limit < 0):
        raise InputError(f"limit must be a whole number from 0 up, not {limit!r}")
    if not isinstance(size, Integral) or size < 1:
        raise InputError(f"batch_size must be a whole number from 1 up, not {size!r}")


def _batches(
    instance: Instance,
    configuration: Configuration,
    deadline: Deadline,
    limit: int | None,
    first_size: int,
    last_size: int,
) -> Iterator[Batch]:
    """Verified batches, whose size doubles from the first to the last."""
    run, verifier = _Run(instance, configuration, deadline), BatchVerifier(instance)
    last_size = min(last_size, 1 + _MOST_CELLS // (1 + len(instance.pattern)))
    size, left = first_size, sys.maxsize if limit is None else int(limit)
    while left:
        left_before, size = left, min(size, last_size, left)
        for found in run.next_batches(size):
            verifier.verify(batch := found[:left])
            yield batch
            if not (left := left - len(batch)):
                return
            _check_time(deadline)
        if left == left_before:
            return
        size *= 2


def _named(instance: Instance, found: Iterator[Batch], deadline: Deadline) -> Iterator[dict[Any, Any]]:
    for batch in found:
        if deadline.remaining is None:
            yield from named_mappings(instance, batch)
            continue
        for mapping in named_mappings(instance, batch):
            _check_time(deadline)
            yield mapping


def _check_time(deadline: Deadline) -> None:
    if deadline.passed:
        raise TimeLimitError("the time limit came before the last mapping")
