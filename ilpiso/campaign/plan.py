"""Every run that a config asks for, each under a key that depends only on what is run."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from ilpiso.campaign.config import Config
from ilpiso.campaign.identity import digest
from ilpiso.campaign.job import Job, Method, pack
from ilpiso.campaign.paths import locate
from ilpiso.campaign.schema import located
from ilpiso.campaign.sources import Case, chosen, load_cases
from ilpiso.campaign.sources.shelf import Shelf
from ilpiso.campaign.text import read_text
from ilpiso.campaign.tolerant import is_symmetric
from ilpiso.campaign.variants import Variant, expand_variants
from ilpiso.store.files import plain
from ilpiso.store.proofs import UNANSWERED
from ilpiso.store.questions import TOLERANT_TASKS


class Run(NamedTuple):
    case: Case
    instance_key: str
    variant: Variant
    method: Method

    def names(self) -> dict[str, Any]:
        """The stored fields that the key does not cover, and that a later config may therefore change."""
        case, variant = self.case, self.variant
        parameters, known = case.parameters, case.optima.get(variant.measure or "")
        expected, count = case.expected, case.count
        if self.method.task in TOLERANT_TASKS:
            expected, count = "sat" if known else None, None
            parameters = parameters | (
                {"symmetric": True} if case.unordered and is_symmetric(self.method) else {}
            )
        return {
            "instance": case.name,
            "family": case.family,
            "parameters": parameters or None,
            "expected": expected,
            "expected_count": count,
            "expected_objective": known.value if known else None,
            "expected_bound": known.value if known and known.proved else None,
            "method": variant.label,
            "name": variant.name,
            "options": variant.options or None,
            "arguments": {name: variant.options[name] for name in self.method.arguments} or None,
        }

    def graph_data(self) -> str | None:
        """A digest of the graphs' names and attributes, if the method may read them."""
        return self.case.graph_data if self.method.code or "costs" in self.method.options else None

    def description(self) -> dict[str, Any]:
        """The stored fields that are known before the run."""
        method, (pattern_vertices, target_vertices) = self.method, self.case.instance.shape
        sizes = {"pattern_vertices": pattern_vertices, "target_vertices": target_vertices}
        setting = {"solver": method.solver, "seed": method.seed, "time_limit": method.time_limit}
        setting |= {"graph_data": self.graph_data(), "proof": UNANSWERED if method.proof_limit else None}
        return {"task": method.task, **self.names(), "instance_key": self.instance_key, **sizes, **setting}


@dataclass(frozen=True)
class Plan:
    config: Config
    cases: dict[str, Case]
    variants: list[Variant]
    runs: dict[str, Run]
    #: The config's [report] table, as a store keeps it.
    report: dict[str, Any]

    def with_keys(self, earlier: dict[str, str]) -> "Plan":
        """Give each method the key that it was first run under. `earlier` has keys by `Variant.meaning`."""
        variants, taken = [], {variant.key for variant in self.variants}
        for variant in self.variants:
            key = earlier.get(variant.meaning, variant.key)
            variants.append(variant if key in taken else replace(variant, key=key))
            taken.add(key)
        if taken == {variant.key for variant in self.variants}:
            return self
        return replace(self, variants=variants, runs=_runs(self.config, self.cases, variants))

    def jobs(self, keys: Iterable[str]) -> Iterator[Job]:
        case, packed = None, b""
        for key in keys:
            run = self.runs[key]
            if run.case is not case:
                case, packed = run.case, pack(run.case.instance)
            yield Job(key, run.method, packed)


def make_plan(config: Config, folder: Path) -> Plan:
    """Check everything and build the instances. `folder` is where the config's relative paths start."""
    variants = expand_variants(config, folder)
    report = _report(config, folder)
    cases = _keyed(_cases(config, folder))
    return Plan(config, cases, variants, _runs(config, cases, variants), report)


def _report(config: Config, folder: Path) -> dict[str, Any]:
    """A style's file goes in as its text, so that the store can be drawn again by itself."""
    table = config.report.model_dump(exclude_unset=True)
    if "style" in table and os.path.isfile(path := locate(table["style"], folder)):  # noqa: PTH113
        del table["style"]
        table["style_text"] = read_text(path)
    return table


def _runs(config: Config, cases: dict[str, Case], variants: list[Variant]) -> dict[str, Run]:
    columns = []
    for variant in variants:
        with located(str(variant.label)):
            families = chosen(variant.families, (case.family for case in cases.values()))
        for seed in [0] if variant.method.task == "filter" else config.seeds:
            columns.append((variant, replace(variant.method, seed=seed), families))
    # Instance by instance, so that a campaign cut short still compares its methods on equal terms.
    return {
        digest(f"{instance_key} {variant.key} {method.seed}"): Run(case, instance_key, variant, method)
        for instance_key, case in cases.items()
        for variant, method, families in columns
        if case.family in families
    }


def _cases(config: Config, folder: Path) -> Iterator[Case]:
    shelf = Shelf()
    for number, source in enumerate(config.instances, 1):
        with located(f"instances[{number}]"):
            yield from load_cases(source, folder, shelf)


def _keyed(cases: Iterable[Case]) -> dict[str, Case]:
    """Give each case its own name and key. Equal graphs under two names are two instances, as listed."""
    keyed: dict[str, Case] = {}
    listed, names = set(), set()
    copies: Counter[str] = Counter()
    for case in cases:
        content = case.instance.fingerprint
        if (
            listing := (case.name, case.family, content, case.expected, case.count, *case.optima.items())
        ) in listed:
            continue
        listed.add(listing)
        name, number = case.name, 1
        while name in names:
            number += 1
            name = f"{case.name} ({number})"
        names.add(name)
        keyed[digest(content, copies[content])] = replace(case, name=name, parameters=plain(case.parameters))
        copies[content] += 1
    return keyed
