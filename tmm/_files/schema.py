"""The JSON Schema of a model file. Its keys and keywords are the reader's own lists, so the two cannot differ."""

import dataclasses
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from tmm._base import limits
from tmm._base.kinds import DISPLACEMENTS, KINDS, LOADS
from tmm._base.version import FORMAT
from tmm._definition import (
    definition,
    dimensions,
    imperfection,
    member_options,
    places,
    routes,
    section,
    support,
    traffic,
)
from tmm._definition.axis import AXES
from tmm._definition.element import DECLARED_PROPERTIES, ELEMENTS, declared_states
from tmm._definition.laws import LAWS
from tmm._definition.loads import distributed, on_member, registry
from tmm._definition.vehicles import VEHICLES

Schema = dict[str, Any]

HEADER = ("$schema", "format", "kind", "title", "units")
# In the order in which they are read: each may name those before it.
TABLES = (
    "sections", "nodes", "members", "supports", "masses", "loads", "combinations", "probes", "paths", "traffic",
    "imperfections",
)  # fmt: skip
LISTS = ("loads", "imperfections")
FILE_KEYS = ("file", "sheet", "decimal", "columns")
DECIMALS = (".", ",")

NUMBER: Schema = {"type": "number"}
# A number, or text with a number and its unit. The pattern holds for text alone.
AMOUNT: Schema = {"type": ["number", "string"], "pattern": r"^\s*[-+−]?\.?[0-9].*[^0-9.\s]"}
TEXT: Schema = {"type": "string"}
NAME: Schema = {"type": ["string", "integer"]}


def model_schema() -> Schema:
    """With the elements and axes that are defined or installed at this moment."""
    entries = entry_schemas()
    file = _file()
    values = {
        "$schema": TEXT,
        "format": {"const": FORMAT},
        "kind": _words(KINDS),
        "title": TEXT,
        "units": _table(definition.UNIT_KEYS, TEXT),
    }
    for table, entry in entries.items():
        values[table] = _list(entry) if table in LISTS else {"type": "object", "additionalProperties": entry}
    for table in ("sections", "nodes", "members"):
        keys = {key: _either(value, entries[table]) for key, value in file["properties"].items()}
        values[table] = _either(TEXT, values[table] | {"properties": keys})
    values["loads"] = _either(TEXT, file, _list(_either(entries["loads"], TEXT, file)))
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"tmm model file, format {FORMAT}",
        **_table(HEADER + TABLES, None, values, ["kind"]),
        "definitions": {"property": property_schema()},
    }


def entry_schemas() -> dict[str, Schema]:
    """For one entry of each table."""
    states = declared_states(installed=True)
    displacements = (*DISPLACEMENTS, *(state.displacement for state in states))
    forces = [*dict.fromkeys(f for kind in KINDS.values() for f in kind.forces), *(state.force for state in states)]
    names, point, pair = _either(NAME, _list(NAME)), _list(AMOUNT, 2, 3), _either(AMOUNT, _list(AMOUNT, 2, 2))
    release = _either(_words(forces), _list(_words(forces)), _table(forces, AMOUNT))
    member = {
        "nodes": _list(NAME, 2, 2),
        "section": NAME,
        "axis": _either(*_tagged("type", AXES.all(), dimensions.AXIS)),
        "element": _words(ELEMENTS.all()),
        **{f"release_{end}": release for end in member_options.ENDS},
        **{f"offset_{end}": point for end in member_options.ENDS},
        "roll": pair,
        "foundation": AMOUNT,
        "mass": AMOUNT,
    }
    held = {
        "fix": _either(_words((*support.PRESETS, *displacements)), _list(_words(displacements))),
        "springs": _either(_table(displacements, AMOUNT), _list(_list(AMOUNT))),
        "angle": AMOUNT,
        "along": NAME,
    }
    load = {
        **dict.fromkeys((*LOADS, *(state.load for state in states), *displacements), AMOUNT),
        **dict.fromkeys((*registry.DISTRIBUTED_KEYS, *places.KEYS), pair),
        "case": NAME,
        "node": NAME,
        "member": names,
        "gravity": point,
        "axes": _words(on_member.AXES),
        "per": _words(distributed.PER),
    }
    vehicle = TEXT | {"examples": list(VEHICLES)}  # spelt with or without hyphens
    moving = {"path": NAME, "axles": _list(AMOUNT, 1, limits.AXLES), "spacings": _list(AMOUNT), "vehicle": vehicle}
    initial = {"case": NAME, "shape_of": NAME, "member": names, "mode": {"type": "integer"}, "sway": pair, "bow": pair}
    special = {"shape": _words(section.SHAPES.all()), "inextensible": {"type": "boolean"}}
    path = {"members": names, "transfer": _words(routes.TRANSFERS)}
    return {
        "sections": _table((*section.KEYS, *sorted(DECLARED_PROPERTIES)), {"$ref": "#/definitions/property"}, special),
        "nodes": point,
        "members": _table(("nodes", "section", *member_options.KEYS), None, member, ["nodes", "section"]),
        "supports": _either(_words(support.PRESETS), _table(support.KEYS, None, held)),
        "masses": _either(AMOUNT, _table(DISPLACEMENTS, AMOUNT)),
        "loads": _table((*registry.OPTIONS, *load), None, load),
        "combinations": {"type": "object", "additionalProperties": NUMBER},
        "probes": _table(routes.PROBE_KEYS, AMOUNT, {"member": NAME, "side": _words(places.SIDES)}, ["member"]),
        "paths": _either(names, _table(routes.PATH_KEYS, None, path, ["members"])),
        "traffic": _table(traffic.KEYS, AMOUNT, moving, ["path"]),
        "imperfections": _table(imperfection.KEYS, AMOUNT, initial),
    }


