"""Checks that the builders share. `item` is the builder's name, so that a refusal speaks of the user's own call."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._model import Model

T = TypeVar("T")
Table = Mapping[str, Any]
Units = Mapping[str, str] | None

MOST_PARTS = 100_000  # of those that are added one by one


def lengths(item: str, key: str, given: Any) -> list[float]:
    """Returns one length or several as a list, and refuses any that is not above zero."""
    values = list(given) if checks.is_list(given) else [given]
    if not 1 <= len(values) <= MOST_PARTS:
        raise checks.refusal(item, key, given, f"give from 1 to {MOST_PARTS:,} lengths")
    return [checks.positive(item, key, value) for value in values]


def each(item: str, key: str, given: Any, count: int, what: str, check: Callable[[str, str, Any], T]) -> list[T]:
    """Returns a checked value for each of `count` things, from one value for all or a list with one for each."""
    if not checks.is_list(given):
        return [check(item, key, given)] * count
    if len(given) != count:
        raise ModelError(f"{item}: {key} has {len(given)} values for {count} {what}; give one value, or {count}", key)
    return [check(item, key, value) for value in given]


def one_of(*choices: str) -> Callable[[str, str, Any], str]:
    return lambda item, key, value: checks.choice(item, key, value, choices)


def properties(item: str, key: str, given: Any) -> Table:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise checks.refusal(item, key, given, "give a section's properties, such as dict(E=30e6, A=1.0, I=0.05)")
    return given


def add_section(model: Model, item: str, key: str, given: Any, name: str | None = None) -> str:
    model.section(name or key, **properties(item, key, given))
    return name or key


def add_sections(model: Model, item: str, key: str, given: Any, count: int, what: str, name: str) -> list[str]:
    """Adds one shared section called `name`, or from a list name1, name2 and so on. Returns each thing's section."""
    tables = each(item, key, given, count, what, properties)
    if not checks.is_list(given):
        return [add_section(model, item, key, given, name)] * count
    return [add_section(model, item, key, table, f"{name}{i}") for i, table in enumerate(tables, 1)]


def load_entries(
    item: str, loads: Sequence[Table], options: Mapping[str, Collection[str]]
) -> Iterator[tuple[str, str, float, Any, Table]]:
    """Reads each load as its label, type, value, case and table. `options` has the further keys of each type."""
    if not checks.is_list(loads):
        raise checks.refusal(item, "loads", loads, f"give a list of tables, such as [dict({next(iter(options))}=10)]")
    for number, entry in enumerate(loads, 1):
        label = f"{item}, load {number}"
        checks.table(label, "it", entry)
        checks.keys(label, entry, ["case", *options, *sorted({key for keys in options.values() for key in keys})])
        types = [key for key in entry if key in options]
        if len(types) != 1:
            raise checks.refusal(label, "it", entry, f"give exactly one of {checks.listing(options)}")
        key = types[0]
        checks.keys(label, entry, ("case", key, *options[key]))
        yield label, key, checks.number(label, key, entry[key]), entry.get("case", key), entry


def place(item: str, key: str, given: Any, length: float) -> float:
    if given is None:
        raise ModelError(f"{item}: {key} is missing; give it, from 0 to {length:g}", key)
    value = checks.number(item, key, given)
    if not 0 <= value <= length * (1 + 1e-12):
        raise checks.refusal(item, key, given, f"give {key} from 0 to {length:g}")
    return min(value, length)


def stretch(item: str, given: Any, length: float) -> tuple[float, float]:
    """Returns the two ends of a load's stretch, which is the whole length if none is given."""
    if given is None:
        return 0.0, length
    low, high = sorted(place(item, "x", value, length) for value in checks.vector(item, "x", given, 2))
    if high - low <= 1e-9 * length:
        raise checks.refusal(item, "x", given, "a distributed load needs two different places, as x = [from, to]")
    return low, high
