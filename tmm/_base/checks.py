"""Checks of single input values. Each names the item, the key and the value when it refuses."""

import difflib
import numbers
import os
import reprlib
from collections.abc import Collection, Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from tmm._base.errors import ModelError
from tmm._base.limits import MAGNITUDE, NESTING


class _Brief(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        return "a huge whole number" if x.bit_length() > 256 else super().repr_int(x, level)


_PLAIN = frozenset((float, str, int))
_brief = _Brief()
_brief.maxstring = _brief.maxother = 80


def shown(value: object) -> str:
    """Returns a value as a message quotes it, cut short if it is long."""
    if type(value) is str and len(value) < 60:
        return repr(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    return _brief.repr(value)


def refusal(item: str, key: str, value: object, remedy: str) -> ModelError:
    """Returns the error for a bad value, which names the item, the key, the value and the remedy."""
    return ModelError(f"{item}: {key} is {shown(value)}; {remedy}", key)


def listing(names: Iterable[object], most: int = 12) -> str:
    """Returns the first names, joined by commas, for a message."""
    first = [str(name) for name in islice(names, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")


def suggestion(word: object, known: Iterable[str]) -> str:
    """Returns the remedy for a word that is not known: the nearest known one, or all the choices."""
    choices = list(islice(known, 5000))
    folded = {choice.casefold(): choice for choice in choices}
    near = difflib.get_close_matches((word if isinstance(word, str) else shown(word))[:200].casefold(), folded, n=1)
    if near:
        return f"did you mean {folded[near[0]]!r}?"
    return f"use one of {listing(choices, 30)}" if choices else "none is defined yet, so add it first"


def unknown(item: str, what: str, word: object, known: Iterable[str], key: str | None = None) -> ModelError:
    """Returns the error for a word that is not known, with a suggestion."""
    error = ModelError(f"{item}: unknown {what} {shown(word)}; {suggestion(word, known)}", key)
    error._unknown = word
    return error


def keys(item: str, given: Iterable[object], known: Collection[str]) -> None:
    """Refuses the first of the given keys that is not known."""
    for key in given:
        if key not in known:
            raise unknown(item, "key", key, known, str(key))


def choice(item: str, key: str, value: object, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise refusal(item, key, value, suggestion(value, known))
    return value


def name(what: str, value: object) -> str:
    """Returns a name as text. A whole number stands for its digits, and anything else is refused."""
    if isinstance(value, str) and value:
        return str(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value).bit_length() < 256:
        return str(int(value))
    raise ModelError(f"{what}: the name is {shown(value)}; give some text or a whole number")


def is_number(value: object) -> bool:
    return type(value) is float or (isinstance(value, numbers.Real) and not isinstance(value, bool))


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def number(item: str, key: str, value: Any) -> float:
    if type(value) is float and -MAGNITUDE <= value <= MAGNITUDE:
        return value
    if type(value) is not int and not is_number(value):
        raise refusal(item, key, value, "give a number" + ", without quotes or a unit" * isinstance(value, str))
    if not -MAGNITUDE <= (float(value) if isinstance(value, np.floating) else value) <= MAGNITUDE:
        raise refusal(item, key, value, f"give a finite number, within ±{MAGNITUDE:g}")
    return float(value)


def positive(item: str, key: str, value: Any) -> float:
    checked = number(item, key, value)
    if checked < 1 / MAGNITUDE:
        raise refusal(item, key, value, "give a number above zero" if checked <= 0 else "that is too small to use")
    return checked


def not_negative(item: str, key: str, value: Any) -> float:
    checked = number(item, key, value)
    if checked < 0:
        raise refusal(item, key, value, "give zero or more")
    if 0 < checked < 1 / MAGNITUDE:
        raise refusal(item, key, value, "that is too small to use; give 0")
    return checked


def count(item: str, key: str, value: Any, most: int, least: int = 1) -> int:
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or not least <= int(value) <= most:
        raise refusal(item, key, value, f"give a whole number from {least} to {most:,}")
    return int(value)


def flag(item: str, key: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(item, key, value, "give true or false")
    return bool(value)


def vector(item: str, key: str, value: Any, size: int | None = None) -> list[float]:
    if not is_list(value) or (size is not None and len(value) != size):
        raise refusal(item, key, value, f"give a list of {size} numbers" if size else "give a list of numbers")
    return [number(item, key, entry) for entry in value]


def table(item: str, key: str, value: object) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise refusal(item, key, value, "give a table of keys and values")
    return value


def path(value: object) -> Path:
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(text, str) or not text or "\0" in text:
        raise ModelError(f"the path is {shown(value)}; give the name of a file")
    return Path(text)


def plain(value: Any, depth: int = 0) -> Any:
    """Returns a copy made of lists, dicts and Python numbers, so that later edits of the original change nothing."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if depth > NESTING:
        raise ModelError(f"lists or tables are nested more than {NESTING} deep; no value needs more than three levels")
    if isinstance(value, Mapping):
        return {key: plain(entry, depth + 1) for key, entry in value.items()}
    if is_list(value):
        return [entry if type(entry) in _PLAIN else plain(entry, depth + 1) for entry in value]
    return float(value) if is_number(value) else value
