"""Find a formulation by name, or a researcher's function by `module:function` or `file.py:function`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ilpiso.errors import InputError
from ilpiso.graphs import Instance

if TYPE_CHECKING:
    from ilpiso.ilp import Model

    Formulation = Callable[[Instance], Model]


def built_in() -> Any:
    """The package of formulations. It is a plug-in, so it is never imported statically."""
    return import_module("ilpiso.formulations")


def find_formulation(name: str | Formulation) -> Formulation:
    """The function that builds the model. One that is not built in is checked for what it returns."""
    if isinstance(name, str) and name in built_in().FORMULATIONS:
        return built_in().FORMULATIONS[name]
    if not callable(name) and ":" not in str(name):
        from ilpiso import cp
        from ilpiso.ilp.names import unknown_name

        others = [*getattr(cp, "METHODS", ()), "tuned"]
        if name in others:
            raise InputError(f"{name} is not a formulation; those are {', '.join(built_in().FORMULATIONS)}")
        raise unknown_name("method", name, [*others, *built_in().FORMULATIONS, "file.py:function"])
    function = find_function(name)

    def formulation(instance: Instance) -> Model:
        from ilpiso.ilp import Model

        model = function(instance)
        if not isinstance(model, Model):
            shown = getattr(name, "__name__", name)
            raise InputError(f"the formulation {shown} must return a Model, not {type(model).__name__}")
        return model

    return formulation


def find_function(name: str | Callable[..., Any]) -> Callable[..., Any]:
    if callable(name):
        return name
    source, _, attribute = str(name).rpartition(":")
    if not source or (source.startswith(".") and not source.lower().endswith(".py")):
        raise InputError(f"expected a function, file.py:function or module:function, got {name!r}")
    try:
        module = _run_file(source) if source.lower().endswith(".py") else import_module(source)
    except (ImportError, SyntaxError) as error:
        raise InputError(f"cannot load {source}: {error}") from error
    if not callable(getattr(module, attribute, None)):
        from ilpiso.ilp.names import unknown_name

        own = [key for key, value in vars(module).items() if callable(value) and not key.startswith("_")]
        raise InputError(f"{source}: {unknown_name('function', attribute, own)}")
    return getattr(module, attribute)


def _run_file(source: str) -> ModuleType:
    """A file is run once for each content, so an edit takes effect in a long session too."""
    import hashlib
    from pathlib import Path

    path = Path(source).expanduser().absolute()
    try:
        code = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    name = "ilpiso_plugin_" + hashlib.sha256(bytes(path) + code).hexdigest()[:16]
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(code, path, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
