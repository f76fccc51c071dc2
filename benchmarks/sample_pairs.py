"""Read the benchmark sample that the search scripts share: `sample.tsv`, and LAD files under `solnon/`."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from ilpiso import Graph, Instance, read_graph


def sample_pairs(folder: Path) -> Iterator[tuple[dict[str, str], Instance]]:
    """Each row of the list with its instance."""

    @cache
    def graph(name: str) -> Graph:
        return read_graph(folder / "solnon" / name, "lad")

    with (folder / "sample.tsv").open(newline="") as listing:
        for row in csv.DictReader(listing, delimiter="\t"):
            yield row, Instance(graph(row["pattern"]), graph(row["target"]))


def unprepared(instance: Instance) -> Instance:
    """A copy whose target keeps no table from an earlier search."""
    return Instance(instance.pattern, replace(instance.target), instance.induced)
