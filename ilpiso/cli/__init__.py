"""The `ilpiso` command. Each subcommand is the function `command` of the module with its name."""

import sys
from collections.abc import Sequence
from importlib import import_module

from ilpiso.errors import IlpisoError, InputError

COMMANDS = (
    "solve",
    "domains",
    "export",
    "run",
    "report",
    "init",
    "explain",
    "separate",
    "verify",
    "generate",
    "convert",
    "isomorphic",
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status: 0 for an answer, 2 for bad input, 1 for a failure."""
    import typer

    arguments = sys.argv[1:] if arguments is None else list(arguments)
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback(help="Experiments on subgraph isomorphism by integer linear programming.")(lambda: None)
    # Loading only the command asked for keeps start-up short.
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        app.command(name)(import_module(f"ilpiso.cli.{name}").command)
    try:
        app(args=arguments, prog_name="ilpiso")
    except SystemExit as stop:
        return int(stop.code or 0)
    except IlpisoError as error:
        print(f"ilpiso: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
