"""The tasks `distance` and `common`. A method's options hold both its question and its way to answer."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ilpiso.campaign.job import Method
from ilpiso.graphs import Instance, Result
from ilpiso.graphs.edits import EditCosts, charged
from ilpiso.store.questions import EDIT_COSTS, TOLERANT_TASKS
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name
from ilpiso.support.plugins import load_function

#: The name under which a config asks for the method that `edit_distance` takes when given none.
DEFAULT = "default"
_MEASURES = ("edges", "vertices")


def with_edit_costs(options: dict[str, Any], shared: dict[str, Any]) -> dict[str, Any]:
    """A method's own costs override the config's [edit_costs]. 1 and 1.0 must give one key."""
    merged = shared | options
    for name in merged.keys() & EDIT_COSTS:
        if type(merged[name]) in (int, float):
            merged[name] = float(merged[name])
        elif not isinstance(merged[name], str) or ":" not in merged[name]:
            raise InputError(f"{name} is a number, inf or file.py:function, not {merged[name]!r}")
    return merged


def way_of(method: Method) -> dict[str, Any]:
    """The options that are left when those of the question have been checked and taken out."""
    options = dict(method.options)
    if method.task == "common":
        if (measure := options.pop("maximize", "edges")) not in _MEASURES:
            raise unknown_name("thing to maximize", measure, _MEASURES)
        return options
    if not isinstance(subgraph := options.pop("subgraph", False), bool):
        raise InputError(f"the option subgraph is true or false, not {subgraph!r}")
    _edit_costs(options)
    return {name: value for name, value in options.items() if name not in EDIT_COSTS}


def call(method: Method, instance: Instance, options: dict[str, Any]) -> Callable[[], Result]:
    from ilpiso.methods.tolerant import common_subgraph, edit_distance

    options = options | {"method": None if method.name == DEFAULT else method.name, "seed": method.seed}
    if method.task == "common":
        return partial(common_subgraph, instance.pattern, instance.target, **options)
    rest = {name: value for name, value in options.items() if name not in EDIT_COSTS}
    return partial(edit_distance, instance.pattern, instance.target, _edit_costs(options), **rest)


def charged_costs(method: Method) -> Any:
    """The EditCosts under which a method's distance is the optimum."""
    return charged(_edit_costs(method.options), bool(method.options.get("subgraph")))


def is_symmetric(method: Method) -> bool:
    """Whether the answer is sure to stay the same when the two graphs change places."""
    costs = dict.fromkeys(EDIT_COSTS, 1) | method.options
    is_balanced = all(costs[f"{part}_insert"] == costs[f"{part}_delete"] for part in ("vertex", "edge"))
    return method.task in TOLERANT_TASKS and is_balanced and not method.code and not costs.get("subgraph")


def listed_measure(options: dict[str, Any], task: str, listed_costs: Iterable[dict[str, Any]]) -> str | None:
    """The column of a list that has this method's optimum, if one has.

    `listed_costs` are the costs that the list's distances may be under. They count only if all are the same.
    """
    if task not in TOLERANT_TASKS or options.get("constraints") or options.get("subgraph"):
        return None
    if task == "common":
        return str(options.get("maximize", "edges"))
    is_same = all(costs.get(name, 1) == options.get(name, 1) for costs in listed_costs for name in EDIT_COSTS)
    return "distance" if is_same else None


def _edit_costs(options: dict[str, Any]) -> Any:
    given = {name: options[name] for name in EDIT_COSTS if name in options}
    return EditCosts(**{name: load_function(c) if isinstance(c, str) else c for name, c in given.items()})
