"""A family of comparisons, and how its error is measured."""

import csv
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import resources
from typing import Any

import numpy as np

from tmm._base.errors import ModelError

# Each is a label, the values found, and the values expected, all of one quantity; and perhaps a limit that is tighter
# than its family's.
Comparisons = Iterator[tuple[str, Any, Any] | tuple[str, Any, Any, float]]


@dataclass(frozen=True)
class Outcome:
    """The comparison with the largest error, among those that miss their limits if any do.

    `worst` labels it, or says why the family could not be run.
    """

    name: str
    source: str
    values: int
    error: float
    limit: float
    worst: str

    @property
    def passed(self) -> bool:
        return self.error <= self.limit


@dataclass(frozen=True)
class Family:
    name: str
    source: str
    limit: float
    comparisons: Callable[[], Comparisons]

    def run(self) -> Outcome:
        count, errors = 0, []
        try:
            for label, found, expected, *tighter in self.comparisons():
                count += np.size(expected)
                errors.append((relative_error(found, expected), label, min([self.limit, *tighter])))
        except ModelError as refusal:
            errors.append((math.inf, f"refused: {refusal}", self.limit))
        if missed := [(error, label, limit) for error, label, limit in errors if error > limit]:
            error, worst, limit = max(missed)
            return Outcome(self.name, self.source, count, error, limit, worst)
        error, worst, _ = max(errors, default=(math.inf, "nothing was compared", self.limit))
        return Outcome(self.name, self.source, count, error, self.limit, worst)


def family(source: str, limit: float) -> Callable[[Callable[[], Comparisons]], Family]:
    """Makes a family of a generator, under its name."""
    return lambda comparisons: Family(comparisons.__name__, source, limit, comparisons)


def relative_error(found: Any, expected: Any) -> float:
    """The largest difference, over the largest value expected. Whatever cannot be compared is infinitely wrong."""
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    if found.shape != expected.shape or not expected.any():
        return math.inf
    error = float(np.abs(found - expected).max() / np.abs(expected).max())
    return math.inf if math.isnan(error) else error


def one_by_one(label: str, found: Any, expected: Any) -> Comparisons:
    """Each value against its own size, as suits eigenvalues and unlike quantities."""
    for number, pair in enumerate(zip(found, expected, strict=True), 1):
        yield f"{label}, value {number}", *pair


def as_printed(label: str, found: Any, printed: str) -> Comparisons:
    """Each value rounded to the decimals of its figure in the source."""
    figures = printed.split()
    rounded = [round(float(value), len(text.partition(".")[2])) for value, text in zip(found, figures, strict=True)]
    return one_by_one(label, rounded, map(float, figures))


def table(name: str) -> list[dict[str, str]]:
    """The rows of a shipped CSV file."""
    text = (resources.files("tmm.benchmarks") / "data" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
