"""Expand a config's `[[methods]]` and `[[filters]]` into checked, keyed and labelled methods."""

import importlib.util
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import product
from pathlib import Path
from typing import Any

from ilpiso.campaign import external, tolerant
from ilpiso.campaign.config import Config, FilterEntry, MethodEntry
from ilpiso.campaign.identity import meaning_digest, method_key, text_digest
from ilpiso.campaign.job import Method
from ilpiso.campaign.own_files import OwnFiles
from ilpiso.campaign.paths import locate
from ilpiso.campaign.privacy import without_paths
from ilpiso.campaign.schema import combinations, filled, located, shown, spelling
from ilpiso.methods import filters, registry
from ilpiso.methods.protocols import Request
from ilpiso.store.questions import TOLERANT_TASKS
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name

_SET_ELSEWHERE = {"time_limit": "time under [limits]", "seed": "seeds at the top", "solver": "the key solver"}
_PRESET_OPTIONS = {"glasgow": ("arguments", "threads"), "pathlad+": ("arguments",), "daf": ("arguments",)}


@dataclass(frozen=True, kw_only=True)
class Variant:
    """A method without its seed. `name` and `options` are as written, less any absolute path.

    `key` follows the text of a researcher's file, and `meaning` only what that text does.
    """

    method: Method
    key: str
    meaning: str
    files: OwnFiles
    name: str
    options: dict[str, Any]
    label: str | None
    families: list[str] | None
    check: bool
    #: The column of a list of pairs that has this method's optimum.
    measure: str | None = None


def expand_variants(config: Config, folder: Path) -> list[Variant]:
    found: dict[str, Variant] = {}
    for table, entries in (("methods", config.methods), ("filters", config.filters)):
        for number, entry in enumerate(entries, 1):
            with located(f"{table}[{number}]"):
                for variant in _variants(entry, config, folder):
                    found[variant.key] = _merged(found.get(variant.key, variant), variant)
    return _labelled(_measured(list(found.values()), config))


def _measured(variants: list[Variant], config: Config) -> list[Variant]:
    """A list's distances are under the config's [edit_costs], or else under those that all methods share."""
    costs = [each.options for each in variants if each.method.task == "distance"]
    costs = [without_paths(config.edit_costs)] if config.edit_costs else costs
    return [
        replace(each, measure=tolerant.listed_measure(each.options, each.method.task, costs))
        for each in variants
    ]


def _variants(entry: FilterEntry, config: Config, folder: Path) -> Iterator[Variant]:
    for key in entry.options.keys() & entry.grid.keys():
        raise InputError(f"{key} is in both options and grid")
    for written, solver, point in product(entry.name, entry.solver, combinations(entry.grid)):
        files = OwnFiles(folder)
        name = files.resolved(written) if ":" in written else written.lower()
        is_program = isinstance(entry, MethodEntry) and entry.program is not None
        own = _own_keywords(name) if ":" in name and not is_program else ()
        options = _respelt(entry.options | point, own)
        if isinstance(entry, MethodEntry) and entry.task == "distance":
            options = tolerant.with_edit_costs(options, config.edit_costs)
        method = Method(
            task="filter",
            name=name,
            options={key: files.option(key, value) for key, value in options.items()},
            arguments=tuple(key for key in options if key in own),
            code=files.sources,
            time_limit=config.limits.time,
            memory_limit=config.limits.memory,
        )
        if isinstance(entry, MethodEntry):
            method = _with_task(method, entry, files)
            if entry.proof:  # Among the stored options, these tell it from the same method without proofs.
                options = options | entry.model_dump(include={"proof", "proof_limit"}, exclude_unset=True)
        if _uses_solver(method):
            method = replace(method, solver=solver if ":" in solver else solver.lower())
        _check(method)
        name, options = without_paths([written if ":" in name or is_program else name, options])
        values = options | {"name": name, "solver": method.solver or ""}
        yield Variant(
            method=method,
            key=method_key(method, files.texts, text_digest),
            meaning=method_key(method, files.texts, meaning_digest),
            files=files,
            name=name,
            options=options,
            label=entry.label and filled(entry.label, values).strip(),
            families=entry.families,
            check=entry.check and method.task not in TOLERANT_TASKS,
        )


def _own_keywords(name: str) -> tuple[str, ...]:
    from ilpiso.methods.lookup import parameters_of
    from ilpiso.methods.options import RESERVED
    from ilpiso.methods.shaving import unshaved

    return parameters_of(unshaved(name), RESERVED)


def _respelt(options: dict[str, Any], own: tuple[str, ...]) -> dict[str, Any]:
    """Spell each key as we do, or as the researcher's function does."""
    theirs = {spelling(keyword): keyword for keyword in own}
    keys = [key if key in own else theirs.get(spelling(key), spelling(key)) for key in options]
    if repeated := [key for key in keys if keys.count(key) > 1]:
        raise InputError(f"{repeated[0]} is given twice")
    return dict(zip(keys, options.values(), strict=True))


def _with_task(method: Method, entry: MethodEntry, files: OwnFiles) -> Method:
    method = replace(method, task=entry.task, binary=entry.binary and _executable(entry.binary, files.folder))
    method = replace(method, proof_limit=entry.proof_limit if entry.proof else None)
    if not (program := entry.program):
        return method
    head, *arguments = program.command
    command = [_executable(head, files.folder), *(_argument(text, files.folder) for text in arguments)]
    for script in map(Path, command):
        if script.is_absolute() and script.suffix == ".py" and os.path.isfile(script):  # noqa: PTH113
            files.add(script)
    return replace(method, program=program.model_copy(update={"command": command}))


