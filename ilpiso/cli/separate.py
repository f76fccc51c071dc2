"""`ilpiso separate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ilpiso.cli import inputs
from ilpiso.cli.output import print_json, print_line
from ilpiso.graphs import Graph, Instance

if TYPE_CHECKING:
    from ilpiso.strength import Separation


def command(
    remover: Annotated[str, Argument(metavar="A", help="The filter that is to remove a pair.")],
    keeper: Annotated[str, Argument(metavar="B", help="The filter that is to keep it; none keeps all.")],
    out: Annotated[
        Path | None, Option("--out", metavar="DIR", help="Where to save a find. By default A-vs-B.")
    ] = None,
    max_vertices: Annotated[
        int,
        Option("--max-vertices", metavar="N", help="Try every pair of graphs up to this size (7 at most)."),
    ] = 5,
    samples: Annotated[int, Option("--samples", metavar="N", help="Then try this many random pairs.")] = 300,
    random_vertices: Annotated[
        int, Option("--random-vertices", metavar="N", help="The size of the largest random graph.")
    ] = 10,
    connected: Annotated[
        bool, Option("--connected/--any-graph", help="Whether to try connected graphs only.")
    ] = True,
    induced: Annotated[bool, Option("--induced", help="Search among induced instances.")] = False,
    seed: inputs.SeedOption = 0,
    solver: Annotated[str, Option("--solver", metavar="S", help="highs or scip.")] = "highs",
    time_limit: inputs.TimeLimitOption = None,
    as_json: inputs.JsonOption = False,
) -> None:
    """Find a smallest instance on which filter A removes a pair that filter B keeps.

    A find is certified, saved and drawn.

    \b
    Examples:
      ilpiso separate fc ilf
      ilpiso separate ilf lbk+ --max-vertices 6 --time-limit 600
    """
    from ilpiso.methods.filters import label_of
    from ilpiso.strength import separate
    from ilpiso.support.escaping import file_name

    space: dict[str, Any] = {
        "max_vertices": max_vertices,
        "samples": samples,
        "random_vertices": random_vertices,
    }
    space |= {"connected": connected, "induced": induced, "seed": seed}
    found = separate(remover, keeper, solver=solver, time_limit=time_limit, **space)
    record: dict[str, Any] = {"found": found.instance is not None, "searched": found.searched}
    folder = out or Path(file_name(f"{label_of(remover)}-vs-{label_of(keeper)}".replace("+", "-plus")))
    if found.instance is not None:
        record |= _described(found, found.instance) | {"folder": str(folder)}
    try:
        if as_json:
            print_json(record)
        else:
            _print_record(record, remover, keeper)
    finally:  # A closed pipe must not cost the files.
        if found.instance is not None:
            _save(found, found.instance, folder)


def _described(found: "Separation", instance: Instance) -> dict[str, Any]:
    return {
        "pair": list(map(str, found.pair or ())),
        "smallest": found.smallest,
        "certified": [certificate.filter for certificate in found.certificates],
        "pattern": _graph_record(instance.pattern),
        "target": _graph_record(instance.target),
    }


def _graph_record(graph: Graph) -> dict[str, Any]:
    return {"vertices": len(graph), "edges": [[str(a), str(b)] for a, b in graph.to_networkx().edges]}


def _print_record(record: dict[str, Any], remover: str, keeper: str) -> None:
    if not record["found"]:
        print_line(f"Found no instance on which {remover} removes a pair that {keeper} keeps.")
    else:
        size = "no smaller instance does this" if record["smallest"] else "a smaller instance may exist"
        print_line(f"{remover} removes ({', '.join(record['pair'])}) and {keeper} keeps it; {size}.")
        for role in ("pattern", "target"):
            edges = " ".join("-".join(edge) for edge in record[role]["edges"]) or "none"
            print_line(f"{role}: {record[role]['vertices']} vertices, edges {edges}")
        print_line(f"certified: {', '.join(record['certified']) or 'neither'}\nfolder: {record['folder']}")
    print_line(f"searched: {record['searched']}")


def _save(found: "Separation", instance: Instance, folder: Path) -> None:
    from ilpiso.formats import write_graph
    from ilpiso.report import draw_instance
    from ilpiso.strength.certification import write_json

    folder.mkdir(parents=True, exist_ok=True)
    write_graph(instance.pattern, folder / "pattern.lad", "lad")
    write_graph(instance.target, folder / "target.lad", "lad")
    documents = {certificate.filter: certificate.document for certificate in found.certificates}
    write_json(folder / "certificates.json", {"filters": documents})
    draw_instance(instance, folder / "instance.png", highlight=found.pair)
