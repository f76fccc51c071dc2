"""What a run came from beyond its key: ilpiso, a solver, and a researcher's modules and data files.

A stored run names its origin, and the provenance describes each. A run is stale once its origin differs
from what is here now.
"""

import hashlib
import uuid
import warnings
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypedDict

import ilpiso
from ilpiso.campaign import external
from ilpiso.campaign.identity import digest, file_digest
from ilpiso.campaign.job import Method
from ilpiso.campaign.machine import describe_machine
from ilpiso.campaign.paths import locate, public_name
from ilpiso.campaign.plan import Plan
from ilpiso.campaign.variants import Variant
from ilpiso.store.files import Record

_SOLVER_PACKAGES = {"highs": "highspy", "scip": "pyscipopt", "pulp": "pulp", "cpsat": "ortools"}
#: Stands for the digest of a file that changed while the campaign ran.
_UNSTEADY = "unsteady"


class Origin(TypedDict):
    """Each part has a digest or a version by name."""

    software: dict[str, str]
    modules: dict[str, str]
    data: dict[str, str]


class Origins:
    """The origins of the runs that one command makes."""

    def __init__(self) -> None:
        self.described: dict[str, Origin] = {}
        self._names: dict[str, str] = {}
        self._seen: set[tuple[str, str, str]] = set()

    def note(self, variant: Variant, reads: dict[str, str]) -> tuple[str, bool]:
        """The name of a run's origin, and whether `described` has changed. `reads` has digests by path.

        A method's runs share one origin, since a file that one of them read may have served the rest.
        """
        if is_new := variant.key not in self._names:
            self._names[variant.key] = uuid.uuid4().hex[:8]
            self.described[self._names[variant.key]] = _origin(variant)
        name = self._names[variant.key]
        for path, found in reads.items():
            if (name, path, found) not in self._seen:
                self._seen.add((name, path, found))
                _add_data(self.described[name]["data"], Path(path), found, variant.files.home)
                is_new = True
        return name, is_new


def stale_runs(plan: Plan, stored: dict[str, Record], origins: dict[str, Origin]) -> list[dict[str, Any]]:
    """The plan's stale runs, as a list of an `origin`, a `reason` and the `keys` that they hold for."""
    variants = {variant.key: variant for variant in plan.variants}
    reason_of = cache(lambda origin, key: _reason(origins.get(origin), variants[key]))
    groups: dict[tuple[str | None, str], list[str]] = {}
    for key, run in plan.runs.items():
        if record := stored.get(key):
            reason = reason_of(record.get("origin"), run.variant.key)
            if not reason and record.get("graph_data") != run.graph_data():
                reason = "the graphs' names or attributes have changed"
            if reason:
                groups.setdefault((record.get("origin"), reason), []).append(key)
    return [{"origin": origin, "reason": reason, "keys": keys} for (origin, reason), keys in groups.items()]


def _origin(variant: Variant) -> Origin:
    return {"software": _software(variant.method), "modules": variant.files.modules(), "data": {}}


def _reason(then: Origin | None, variant: Variant) -> str | None:
    if then is None:
        return "ilpiso has changed"  # Its first release recorded no origin.
    now: dict[str, Any] = {**_origin(variant)}
    now["data"] = {name: file_digest(locate(name, variant.files.home)) for name in then["data"]}
    pairs = [
        (then["modules"], now["modules"]),
        (then["data"], now["data"]),
        (then["software"], now["software"]),
    ]
    changed = [name for old, new in pairs for name in sorted(old | new) if old.get(name) != new.get(name)]
    if not changed:
        return None
    names = ", ".join(changed[:3]) + (f" and {len(changed) - 3} more" if len(changed) > 3 else "")
    return f"{names} {'has' if len(changed) == 1 else 'have'} changed"


def _add_data(data: dict[str, str], path: Path, found: str, home: Path) -> None:
    if not (name := public_name(path, home)):
        warnings.warn(
            f"a change to {path} will not be noticed, as a store holds no whole path; keep the file near "
            "your code or under your home folder",
            stacklevel=1,
        )
    elif data.setdefault(name, found) != found:
        data[name] = _UNSTEADY


def _software(method: Method) -> dict[str, str]:
    """Only the parts of ilpiso that the method uses count, so work on the others leaves its runs fresh."""
    parts = ["graphs", "cp", "methods"]
    if method.program or method.name in external.PRESETS:
        parts = ["campaign/external"]
    elif method.solver:
        parts += ["ilp", "formulations"]
    if method.proof_limit:
        parts += ["formulations", "strength/proofs"]
    package = _SOLVER_PACKAGES.get((method.solver or "").partition(":")[0], method.name)
    versions = {name: version for name, version in describe_machine()["versions"].items() if name == package}
    return versions | {"ilpiso": digest(*map(_package_digest, parts))}


@cache
def _package_digest(part: str) -> str:
    folder = Path(ilpiso.__file__).parent / part
    files = [*folder.rglob("*.py")]
    if part == "cp":  # An editable install keeps the compiled core elsewhere.
        files.append(Path(str(import_module("ilpiso.cp._native").__file__)))
    return digest(sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in files))
