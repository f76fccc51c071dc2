"""`ilpiso check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ilpiso.cli import inputs
from ilpiso.cli.output import print_json, print_line
from ilpiso.support.errors import InputError

if TYPE_CHECKING:
    from ilpiso.strength import Counterexample

_UNFINISHED = 3


def command(
    formulation: Annotated[
        str, Argument(metavar="FORMULATION", help="file.py:function, or a built-in name.")
    ],
    kinds: Annotated[
        list[str] | None,
        Option(
            "--kind",
            metavar="K",
            help="A kind of instance that it must get right: plain (the default), induced, directed, "
            "labelled, looped, pinned, a mix such as directed+induced, or all. Repeatable.",
        ),
    ] = None,
    quick: Annotated[bool, Option("--quick", help="Try fewer pairs, and only the kinds asked for.")] = False,
    max_vertices: Annotated[
        int | None,
        Option("--max-vertices", metavar="N", help="Try every pair up to this size (5 for plain graphs)."),
    ] = None,
    samples: Annotated[
        int | None, Option("--samples", metavar="N", help="Then try this many random pairs (200).")
    ] = None,
    random_vertices: Annotated[
        int | None, Option("--random-vertices", metavar="N", help="The size of the largest random graph (7).")
    ] = None,
    out: Annotated[
        Path | None,
        Option("--out", metavar="DIR", help="Where to save counterexamples. By default check-FUNCTION."),
    ] = None,
    seed: inputs.SeedOption = 0,
    solver: Annotated[str, Option("--solver", metavar="S", help="highs or scip.")] = "highs",
    time_limit: inputs.TimeLimitOption = None,
    settings: inputs.SettingsOption = None,
    as_json: inputs.JsonOption = False,
) -> int:
    """Test that a formulation's integer points are exactly the mappings.

    Exits with 1 if it is wrong on a kind that was asked for, and with 3 if such a search was cut short.
    A counterexample is saved and drawn.

    \b
    Examples:
      ilpiso check mine.py:conflicts
      ilpiso check mine.py:conflicts --kind all --option depth=2
    """
    from ilpiso.methods.filters import label_of
    from ilpiso.strength import check
    from ilpiso.support.escaping import file_name

    flags: dict[str, Any] = {"kinds": kinds or "plain", "quick": quick, "seed": seed, "solver": solver}
    flags |= {"max_vertices": max_vertices, "samples": samples, "random_vertices": random_vertices}
    flags |= {"formulation": formulation, "time_limit": time_limit}
    found = check(**flags, **own_settings(settings, *flags))
    folder = out or Path(file_name(f"check-{label_of(formulation).rpartition(':')[2]}".replace("+", "-plus")))
    examples = {
        name: kind.counterexample
        for name, kind in found.kinds.items()
        if kind.required and kind.counterexample
    }
    try:
        if as_json:
            print_json(found.to_json() | {"folder": str(folder) if examples else None})
        else:
            print_line(str(found))
    finally:  # A closed pipe must not cost the files.
        for name, example in examples.items():
            _save(example, folder / name)
    for name in () if as_json else examples:
        print_line(f"Saved, with a picture, in {folder / name}")
    return 1 if found.failed else 0 if found else _UNFINISHED


def own_settings(settings: list[str] | None, *taken: str) -> dict[str, Any]:
    """The values of --option, none of which may have the name of an argument of the function called."""
    options = inputs.parse_settings(settings)
    for name in options.keys() & set(taken):
        raise InputError(f"--option {name}: this command uses that name itself")
    return options


def _save(example: "Counterexample", folder: Path) -> None:
    from ilpiso.formats import write_graph
    from ilpiso.report import draw_instance

    folder.mkdir(parents=True, exist_ok=True)
    write_graph(example.instance.pattern, folder / "pattern.graphml", "graphml")
    write_graph(example.instance.target, folder / "target.graphml", "graphml")
    draw_instance(example.instance, folder / "instance.png", mapping=example.mapping)
