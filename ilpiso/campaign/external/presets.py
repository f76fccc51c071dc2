"""The Glasgow Subgraph Solver and PathLAD+, each kept to the cases that it answers correctly."""

import resource
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Literal

import numpy as np

from ilpiso.campaign.external import UnsupportedError, handover
from ilpiso.campaign.external.process import ProgramRun
from ilpiso.campaign.external.program import Output, Program
from ilpiso.campaign.job import MIB, Method
from ilpiso.graphs import Instance

_GLASGOW_OUTPUT = Output(
    sat=r"^status = true",
    unsat=r"^status = false",
    timeout=r"^status = aborted",
    count=r"^solution_count = (\d+)",
    milliseconds=r"^runtime = (\d+)",
    nodes=r"^nodes = (\d+)",
    mapping=r"\((\d+) -> (\d+)\)",
)
_PATHLAD_OUTPUT = Output(
    sat=r"^Run completed: [1-9]",
    unsat=r"^Run completed: 0 ",
    timeout=r"^CPU time exceeded",
    count=r": (\d+) solutions",
    seconds=r"([\d.]+) seconds$",
    nodes=r"; (\d+) nodes",
    mapping=r"(\d+)=(\d+)",
)


def glasgow(method: Method, instance: Instance, scratch: Path) -> ProgramRun:
    features = handover.features(instance)
    if instance.induced and "directed" in features:
        raise UnsupportedError("Glasgow can be wrong on induced matching of directed graphs")
    if "edge-labels" in features and handover.has_loops(instance.pattern):
        raise UnsupportedError("Glasgow ignores the label of a loop")
    format: Literal["lad", "csv"] = "lad" if features <= {"loops"} else "csv"
    command = [
        str(method.binary),
        "--format",
        format,
        "--timeout",
        "{whole_seconds}",
        "{pattern}",
        "{target}",
    ]
    if "directed" in features or (instance.induced and "loops" in features):
        command.append("--no-clique-detection")  # Its clique search sees neither directions nor loops.
    if method.options.get("threads", 1) != 1:
        command += ["--threads", "{threads}", "--restarts", "timed"]
    program = Program(
        command=command,
        format=format,
        count=["--count-solutions"],
        induced=["--induced"],
        supports=["loops"] if format == "lad" else ["directed", "loops", "vertex-labels", "edge-labels"],
        output=_GLASGOW_OUTPUT,
    )
    return ProgramRun(program, method, instance, scratch)


class PathLadRun(ProgramRun):
    """PathLAD+ drops the pattern's vertices that have no neighbour, and numbers the others anew."""

    def __init__(self, method: Method, instance: Instance, scratch: Path) -> None:
        pattern = instance.pattern
        links = pattern.tails != pattern.heads
        self.linked = np.union1d(pattern.tails[links], pattern.heads[links])
        if len(self.linked) < len(pattern):
            has_lone_loop = not np.isin(pattern.tails, self.linked).all()
            if instance.induced or method.task == "count" or has_lone_loop or not links.any():
                raise UnsupportedError("PathLAD+ ignores the pattern's isolated vertices")
        order, arcs = len(instance.target), len(instance.target.heads)
        if method.task == "count" and 150 <= order <= 200 and arcs >= 0.58 * order * (order - 1):
            raise UnsupportedError("PathLAD+ counts some mappings twice in dense targets of this size")
        if any(np.diff(graph.offsets).max() == len(graph) for graph in (pattern, instance.target)):
            raise UnsupportedError("PathLAD+ cannot read a vertex that has a loop and every other neighbour")
        program = Program(
            command=[str(method.binary), "-p", "{pattern}", "-t", "{target}", "-s", "{whole_seconds}"],
            solve=["-f", "-v"],
            count=["-n", str(2**31 - 1)],
            induced=["-i"],
            supports=["loops"],
            output=_PATHLAD_OUTPUT,
        )
        with suppress(ValueError):  # It keeps large arrays on the stack.
            resource.setrlimit(
                resource.RLIMIT_STACK, (256 * MIB, resource.getrlimit(resource.RLIMIT_STACK)[1])
            )
        super().__init__(program, method, instance, scratch)

    def images(self, pairs: dict[int, int]) -> list[int]:
        found = {int(vertex): pairs.get(place, -1) for place, vertex in enumerate(self.linked)}
        spare = iter(sorted(set(range(len(self.instance.target))) - set(found.values())))
        return [found[u] if u in found else next(spare, -1) for u in range(len(self.instance.pattern))]


RUNS: dict[str, Callable[[Method, Instance, Path], ProgramRun]] = {"glasgow": glasgow, "pathlad+": PathLadRun}
