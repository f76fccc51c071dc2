"""The instances that a config's `[[instances]]` table names."""

import glob
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import combinations as pairs_of
from itertools import islice, product
from pathlib import Path
from typing import Any
from unicodedata import normalize

from ilpiso import formats, generators
from ilpiso.campaign.config import Source
from ilpiso.campaign.identity import digest
from ilpiso.campaign.paths import expanded, locate, spellings
from ilpiso.campaign.schema import combinations, filled, located, shown
from ilpiso.campaign.sources.lists import listed_pairs
from ilpiso.campaign.sources.pair import Known, Pair, natural
from ilpiso.campaign.sources.shelf import Shelf
from ilpiso.campaign.sources.solnon import solnon_pairs
from ilpiso.graphs import Graph, Instance, Status
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name

_CALIBRATION_SECONDS = 600.0


@dataclass(frozen=True)
class Case:
    """An instance, and what a store says of it."""

    name: str
    family: str
    instance: Instance
    parameters: dict[str, Any] = field(default_factory=dict)
    expected: Status | None = None
    count: int | None = None
    optima: dict[str, Known] = field(default_factory=dict)
    #: Whether it stands for its two graphs in either order.
    unordered: bool = False

    @cached_property
    def graph_data(self) -> str:
        """A digest of what a cost function may read, and the instance's fingerprint leaves out."""
        graphs = self.instance.pattern, self.instance.target
        return digest([(list(graph.names), graph.attribute_fingerprint) for graph in graphs])


def load_cases(source: Source, folder: Path, shelf: Shelf) -> list[Case]:
    """`folder` is where relative paths start."""
    if source.generator is not None:
        cases = list(islice(_generated(source, source.generator), 0, None, source.every))
    elif source.collection:
        with _flags_as_keys():
            cases = list(_collected(source, source.collection, folder))
    elif source.patterns and source.targets:
        pairs = _globbed(source.patterns, source.targets, folder)
        cases = [case for pair in pairs for case in _read(pair, source, shelf)][:: source.every]
    else:
        pairs = _listed(source, folder)
        families = chosen(source.families, [pair.family for pair in pairs])
        pairs = [
            pair for pair in pairs if pair.family in families and source.expected in (None, pair.expected)
        ]
        if source.expected and not pairs:
            raise InputError(f"no row of the list has the known answer {source.expected}")
        cases = [case for pair in pairs[:: source.every] for case in _read(pair, source, shelf)]
    return [_as_induced(case, source.induced) for case in cases]


def chosen(wanted: list[str] | None, families: Iterable[str]) -> set[str]:
    """The families that `wanted` names or matches as a shell pattern; all of them for None."""
    known, found = list(dict.fromkeys(families)), set()
    for name in wanted or ["*"]:
        if not (matches := {family for family in known if _is_named(family, name)}):
            raise unknown_name("family", name, known)
        found |= matches
    return found


def _is_named(family: str, name: str) -> bool:
    family, name = normalize("NFC", family), normalize("NFC", name)
    return family == name or fnmatchcase(family, name)


def _generated(source: Source, generator: str) -> Iterator[Case]:
    for point, seed in product(combinations(source.grid), source.seed):
        parameters = source.parameters | point
        if source.induced is not None and "induced" in generators.parameters_of(generator):
            parameters = {"induced": source.induced} | parameters
        default = " ".join([generator, *(f"{key}={shown(value)}" for key, value in point.items())])
        family = filled(source.family, parameters) if source.family else default
        for made in generators.generate(generator, parameters, seed=seed, decide=_decide):
            yield Case(made.name, family, made.instance, made.parameters, made.expected)


def _decide(instance: Instance) -> Status:
    from ilpiso import cp

    return cp.solve(instance, time_limit=_CALIBRATION_SECONDS).status


def _listed(source: Source, folder: Path) -> list[Pair]:
    if source.solnon is not None:
        return solnon_pairs(locate(source.solnon, folder))
    path = locate(source.list or "", folder)
    return listed_pairs(path, path.parent if source.root is None else locate(source.root, folder))


def _globbed(patterns: list[str], targets: list[str], folder: Path) -> list[Pair]:
    sides = product(_matching(patterns, folder).items(), _matching(targets, folder).items())
    return [
        Pair(name=f"{pattern_name} in {target_name}", family="files", pattern=pattern, target=target)
        for (pattern_name, pattern), (target_name, target) in sides
    ]


def _collected(source: Source, globs: list[str], folder: Path) -> Iterator[Case]:
    graphs: dict[str, Graph] = {}
    for name, path in _matching(globs, folder).items():
        found = list(formats.read_graphs(path, **source.keywords()))
        graphs |= {f"{name} #{n}" if len(found) > 1 else name: graph for n, graph in enumerate(found, 1)}
    if len(graphs) < 2:
        raise InputError("a collection needs at least two graphs")
    pairs = product(graphs, graphs) if source.ordered else pairs_of(graphs, 2)
    for first, second in islice(pairs, 0, None, source.every):
        with located(name := f"{first} and {second}"):
            instance = Instance(graphs[first], graphs[second], directed=source.directed)
        parameters = {"first": first, "second": second}
        yield Case(name, source.family or "collection", instance, parameters, unordered=not source.ordered)


def _matching(globs: list[str], folder: Path) -> dict[str, Path]:
    """The files that match, named by what tells them apart."""
    paths = []
    for text in globs:
        found = next(filter(None, (_files(name, folder) for name in spellings(text))), [])
        if not found:
            raise InputError(f"no file matches {text!r} in {folder.absolute()}")
        paths += sorted(found, key=natural)
    common = os.path.commonpath([path.parent for path in paths])
    return {str(path.relative_to(common)): path for path in paths}


def _files(text: str, folder: Path) -> list[Path]:
    if (exact := locate(text, folder)).is_file():  # A file's own name may hold a bracket.
        return [exact]
    # Path.glob takes no absolute pattern.
    names = glob.glob(expanded(text, folder), root_dir=folder, recursive=True)  # noqa: PTH207
    return [path for name in names if (path := folder.absolute() / name).is_file()]


def _read(pair: Pair, source: Source, shelf: Shelf) -> Iterator[Case]:
    options = source.pair_keywords()
    options |= {key: value for key in ("format", "directed") if (value := getattr(pair, key)) is not None}
    with _flags_as_keys():
        instances = shelf.instances(pair, options)
    if (pair.expected or pair.optima) and len(instances) > 1:
        raise InputError(f"{pair.name} has one known answer, but {pair.target} holds several graphs")
    for number, instance in enumerate(instances, 1):
        name = f"{pair.name} #{number}" if len(instances) > 1 else pair.name
        yield Case(name, source.family or pair.family, instance, {}, pair.expected, pair.count, pair.optima)


@contextmanager
def _flags_as_keys() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        hint = " (in a config, --an-option is an_option = ...)" * ("--" in str(error))
        raise InputError(f"{error}{hint}") from None


def _as_induced(case: Case, induced: bool | None) -> Case:
    """Change the kind of match, and keep what still follows: an induced mapping is also a non-induced one."""
    if induced is None or induced == case.instance.induced:
        return case
    expected = case.expected if case.expected == ("unsat" if induced else "sat") else None
    count = 0 if expected == "unsat" else None
    return replace(
        case,
        name=f"{case.name} induced" if induced else case.name,
        instance=case.instance.with_induced(induced),
        expected=expected,
        count=count,
    )