def _uses_solver(method: Method) -> bool:
    if method.task == "filter":
        return registry.filter_type(method.name).uses_solver
    if method.program or method.name in external.PRESETS:
        return False
    if method.task in TOLERANT_TASKS:
        return registry.find_optimizer(_request(method)).uses_solver
    for nearest in get_close_matches(method.name, external.PRESETS, n=1, cutoff=0.75):
        raise InputError(f"unknown method {method.name!r} (did you mean {nearest!r}?)")
    return registry.method_type(_request(method)).uses_solver


def _request(method: Method) -> Request:
    ours = {"threads", "limit"} if method.task == "list" else {"threads"}
    name, given = method.name, method.options
    if method.task in TOLERANT_TASKS:
        name, given = "" if name == tolerant.DEFAULT else name, tolerant.way_of(method)
    options = {key: value for key, value in given.items() if key not in ours}
    return Request(name=name, task=method.task, solver=method.solver or "highs", options=options)  # type: ignore[arg-type]


def _check(method: Method) -> None:
    for key in method.options.keys() & _SET_ELSEWHERE.keys():
        raise InputError(f"{key} is not an option; use {_SET_ELSEWHERE[key]}")
    if (method.binary is not None) != (method.name in external.PROGRAMS and not method.program):
        raise InputError(
            f'binary = "PATH" goes with the methods {", ".join(external.PROGRAMS)}, which need it'
        )
    if method.task != "filter":
        _check_proof(method)
    if method.task == "list":
        _check_number(method, "limit")
    if method.task == "filter":
        filters.check_filter(method.name, method.options, method.solver or "highs")
    elif method.program or method.name in external.PRESETS:
        _check_external(method)
    else:
        _check_number(method, "threads")
        (registry.find_optimizer if method.task in TOLERANT_TASKS else registry.find_method)(_request(method))


def _check_proof(method: Method) -> None:
    if not method.program:  # A program's options are its own.
        for key in sorted(method.options.keys() & {"proof", "proof_limit"} - set(method.arguments)):
            raise InputError(f"{key} is not an option; write it as a key beside name")
    if method.proof_limit and (method.program or method.name in external.PRESETS):
        raise InputError(f"proof = true is for ilpiso's own methods, and {method.name} is an external one")
    if method.proof_limit and method.options.get("constraints"):
        raise InputError("proof = true does not go with constraints, since a proof cannot state them")


def _check_number(method: Method, option: str) -> None:
    number = method.options.get(option, 1)
    if type(number) is not int or number < 1:
        raise InputError(f"{option} should be a whole number from 1 up, not {number!r}")


def _check_external(method: Method) -> None:
    if method.task in TOLERANT_TASKS:
        raise InputError(f"external methods do not have the task {method.task}")
    if program := method.program:
        arguments = [*program.command, *program.solve, *(program.count or ()), *(program.first or ())]
        arguments += program.induced or ()
        known = ["arguments", *re.findall(r"\{(\w+)\}", " ".join(arguments))]
    else:
        known = list(_PRESET_OPTIONS.get(method.name, ()))
        if method.name in external.LIBRARIES and not importlib.util.find_spec(method.name):
            raise InputError(f"the method {method.name} needs `pip install {method.name}`")
    known += ["limit"] * (method.task == "list")
    for key in method.options.keys() - set(known):
        raise unknown_name("option", key, known)
    extra = method.options.get("arguments", [])
    if not isinstance(extra, list) or not all(isinstance(argument, str) for argument in extra):
        raise InputError('arguments should be a list of strings, such as ["--no-nds"]')


def _executable(name: str, folder: Path) -> str:
    path = locate(name, folder).absolute()
    found = str(path) if path.is_file() else None if "/" in name else shutil.which(name)
    if not found or not os.access(found, os.X_OK):
        raise InputError(f"{name!r} is not a program that can be run, in {folder.absolute()} or on the PATH")
    return found


def _argument(text: str, folder: Path) -> str:
    """A program runs in a scratch folder, so an argument that names a file gets its full path."""
    with suppress(InputError):
        if os.path.isfile(path := locate(text, folder)):  # noqa: PTH113
            return str(path)
    return text


def _merged(first: Variant, again: Variant) -> Variant:
    """One method that two entries name runs once, on the families of both."""
    if sorted(first.files.modules().values()) != sorted(again.files.modules().values()):
        raise InputError(
            f"{first.name} and {again.name} have the same text, so they would share their runs, "
            "but they import different modules; give one function another name"
        )
    if first.label != again.label:
        raise InputError(f"{again.name} with these options is already listed under another label")
    return replace(first, families=first.families and again.families and [*first.families, *again.families])


def _labelled(variants: list[Variant]) -> list[Variant]:
    """Label each variant that has no label by its name and what tells it from its namesakes."""
    labelled = []
    for variant in variants:
        task, solver = variant.method.task, variant.method.solver
        namesakes = [other for other in variants if (other.method.task, other.name) == (task, variant.name)]
        words = [variant.name]
        if solver and any(other.method.solver != solver for other in namesakes):
            words.append(solver)
        for key, value in variant.options.items():
            if any(other.options.get(key) != value for other in namesakes):
                words.append(f"{key}={shown(value)}")
        labelled.append(replace(variant, label=variant.label or " ".join(words)))
    names = [(variant.method.task, variant.label) for variant in labelled]
    for task, label in names:
        if names.count((task, label)) > 1:
            raise InputError(
                f"two methods have the label {label!r}; add {{name}}, {{solver}} or an {{option}}"
            )
    return labelled
