"""Keys and keywords in any letter case. The schema says which text is one; names are left as they are."""

from collections.abc import Collection, Mapping
from typing import Any

from tmm._base.errors import ModelError
from tmm._files.schema import Schema, property_schema


def word(given: Any, known: Collection[str]) -> Any:
    """Returns the known word that differs from this one only in case, if there is exactly one, and else this one."""
    if not isinstance(given, str) or given in known:
        return given
    folded = given.strip().lower()
    matches = {choice for choice in known if choice.lower() == folded}
    return matches.pop() if len(matches) == 1 else given


def keys(item: str, table: Mapping[Any, Any], known: Collection[str]) -> dict[Any, Any]:
    """Returns the table with its own keys respelt as the known ones are."""
    spelt: dict[Any, Any] = {}
    for given in table:
        key = word(given, known)
        if spelt.setdefault(key, given) != given:
            raise ModelError(f"{item}: {spelt[key]!r} and {given!r} are the same key; keep one of them", key)
    return {key: table[given] for key, given in spelt.items()}


def respelt(item: str, value: Any, *schemas: Schema) -> Any:
    """Returns the value with every key and keyword spelt as any of these schemas has it."""
    if not schemas or not isinstance(value, str | list | Mapping):
        return value
    resolved = (property_schema() if "$ref" in schema else schema for schema in schemas)
    choices = [choice for schema in resolved for choice in schema.get("anyOf", [schema])]
    if isinstance(value, str):
        return word(value, [keyword for choice in choices for keyword in choice.get("enum", ())])
    if isinstance(value, list):
        items = [choice["items"] for choice in choices if "items" in choice]
        return [respelt(item, entry, *items) for entry in value]
    tables = [choice["properties"] for choice in choices if "properties" in choice]
    return {
        key: respelt(item, entry, *(table[key] for table in tables if key in table))
        for key, entry in keys(item, value, {key for table in tables for key in table}).items()
    }
