"""Helps the methods that take the keys of a table as keywords.

Such a method takes `**keys` when it runs. That is quick, lets in the keys that users' elements add, and leaves a
misspelt key to the reader, which suggests the right one. Its overloads name each key for editors and type checkers.
"""

import inspect
from collections.abc import Mapping
from typing import Any, get_overloads

from tmm._base import checks
from tmm._base.errors import ModelError


def show_keywords(cls: type) -> None:
    """Adds the keywords of each method's overloads to the signature that `help` and `inspect` show for it."""
    for _, method in inspect.getmembers(cls, inspect.isfunction):
        if overloads := get_overloads(method):
            signature = inspect.signature(method)
            *named, rest = (each.replace(annotation=each.empty) for each in signature.parameters.values())
            names = dict.fromkeys(name for form in overloads for name in _keyword_only(form))
            added = [
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
                for name in names
                if name not in signature.parameters
            ]
            vars(method)["__signature__"] = signature.replace(parameters=[*named, *added, rest])


def _keyword_only(function: Any) -> tuple[str, ...]:
    """Returns the names of a function's keyword-only parameters, many times faster than `inspect.signature` does."""
    code = function.__code__
    return tuple(code.co_varnames[code.co_argcount : code.co_argcount + code.co_kwonlyargcount])


def without_none(keywords: dict[str, Any]) -> dict[str, Any]:
    """Returns the keywords that have a value. One that is None counts as left out."""
    return {key: value for key, value in keywords.items() if value is not None}


def merged(item: str, given: Any, keywords: dict[str, Any]) -> Any:
    """Returns an entry that was given as one value, as keywords, or as a table and keywords."""
    if not keywords:
        return {} if given is None else given
    if given is not None and not (isinstance(given, Mapping) and keywords.keys().isdisjoint(given)):
        raise ModelError(f"{item}: {checks.shown(given)} and the keywords {checks.listing(keywords)} clash; give one")
    return {**(given or {}), **keywords}
