"""The options that settle how one file is read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from ilpiso.graphs.adapters import LabelNames
from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name

AUTO = "auto"


class ReadingOptions(TypedDict, total=False):
    """The keywords of every reader, which `read_graph` explains."""

    directed: bool | None
    multigraph: bool | None
    third_column: str | None
    header: bool | None
    vertex_label: LabelNames
    edge_label: LabelNames
    encoding: str | None


class FileOptions(ReadingOptions, total=False):
    """The options for one file of a pair."""

    format: str | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Reading:
    """The options once they are checked. The labels are a tuple of attributes, which may be just `AUTO`."""

    format: str | None = None
    directed: bool | None = None
    multigraph: bool | None = None
    third_column: str | None = None
    header: bool | None = None
    vertex_label: tuple[str, ...] = (AUTO,)
    edge_label: tuple[str, ...] = (AUTO,)
    encoding: str | None = None

    @classmethod
    def parse(cls, options: Mapping[str, Any]) -> "Reading":
        known = FileOptions.__annotations__
        for key in options.keys() - known.keys():
            raise unknown_name("option", key, known)
        truths = {key: _truth(key, options.get(key)) for key in ("directed", "multigraph", "header")}
        if (third_column := options.get("third_column")) not in (None, "label", "weight"):
            raise InputError(f"--third-column (third_column) is `label` or `weight`, not {third_column!r}")
        if (encoding := options.get("encoding")) is not None:
            _check_encoding(encoding)
        labels = {key: _label_names(key, options.get(key, AUTO)) for key in ("vertex_label", "edge_label")}
        return cls(**{**options, **truths, **labels})


def named_attributes(wanted: tuple[str, ...], present: Collection[Any] = ()) -> list[str]:
    """The attributes that the caller named. `a,b` names two, unless it is among those `present`.

    >>> named_attributes(("element,charge", "a,b"), present=["a,b"])
    ['element', 'charge', 'a,b']
    """
    parts = ([name] if name in present else name.split(",") for name in wanted if name != AUTO)
    return [name for names in parts for name in names]


def _truth(key: str, value: Any) -> bool | None:
    """The readers ask `is False`, which 0 and NumPy's false are not."""
    if value not in (None, True, False):
        raise InputError(f"the option {key} is true or false, not {value!r}")
    return None if value is None else bool(value)


def _label_names(key: str, value: Any) -> tuple[str, ...]:
    names = () if value is None else tuple(value) if isinstance(value, list | tuple) else (value,)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"the option {key} is an attribute's name, a list of them or None, not {value!r}")
    return names


def _check_encoding(encoding: Any) -> None:
    try:
        b"\0\0\0\0".decode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; examples are cp1251, iso-8859-2 and gbk") from None
