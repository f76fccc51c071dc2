"""What the tables of a config share: tolerant keys, strict values, and errors that name the nearest key."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import product
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ilpiso.support.errors import InputError
from ilpiso.support.names import unknown_name
from ilpiso.support.own_code import own_lines

Item = TypeVar("Item")
#: A list that may be written as its one item.
Several = Annotated[
    list[Item],
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    Field(min_length=1),
]
#: A word of ours, in any case.
Keyword = Annotated[
    Item, BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
]
Text = Annotated[str, BeforeValidator(lambda text: text.strip() if isinstance(text, str) else text)]
Positive = Annotated[int, Field(ge=1)]
#: TOML reads 1e9 as a float.
Bytes = Annotated[
    Positive,
    BeforeValidator(lambda size: int(size) if isinstance(size, float) and size.is_integer() else size),
]
Seed = Annotated[int, Field(ge=0, lt=2**31)]


def spelling(key: str) -> str:
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def respelt(table: Any) -> Any:
    """A table with its keys in our spelling."""
    if not isinstance(table, dict):
        return table
    keys = list(map(spelling, table))
    if repeated := [key for key in keys if keys.count(key) > 1]:
        raise InputError(f"{repeated[0]} is given twice")
    return dict(zip(keys, table.values(), strict=True))


Settings = Annotated[dict[str, Item], BeforeValidator(respelt)]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, table: Any) -> Any:
        table = respelt(table)
        for key in table if isinstance(table, dict) else ():
            if key not in cls.model_fields:
                raise cls._unknown_key(key)
        return table

    @classmethod
    def _unknown_key(cls, key: str) -> InputError:
        return unknown_name("key", key, cls.model_fields)


def combinations(grid: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
    for values in product(*grid.values()):
        yield dict(zip(grid, values, strict=True))


def shown(value: Any) -> str:
    """A value as TOML spells it, but for the quotes."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def filled(template: str, values: Mapping[str, Any]) -> str:
    """Replace each `{name}` of `values`, and leave other braces alone."""
    return re.sub(r"\{(\w+)\}", lambda found: shown(values.get(found[1], found[0])), template)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say in which table of the config an error arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {own_lines(error) or error}") from None
