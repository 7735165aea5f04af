"""Growing tables that hold a million entries without a million Python objects."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from typing import Any
from unicodedata import normalize

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError


class Names:
    """Names by number and numbers by name. The run "rib.0", "rib.1", ... is kept as one entry."""

    def __init__(self, what: str) -> None:
        self.what = what
        self.count = 0
        self.singles: dict[str, int] = {}
        self.runs: dict[str, tuple[int, range]] = {}  # prefix: (first index, suffixes)
        self._suffixes: dict[str, list[int]] = {}  # of the single names that look like part of a run
        self._by_index: dict[int, str] = {}

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[str]:
        singles = iter(self.singles)
        done = 0
        for prefix, (first, suffixes) in self.runs.items():
            yield from (next(singles) for _ in range(first - done))
            yield from (f"{prefix}.{suffix}" for suffix in suffixes)
            done = first + len(suffixes)
        yield from singles

    def __getitem__(self, index: int) -> str:
        if len(self._by_index) != len(self.singles):
            self._by_index = {number: name for name, number in self.singles.items()}
        if index in self._by_index:
            return self._by_index[index]
        runs = list(self.runs.items())
        prefix, (first, suffixes) = runs[bisect_right(runs, index, key=lambda run: run[1][0]) - 1]
        return f"{prefix}.{suffixes[index - first]}"

    def find(self, name: str) -> int:
        """Returns the number of this name, or -1 if it is not known."""
        index = self.singles.get(name, -1)
        if index < 0 and self.runs:
            prefix, suffix = _split(name)
            first, suffixes = self.runs.get(prefix, (0, range(0)))
            if suffix in suffixes:
                return first + suffix - suffixes.start
        return index

    def index(self, item: str, name: Any, key: str | None = None) -> int:
        index = self.singles.get(name, -1) if type(name) is str else -1
        if index < 0:
            text = checks.name(f"{item}: {self.what}", name)
            index = self.find(text)
            if index < 0:  # some systems store an accent apart from its letter, and the names look the same
                index = max(self.find(normalize("NFC", text)), self.find(normalize("NFD", text)))
            if index < 0:
                raise checks.unknown(item, self.what, name, self, key or self.what)
        return index

    def unused(self, name: Any) -> str:
        """Returns the name as text, and refuses one that is taken."""
        text = name if type(name) is str and name else checks.name(self.what, name)
        if text in self.singles or (self.runs and self.find(text) >= 0):
            raise self._repeated(text)
        return text

    def add(self, name: str) -> int:
        index = self.singles[name] = self.count
        self.count += 1
        if "." in name:
            prefix, suffix = _split(name)
            self._suffixes.setdefault(prefix, []).append(suffix)
        return index

    def check_run(self, prefix: str, suffixes: range) -> None:
        if prefix in self.runs:
            raise self._repeated(f"{prefix}.{suffixes.start}")
        for suffix in self._suffixes.get(prefix, ()):
            if suffix in suffixes:
                raise self._repeated(f"{prefix}.{suffix}")

    def add_run(self, prefix: str, suffixes: range) -> int:
        first = self.count
        self.runs[prefix] = (first, suffixes)
        self.count += len(suffixes)
        return first

    def without(self, removed: Collection[int]) -> "Names":
        """Returns the other names, numbered anew. What is left of a run becomes single names."""
        rest, runs = Names(self.what), {first: (prefix, suffixes) for prefix, (first, suffixes) in self.runs.items()}
        index = 0
        while index < self.count:
            prefix, suffixes = runs.get(index, ("", range(0)))
            if suffixes and not any(index <= number < index + len(suffixes) for number in removed):
                rest.add_run(prefix, suffixes)
                index += len(suffixes)
                continue
            if index not in removed:
                rest.add(self[index])
            index += 1
        return rest

    def same_as(self, other: "Names") -> bool:
        return self.singles == other.singles and self.runs == other.runs

    def copy(self) -> "Names":
        twin = Names(self.what)
        twin.count, twin.singles, twin.runs = self.count, self.singles.copy(), self.runs.copy()
        twin._suffixes = {prefix: suffixes.copy() for prefix, suffixes in self._suffixes.items()}
        return twin

    def _repeated(self, name: str) -> ModelError:
        return ModelError(f"{self.what} {name!r} is defined twice; give each {self.what} its own name")


def _split(name: str) -> tuple[str, int]:
    prefix, _, digits = name.rpartition(".")
    canonical = digits.isascii() and digits.isdigit() and len(digits) < 19 and (digits == "0" or digits[0] != "0")
    return prefix, int(digits) if canonical else -1


class Rows:
    """Rows of numbers, added singly or as arrays. Arrays that it hands out are never changed afterwards."""

    def __init__(self, width: int, dtype: type) -> None:
        self._blocks: list[Array] = [np.empty((0, width), dtype)]
        self._starts = [0, 0]
        self.recent: list[tuple[Any, ...]] = []

    def __len__(self) -> int:
        return self._starts[-1] + len(self.recent)

    def __getitem__(self, index: int) -> tuple[Any, ...]:
        stored = self._starts[-1]
        if index >= stored:
            return self.recent[index - stored]
        block = bisect_right(self._starts, index) - 1
        return tuple(self._blocks[block][index - self._starts[block]].tolist())

    def extend(self, block: Array) -> None:
        self._store_recent()
        self._store(block)

    def array(self) -> Array:
        self._store_recent()
        if len(self._blocks) > 1:
            self._blocks = [np.concatenate(self._blocks)]
            self._starts = [0, self._starts[-1]]
        return self._blocks[0]

    def copy(self) -> "Rows":
        whole = self.array()
        twin = Rows(whole.shape[1], whole.dtype.type)
        twin._store(whole)
        return twin

    def _store_recent(self) -> None:
        if self.recent:
            recent, self.recent = self.recent, []
            self._store(np.array(recent, self._blocks[0].dtype))

    def _store(self, block: Array) -> None:
        if self._starts[-1]:
            self._blocks.append(block)
            self._starts.append(self._starts[-1] + len(block))
        else:
            self._blocks, self._starts = [block], [0, len(block)]
