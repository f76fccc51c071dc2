"""What users may rely on for good. A line of `public_surface.txt` may gain items, and never lose one."""

import inspect
import re
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import typer

import ilpiso
from ilpiso import cp, formulations
from ilpiso.cli import COMMANDS
from ilpiso.cp.configuration import INGREDIENTS, STORES, Configuration
from ilpiso.formats import FORMATS
from ilpiso.generators import GENERATORS, parameters_of
from ilpiso.graphs.result import ProofFile
from ilpiso.methods import lp_filter
from ilpiso.methods.options import Options

PACKAGES = ("ilpiso", "ilpiso.formulations", "ilpiso.ilp", "ilpiso.strength", "ilpiso.report")
BUILT_BY_USERS = ("Instance", "Model", "Costs", "EditCosts", "Cut", "LazyFamily")
METHODS = {
    ilpiso.Instance: "candidates restricted with_induced with_non_adjacent",
    ilpiso.Costs: "from_attributes random",
    ilpiso.Graph: "from_edges successors to_networkx to_directed to_undirected",
    ilpiso.Model: "add_variables add_constraints add_rows add_lazy x_terms minimize solve export "
    "to_pulp program row_name column_name",
}


def parameters(function):
    """Names and defaults, with `*` before the keyword-only ones."""
    bare = [item.replace(annotation=item.empty) for item in inspect.signature(function).parameters.values()]
    return re.sub("<function .*? at .*?>", "...", str(inspect.Signature(bare)))


def flags(command):
    app = typer.Typer(add_completion=False)
    app.command(command)(import_module(f"ilpiso.cli.{command}").command)
    return [name for item in typer.main.get_command(app).params for name in item.opts + item.secondary_opts]


def surface():
    for package in PACKAGES:
        module = import_module(package)
        for name in module.__all__:
            item = getattr(module, name)
            is_called = inspect.isfunction(item) or name in BUILT_BY_USERS
            yield f"{package}.{name}{parameters(item) if is_called else ''}"
    for owner, names in METHODS.items():
        yield from (f"{owner.__name__}.{name}{parameters(getattr(owner, name))}" for name in names.split())
    lists = {
        "Result": [field.name for field in fields(ilpiso.Result)],
        "Result.proof": [field.name for field in fields(ProofFile)],
        "methods": [*cp.METHODS, *formulations.FORMULATIONS, *formulations.TOLERANT_FORMULATIONS],
        "CP options": [field.name for field in fields(Configuration)[2:]],
        "CP ingredients": INGREDIENTS + STORES,
        "ILP options": [field.name for field in fields(Options)],
        "LP filter options": lp_filter.OPTIONS,
        "formats": FORMATS,
        **{f"generator {name}": parameters_of(name) for name in GENERATORS},
        **{f"ilpiso {command}": flags(command) for command in COMMANDS},
    }
    yield from (f"{title}: {' '.join(items)}" for title, items in lists.items())


def test_the_public_surface_is_as_promised():
    assert list(surface()) == Path(__file__).with_name("public_surface.txt").read_text().splitlines()


def test_the_api_page_names_every_export():
    page = (Path(__file__).parent.parent / "docs" / "reference" / "api.md").read_text(encoding="utf-8")
    names = [name for package in PACKAGES for name in import_module(package).__all__]
    assert [name for name in names if f"`{name}`" not in page and f"`{name}(" not in page] == []
