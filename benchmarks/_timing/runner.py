"""Runs workloads, each in a process of its own, so that a peer's chatter or crash stays there."""

import json
import os
import platform
import tempfile
from collections.abc import Iterator, Sequence
from datetime import date
from importlib import metadata
from pathlib import Path
from typing import Any

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._base.progress import progress
from tmm._base.threads import core_count
from tmm._base.version import VERSION
from tmm.benchmarks._timing import peers, process
from tmm.benchmarks._timing.workload import Target, Workload
from tmm.benchmarks._timing.workloads import WORKLOADS, find

Row = dict[str, Any]  # one workload at one size, as in the JSON


def plan(words: Sequence[str], sizes: Sequence[int] | None) -> list[tuple[Workload, int]]:
    """No words mean every workload; no sizes, the usual ones; an empty list of sizes, each workload's ladder."""
    if sizes and not words:
        raise ModelError("bench: each workload counts something else, so name one: tmm bench polygon --sizes 100 1000")
    jobs = []
    for workload in map(find, dict.fromkeys(words or WORKLOADS)):
        if sizes and workload.name not in WORKLOADS:
            raise checks.refusal(workload.name, "--sizes", sizes, "a model file has one size, so leave that out")
        least, most = workload.limits
        for size in [workload.size] if sizes is None else sorted(set(sizes or workload.sizes)):
            item = f"workload {workload.name!r}"
            jobs.append((workload, checks.count(item, f"the number of {workload.unit}", size, most, least)))
    return jobs


def run(jobs: Sequence[tuple[Workload, int]], all_memory: bool = True) -> dict[str, Any]:
    """Without `all_memory`, memory is measured at the usual sizes only."""
    rows = [measure(workload, size, all_memory or size == workload.size) for workload, size in _shown(jobs)]
    return {"format": 1, "date": date.today().isoformat(), "machine": machine(), "workloads": rows}


def _shown(jobs: Sequence[tuple[Workload, int]]) -> Iterator[tuple[Workload, int]]:
    bar = progress(jobs, "bench", delay=0)
    for workload, size in bar:
        if hasattr(bar, "set_postfix_str"):
            bar.set_postfix_str(f"{workload.name}, {size:,} {workload.unit}")
        yield workload, size


def measure(workload: Workload, size: int, memory: bool = True) -> Row:
    row: Row = {"name": workload.name, "title": workload.title, "size": size, "unit": workload.unit}
    row |= {"answer": workload.answer, "sides": [], "notes": []}
    try:
        row |= _ask(name=workload.name, size=size)
    except process.ProcessError as failure:
        row["notes"].append(f"failed: {failure}")
    for number, side in enumerate(row["sides"]):
        if memory and side["status"] == "ran" and side["process_mb"] is None:
            try:
                side |= _ask(name=workload.name, size=size, side=number, setting=side["setting"])
            except process.ProcessError as failure:
                row["notes"].append(f"the memory of {side['name']} was not measured: {failure}")
        ours = row["sides"][0]["seconds"]
        warm = side["runs"] > 1  # a ratio to a cold run would mean nothing
        side["ratio"] = side["seconds"] / ours if number and ours and warm else None
        if workload.rate and side["seconds"]:
            row["notes"].append(f"{side['name']} does {size / side['seconds']:,.0f} {workload.unit} a second")
        targets = workload.targets if size == workload.size else ()
        side["targets"] = [judged(target, side) for target in targets if target.side == side["name"]]
    return row


def judged(target: Target, side: dict[str, Any]) -> dict[str, Any]:
    """`met` is None where the figure is lacking."""
    value = side["ratio" if target.measure in ("faster", "slower") else target.measure]
    if value is None:
        met = None
    elif target.measure == "faster":
        met = value >= target.bound
    else:
        met = (1 / value if target.measure == "slower" else value) <= target.bound
    return {"measure": target.measure, "bound": target.bound, "met": met}


def failed(row: Row) -> bool:
    """Whether we ourselves gave no answer. A peer's failure is a result, and so is a missed target."""
    return not row["sides"] or row["sides"][0]["status"] == "failed"


def machine() -> dict[str, Any]:
    versions = {"tmm": VERSION, "Python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in ("numpy", "scipy", "numba")}
    return {
        "processor": _processor(),
        "cores": os.cpu_count(),
        "threads": core_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": versions | peers.versions(),
    }


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
    except OSError:
        lines = []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, None) or platform.processor() or platform.machine()


def _ask(**request: Any) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        reply = Path(folder) / "reply.json"
        process.python("-m", f"{__package__}.worker", json.dumps(request), str(reply))
        answer: dict[str, Any] = json.loads(reply.read_text(encoding="utf-8"))
    return answer
