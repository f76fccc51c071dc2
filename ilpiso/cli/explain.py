"""`ilpiso explain`."""

from typing import Annotated

from typer import Argument, Option

from ilpiso.cli import inputs
from ilpiso.cli.output import print_json, print_line
from ilpiso.graphs import Instance


@inputs.with_instance
def command(
    instance: Instance,
    u: Annotated[str, Argument(metavar="U", help="A vertex of the pattern.")],
    v: Annotated[str, Argument(metavar="V", help="A vertex of the target.")],
    name: Annotated[
        str, Option("--filter", metavar="F", help="l0, l1, ..., ilf, a formulation or exact.")
    ] = "ilf",
    solver: Annotated[str, Option("--solver", metavar="S", help="highs or scip.")] = "highs",
    time_limit: inputs.TimeLimitOption = None,
    settings: inputs.SettingsOption = None,
    as_json: inputs.JsonOption = False,
) -> None:
    """Say why a filter removes V from the domain of U, or why it keeps it.

    \b
    Examples:
      ilpiso explain pattern.lad target.lad 1 0
      ilpiso explain pattern.lad target.lad 1 0 --filter lbkc
    """
    from ilpiso.methods.filters import check_filter
    from ilpiso.strength import explain

    pair = (
        inputs.find_vertex(instance.pattern, u, "pattern"),
        inputs.find_vertex(instance.target, v, "target"),
    )
    check_filter(name, options := inputs.parse_settings(settings), solver)
    found = explain(instance, *pair, name, solver=solver, time_limit=time_limit, **options)
    if as_json:
        print_json({"filter": found.filter, "pair": [u, v], "kept": found.kept} | found.details)
    else:
        print_line(found.text)
