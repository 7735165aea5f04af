"""Times the sides of one problem in turn, in this process."""

import math
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from tmm._analysis import recent
from tmm.benchmarks._timing import peers
from tmm.benchmarks._timing.workload import Problem, Run, Side

LEAST_ROUNDS, MOST_ROUNDS = 3, 30
BUDGET = 2.0  # seconds, after which no more than the least number of rounds is run
TURN = 0.02  # a quick side repeats for this long, so that it is not always timed on the caches that another left


@dataclass
class Entry:
    """One side's outcome. `problem` says why it has no time."""

    name: str
    status: str = "ran"  # or "missing", or "failed"
    problem: str | None = None
    setting: str = ""
    tried: dict[str, float | None] = field(default_factory=dict)
    seconds: float | None = None  # the best of the runs
    median_seconds: float | None = None
    runs: int = 0
    error: float | None = None
    added_mb: float | None = None
    process_mb: float | None = None


def race(problem: Problem) -> list[Entry]:
    entries = [_prepared(side) for side in problem.sides]
    running = [
        (side, entry, list[float]())
        for side, entry in zip(problem.sides, entries, strict=True)
        if entry.status == "ran" and not side.once
    ]
    started = perf_counter()
    for done in range(MOST_ROUNDS):
        if done >= LEAST_ROUNDS and perf_counter() - started > BUDGET:
            break
        for side, entry, times in running:
            times += _turn(side, side.settings[entry.setting], TURN)[0]
    for _, entry, times in running:
        entry.seconds, entry.median_seconds, entry.runs = min(times), sorted(times)[len(times) // 2], len(times)
    return entries


def _prepared(side: Side) -> Entry:
    """Warms the side up, chooses its setting and measures its error."""
    if side.peer and (absence := peers.absence(side.peer)):
        return Entry(side.name, "missing", absence)
    entry, ranks = Entry(side.name), []
    for setting, run in side.settings.items():
        try:
            times, found = _turn(side, run, 0.0)
            if len(side.settings) > 1 and times[0] < BUDGET / 2:  # one run is too noisy to choose by
                times += _turn(side, run, 5 * TURN)[0]
            error = None if side.error is None else side.error(found)
            if error is not None and not math.isfinite(error):
                raise ArithmeticError("its answer is not finite")
        except Exception as failure:  # the peers raise classes of their own; the other sides are still worth having
            entry.tried[setting], entry.problem = None, f"{type(failure).__name__}: {failure}"
            continue
        entry.tried[setting] = min(times)
        ranks.append((max(error or 0.0, side.tolerance), min(times), setting, error))
        if side.peak:
            entry.process_mb = side.peak(found)
    if not ranks:
        entry.status = "failed"
        return entry
    _, seconds, entry.setting, entry.error = min(ranks)
    entry.problem = None
    if side.once:
        entry.seconds, entry.median_seconds, entry.runs = seconds, seconds, 1
    return entry


def _turn(side: Side, run: Run, least: float) -> tuple[list[float], Any]:
    """Freeing the last run's results, and the peer's model, is not timed."""
    times: list[float] = []
    until = perf_counter() + least
    while not times or perf_counter() < until:
        found = None
        recent.forget()  # or a run would take the last one's steps, and we would time that
        start = perf_counter()
        try:
            found = run()
            times.append(perf_counter() - start)
        finally:
            side.tidy()
    return times, found
