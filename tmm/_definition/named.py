"""Dataclasses that a model file spells as a table: a name, and their fields."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._base.registry import Registry

T = TypeVar("T")


def from_table(item: str, registry: Registry[type[T]], tag: str, table: Mapping[str, Any]) -> T:
    """Makes the registered dataclass that the table's `tag` names, with the table's other keys as its fields."""
    if tag not in table:
        raise ModelError(f"{item}: {tag} is missing; use one of {checks.listing(registry.all())}", tag)
    cls: Any = registry.get(item, tag, table[tag])
    fields = [field for field in dataclasses.fields(cls) if field.init]
    checks.keys(item, table, [tag, *(field.name for field in fields)])
    for field in fields:
        needed = field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING
        if needed and field.name not in table:
            raise ModelError(f"{item}: {field.name} is missing; {table[tag]} needs it")
    made: T = cls(**{key: checks.plain(value) for key, value in table.items() if key != tag})
    return made


def to_table(registry: Registry[Any], tag: str, value: Any) -> Any:
    """Returns the table for this object, or the object itself if a file cannot name it."""
    name = vars(type(value)).get("name")
    if registry.loaded().get(name or "") is not type(value) or not dataclasses.is_dataclass(value):
        return value
    fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.init}
    return {tag: name} | {key: checks.plain(entry) for key, entry in fields.items() if entry is not None}