def property_schema() -> Schema:
    steps = _table(("at", "values"), _list(AMOUNT), {"at": _list(NUMBER)}, required=["at", "values"])
    return _either(AMOUNT, _list(AMOUNT, 1), steps, *_tagged("law", LAWS.all(), dimensions.VARYING))


def _file() -> Schema:
    inner = {"type": "object", "additionalProperties": NAME}  # TOML makes one of axis.rise
    columns = {"type": "object", "additionalProperties": _either(NAME, inner)}
    return _table(FILE_KEYS, TEXT, {"sheet": NAME, "decimal": _words(DECIMALS), "columns": columns}, ["file"])


def _tagged(tag: str, classes: Mapping[str, Any], measured: Collection[str]) -> list[Schema]:
    """The tables that spell these dataclasses, whose `measured` fields may carry units."""
    found = []
    for name, cls in sorted(classes.items()):
        fields = [field for field in dataclasses.fields(cls) if field.init] if dataclasses.is_dataclass(cls) else []
        needed = [f.name for f in fields if f.default is dataclasses.MISSING and f.default_factory is f.default]
        values = {tag: _words([name])} | {
            field.name: _of_annotation(str(field.type), AMOUNT if field.name in measured else NUMBER)
            for field in fields
        }
        found.append(_table(values, None, values, [tag, *needed]))
    return found


def _of_annotation(annotation: str, number: Schema) -> Schema:
    bare = annotation.removesuffix(" | None").replace("collections.abc.", "")
    return {
        "<class 'float'>": number,
        "float": number,
        "<class 'int'>": {"type": "integer"},
        "int": {"type": "integer"},
        "Sequence[float]": _list(number),
        "Sequence[Sequence[float]]": _either(_list(_list(number, 2, 3)), TEXT, _file()),
    }.get(bare, {})


def _table(
    keys: Iterable[str], usual: Schema | None, others: Mapping[str, Schema] | None = None, required: Iterable[str] = ()
) -> Schema:
    """Without a `usual` value, a key that the reader gains fails here until it is described."""
    others = others or {}
    properties = {key: others[key] if key in others or usual is None else usual for key in keys}
    table = {"type": "object", "properties": properties, "additionalProperties": False}
    return table | {"required": list(required)} if required else table


def _list(entry: Schema, least: int | None = None, most: int | None = None) -> Schema:
    bounds = {"minItems": least, "maxItems": most}
    return {"type": "array", "items": entry} | {key: bound for key, bound in bounds.items() if bound}


def _either(*choices: Schema) -> Schema:
    return {"anyOf": [part for choice in choices for part in choice.get("anyOf", [choice])]}


def _words(words: Iterable[str]) -> Schema:
    return {"enum": sorted(words)}
