"""What `ilpiso distance` and `ilpiso common` share, and what `ilpiso verify` needs of them."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ilpiso.cli import inputs
from ilpiso.cli.output import print_json, print_line, printable
from ilpiso.cli.solve import print_answer, result_record
from ilpiso.graphs import Instance, Result
from ilpiso.graphs.edits import EditCosts
from ilpiso.graphs.result import Edit
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name
from ilpiso.support.plugins import load_function

MethodOption = Annotated[
    str | None,
    Option("--method", metavar="M", help="cp, fori, f2 or file.py:function. The default is the fastest."),
]
EditCostsOption = Annotated[
    list[str] | None,
    Option(
        "--cost",
        metavar="EDIT=COST",
        help="Such as vertex_insert=2.5: vertex_ or edge_, then insert, delete or substitute. "
        "A cost is a number, inf or file.py:function, and defaults to 1.",
    ),
]
SubgraphOption = Annotated[
    bool, Option("--subgraph", help="What the second graph has beyond the first is free.")
]
PlotOption = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw the edits: .png, .pdf or .svg.")
]


def keywords(settings: list[str] | None, solver_settings: list[str] | None, **flags: Any) -> dict[str, Any]:
    options = inputs.parse_settings(settings)
    for key in options.keys() & {
        *flags,
        "first",
        "second",
        "vertex_label",
        "edge_label",
        "directed",
        "proof",
    }:
        raise InputError(f"--option {key}: that has a flag of its own")
    raw = inputs.parse_settings(solver_settings)
    return options | flags | ({"solver_options": raw} if raw else {})


def edit_costs(settings: list[str]) -> EditCosts:
    known = [field.name for field in fields(EditCosts)]
    costs: dict[str, Any] = {}
    for setting in settings:
        name, _, value = (part.strip() for part in setting.partition("="))
        if (name := name.replace("-", "_")) not in known:
            raise unknown_name("edit", name, known)
        try:
            costs[name] = load_function(value) if ":" in value else float(value)
        except InputError:
            raise
        except ValueError:
            raise InputError(f"--cost {setting}: expected a number, inf or file.py:function") from None
    return EditCosts(**costs)


def show(pair: Instance, result: Result, *, as_json: bool, plot: Path | None, list_edits: bool) -> None:
    record = result_record(result)
    if as_json:
        variables = {name: _variable_records(values) for name, values in result.variables.items()}
        record |= {"tolerant": True, "variables": variables}
        print_json(record | ({"edits": [_edit_record(edit) for edit in result.edits]} if list_edits else {}))
    else:
        print_answer(record, counted=False)
        for edit in result.edits if list_edits else ():
            print_line(f"edit: {printable(edit)}")
    if plot and result.mapping is not None:
        from ilpiso.report import draw_edits

        draw_edits(result, pair.pattern, pair.target, plot)


def _edit_record(edit: Edit) -> dict[str, Any]:
    def text(name: Any) -> Any:
        return None if name is None else str(name) if edit.part == "vertex" else list(map(str, name))

    return edit._asdict() | {"first": text(edit.first), "second": text(edit.second)}


def _variable_records(values: dict[Any, float]) -> list[dict[str, Any]]:
    keys = (key if isinstance(key, tuple) else (key,) for key in values)
    return [
        {"key": list(map(str, key)), "value": value} for key, value in zip(keys, values.values(), strict=True)
    ]
