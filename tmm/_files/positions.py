"""Finds the line of a key in TOML or JSON that is known to be valid. Neither parser keeps positions."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator

KeyPath = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{3,5}|"(?:[^"\\]|\\.)*+"'''
    r"""|'''(?:[^']|'(?!''))*+'{3,5}|'[^']*+'|#.*|[\[\]{},=:.\n]|[^\s\[\]{},=:.#"']+"""
)


def lines(text: str, is_json: bool, wanted: Iterable[KeyPath]) -> dict[KeyPath, int]:
    """Returns for each (table, name, key), or start of one, the line that comes closest to it.

    Tables and keys match in any letter case. The key may lie at any depth in its entry.
    """
    targets = {path: _folded(path) for path in wanted}
    sought = {target[:size] for target in targets.values() for size in (1, 2, 3)}
    found: dict[KeyPath, int] = {}
    for path, line in keys(text, is_json):
        if len(path) < 2 or (str(path[0]).lower(), path[1]) in sought:
            for candidate in (path[:1], path[:2], *((*path[:2], key) for key in path[2:] if isinstance(key, str))):
                if _folded(candidate) in sought:
                    found.setdefault(_folded(candidate), line)
        else:
            found.setdefault(_folded(path[:1]), line)
    nearest = {path: [found[t[:size]] for size in (3, 2, 1) if t[:size] in found] for path, t in targets.items()}
    return {path: numbers[0] for path, numbers in nearest.items() if numbers}


def keys(text: str, is_json: bool) -> Iterator[tuple[KeyPath, int]]:
    """Finds the path and line of every key and of every list entry, in order."""
    line, table = 1, list[str | int]()
    counts: dict[KeyPath, int] = {}  # of the entries so far in each [[list]]
    open_values: list[tuple[KeyPath, int | None]] = []  # with the index in a list, or None in a table
    key: list[str] = []
    path: KeyPath = ()
    state, brackets = "value" if is_json else "key", 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            if not open_values and not is_json:
                if brackets:
                    table = _header(key, brackets == 2, counts)
                    yield tuple(table), line
                state, key, brackets = "key", [], 0
        elif token[0] == "#":
            pass
        elif token in "]}" and open_values:
            open_values.pop()
            state = "done"
        elif state == "key":
            if token in "=:":
                path = (*(open_values[-1][0] if open_values else table), *key)
                state, key = "value", []
                yield path, line
            elif token == "[":
                brackets += 1
            elif token not in ".]":
                key.append(_unquoted(token, is_json))
        elif token == ",":
            outer, index = open_values[-1]
            open_values[-1] = outer, None if index is None else index + 1
            state = "key" if index is None else "value"
        elif state == "value":
            if open_values and (index := open_values[-1][1]) is not None:
                path = (*open_values[-1][0], index)
                yield path, line
            if token in "[{":
                open_values.append((path, 0 if token == "[" else None))
            state = {"[": "value", "{": "key"}.get(token, "done")
        line += token.count("\n")
    if brackets:
        yield tuple(_header(key, brackets == 2, counts)), line


def _header(key: list[str], is_list: bool, counts: dict[KeyPath, int]) -> list[str | int]:
    path: list[str | int] = []
    for depth, part in enumerate(key, 1):
        path.append(part)
        if is_list and depth == len(key):
            counts[tuple(path)] = counts.get(tuple(path), 0) + 1
        if tuple(path) in counts:
            path.append(counts[tuple(path)] - 1)
    return path


def _unquoted(token: str, is_json: bool) -> str:
    if token[0] == '"' and "\\" in token:
        return str(json.loads(token) if is_json else tomllib.loads(f"key = {token}")["key"])
    return token[1:-1] if token[0] in "\"'" else token


def _folded(path: KeyPath) -> KeyPath:
    return tuple(part if depth == 1 else str(part).lower() for depth, part in enumerate(path))
