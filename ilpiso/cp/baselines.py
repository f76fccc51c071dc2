"""The labelling paper's baselines as filters: what each of these methods removes before it branches."""

from ilpiso.cp import _native
from ilpiso.cp.bridge import native_instance, native_seconds
from ilpiso.cp.configuration import METHODS, Configuration
from ilpiso.graphs import Domains, Instance

BASELINES = tuple(method for method in METHODS if method.startswith("c2"))


def baseline_domains(instance: Instance, name: str, *, time_limit: float | None = None) -> Domains:
    """The domains at the root of the method `name`, which is one of `BASELINES`."""
    options = Configuration(method=name, task="solve").native(instance)
    return instance.name_domains(
        _native.root_domains(native_instance(instance), options, native_seconds(time_limit))
    )
