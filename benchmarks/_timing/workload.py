"""What a workload is made of."""

import atexit
import shutil
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

from tmm._base.arrays import Array

Run = Callable[[], Any]
Compare = Callable[[Any], float | None]
OURS = "tmm"


@dataclass(frozen=True)
class Side:
    """One program's way through a problem. Only the runs are timed."""

    name: str
    settings: Mapping[str, Run]  # each is tried, and the fastest is kept
    error: Compare | None  # of what a run returns; None if there is nothing to compare
    peer: str | None = None  # the optional program that it needs
    tolerance: float = np.inf  # settings that reach this error are preferred to faster ones that do not
    tidy: Callable[[], None] = lambda: None  # between runs
    once: bool = False  # a cold run, which has no warm-up and no repeats
    peak: Callable[[Any], float | None] | None = None  # for a run that is a process of its own, and reports its memory


@dataclass(frozen=True)
class Problem:
    """A workload at one size. Ours is the first side."""

    sides: list[Side]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Target:
    """A bound on one side's figure. "faster" is the least that its time may be over ours, "slower" the most that ours
    may be over its; the others are upper bounds."""

    side: str
    measure: Literal["faster", "slower", "seconds", "error", "process_mb"]
    bound: float


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    unit: str  # what the size counts
    prepare: Callable[[int], Problem]
    sizes: tuple[int, ...]  # a ladder for plots
    size: int  # the usual one, at which the targets hold
    limits: tuple[int, int]
    answer: str  # where the independent answer comes from
    targets: tuple[Target, ...] = ()
    smallest: Callable[[], Problem] | None = None  # for loading code, where the least size is not a small one
    rate: bool = False  # whether the size is also reported per second


def relative_error(found: Any, exact: Array) -> float:
    """The largest difference over the largest value."""
    return float(np.abs(np.asarray(found).reshape(exact.shape) - exact).max() / np.abs(exact).max())


def scratch() -> Path:
    """A new folder for a problem's files, which lasts as long as this process."""
    folder = tempfile.mkdtemp(prefix="tmm-bench-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
