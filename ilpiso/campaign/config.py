"""The TOML file that describes a campaign."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from ilpiso.campaign.program import Program
from ilpiso.campaign.schema import Bytes, Keyword, Positive, Seed, Settings, Several, Table, Text
from ilpiso.campaign.text import read_text
from ilpiso.methods.proofs.request import DEFAULT_LIMIT
from ilpiso.store.questions import EDIT_COSTS
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name

Names = Several[Text]
Grid = Settings[Several[Any]]
Lines = list[str]
Seconds = Annotated[float, Field(gt=0, le=1e8)]


class Limits(Table):
    time: Seconds = 60.0
    memory: Annotated[int, Field(ge=100)] = 4096


class Reading(Table):
    """The options of `read_graph`."""

    format: Keyword[str] | None = None
    directed: bool | None = None
    multigraph: bool | None = None
    third_column: Keyword[Literal["label", "weight"]] | None = None
    header: bool | None = None
    vertex_label: Names | None = None
    edge_label: Names | None = None
    encoding: Text | None = None

    def keywords(self) -> dict[str, Any]:
        given = self.model_dump(include=set(Reading.model_fields), exclude_none=True)
        for key in given.keys() & {"vertex_label", "edge_label"}:
            if len(given[key]) == 1:
                given[key] = None if given[key] == ["none"] else given[key][0]
        return given


_PAIR_KEYS = {*Reading.model_fields, "target_format", "pattern_options", "target_options"}
#: The key that names each kind of source, and the keys that only some kinds take.
_SOURCES = {
    "generator": {"parameters", "grid", "seed"},
    "patterns": {"targets", *_PAIR_KEYS},
    "list": {"root", "families", "expected", *_PAIR_KEYS},
    "collection": {"ordered", *Reading.model_fields},
    "solnon": {"families"},
}


class Source(Reading):
    generator: Keyword[str] | None = None
    parameters: Settings[Any] = Field(default_factory=dict)
    grid: Grid = Field(default_factory=dict)
    seed: Several[Seed] = Field(default=[0])
    patterns: Names | None = None
    targets: Names | None = None
    list: Text | None = None
    root: Text | None = None
    solnon: Text | None = None
    collection: Names | None = None
    ordered: bool = False
    target_format: Keyword[str] | None = None
    pattern_options: Reading | None = None
    target_options: Reading | None = None
    induced: bool | None = None
    family: Text | None = None
    families: Names | None = None
    expected: Keyword[Literal["sat", "unsat"]] | None = None
    every: Positive = 1

    def pair_keywords(self) -> dict[str, Any]:
        """The options of `read_instances`."""
        sides = {"pattern_options": self.pattern_options, "target_options": self.target_options}
        own = {key: side.keywords() for key, side in sides.items() if side}
        return self.keywords() | own | self.model_dump(include={"target_format"}, exclude_none=True)

    @classmethod
    def _unknown_key(cls, key: str) -> InputError:
        from ilpiso import generators

        parameters = {
            name for generator in generators.GENERATORS for name in generators.parameters_of(generator)
        }
        if key in parameters:
            return InputError(f"unknown key {key!r}. A generator takes it as parameters = {{ {key} = ... }}")
        return super()._unknown_key(key)

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        kinds = [kind for kind in _SOURCES if getattr(self, kind) is not None]
        if len(kinds) != 1 or (self.patterns is None) != (self.targets is None):
            raise InputError(
                "give exactly one of: generator, patterns with targets, list, collection, solnon"
            )
        for key in sorted(self.model_fields_set & set().union(*_SOURCES.values()) - _SOURCES[kinds[0]]):
            raise InputError(f"{key} does not go with {kinds[0]}")
        return self


class FilterEntry(Table):
    name: Names
    solver: Names = Field(default=["highs"])
    # These keep their keys as written, for a researcher's function whose keywords have capitals.
    options: dict[str, Any] = Field(default_factory=dict)
    grid: dict[str, Several[Any]] = Field(default_factory=dict)
    check: bool = True
    label: Text | None = None
    families: Names | None = None


class MethodEntry(FilterEntry):
    task: Keyword[Literal["solve", "count", "list", "distance", "common"]] = "solve"
    binary: Text | None = None
    program: Program | None = None
    proof: bool = False
    proof_limit: Bytes = DEFAULT_LIMIT

    @model_validator(mode="after")
    def _can_be_proved(self) -> Self:
        if "proof_limit" in self.model_fields_set and "proof" not in self.model_fields_set:
            raise InputError("proof_limit goes with proof = true")
        if self.proof and self.task not in ("solve", "distance"):
            raise InputError(f"proof = true goes with the tasks solve and distance, and not with {self.task}")
        return self


class Slurm(Table):
    """`jobs` jobs of `cores` runs at a time. The scheduler listens on `host`, or else on `interface`."""

    jobs: Positive
    cores: Positive = 1
    walltime: Annotated[str, Field(pattern=r"^(\d+-)?\d+(:\d+){0,2}$")] = "01:00:00"
    queue: Annotated[str, Field(pattern=r"^[\w.,+-]+$")] | None = None
    account: Annotated[str, Field(pattern=r"^[\w.@+-]+$")] | None = None
    interface: Annotated[str, Field(pattern=r"^[\w.:-]+$")] | None = None
    host: Annotated[str, Field(pattern=r"^\w[\w.-]*$")] | None = None
    python: Text | None = None
    directives: Lines = Field(default_factory=list)
    prologue: Lines = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_an_address(self) -> Self:
        # Without one, Dask finds its address by opening a socket toward a public DNS server.
        if not (self.interface or self.host) or self.host in ("0", "0.0.0.0"):
            raise InputError(
                "give the interface (such as ib0) or the host by which compute nodes reach this one"
            )
        return self


class Report(Table):
    """How the report is composed. None of it bears on what is run."""

    methods: Names | None = None
    families: Names | None = None
    names: dict[str, str] = Field(default_factory=dict)
    baseline: Text | None = None
    width: float | str | None = None
    style: Text | None = None
    sweep: Text | None = None
    time_limit: Seconds | None = None
    floor: Seconds | None = None
    shift: Seconds | None = None


class Config(Table):
    title: Text | None = None
    seeds: Several[Seed] = Field(default=[0])
    limits: Limits = Limits()
    edit_costs: Settings[Any] = Field(default_factory=dict)
    instances: Several[Source]
    methods: Several[MethodEntry] = Field(default_factory=list)
    filters: Several[FilterEntry] = Field(default_factory=list)
    slurm: Slurm | None = None
    report: Report = Report()

    @classmethod
    def _unknown_key(cls, key: str) -> InputError:
        if key.removesuffix("_limit") in Limits.model_fields:
            return InputError(
                f"unknown key {key!r}. Did you mean {key.removesuffix('_limit')!r} under [limits]?"
            )
        return super()._unknown_key(key)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self.methods and not self.filters:
            raise InputError("there is nothing to run: add [[methods]] or [[filters]]")
        for key in self.edit_costs.keys() - set(EDIT_COSTS):
            raise unknown_name("key of edit_costs", key, EDIT_COSTS)
        return self


def read_config(path: Path) -> Config:
    text = read_text(path)
    try:
        return parse_config(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_advice(text, str(error))}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_config(tables: dict[str, Any]) -> Config:
    try:
        return Config.model_validate(tables)
    except ValidationError as error:
        raise InputError("\n".join(map(_complaint, error.errors()))) from None


def _complaint(error: Any) -> str:
    """Such as `methods[2].task: ...`, where the first table of a list is number 1."""
    place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"])
    if error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    elif error["type"] == "missing":
        cause = "missing"
    elif error["type"] == "model_type":
        cause = f"should be a table, not {error['input']!r}"
    else:
        cause = f"{error['msg'].removeprefix('Input ')}, not {error['input']!r}"
    return f"{place[1:]}: {cause}" if place else cause


def _advice(text: str, complaint: str) -> str:
    found = re.search(r"line (\d+)", complaint)
    line = text.split("\n")[int(found[1]) - 1] if found else ""
    if re.search("[“”‘’]", line):
        return '. Use straight quotes, "like these"'
    if "\xa0" in line:
        return ". Replace the no-break space with a plain one"
    if "\\" in line:
        return ". Write paths with /, or between single quotes"
    if line.strip() and not re.search(r"[=\[\]{}]", line):
        return ". A title or a remark needs a # before it"
    return ""
