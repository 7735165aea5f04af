"""The process in which one race, or one measurement of memory, takes place: python -m worker REQUEST REPLY_FILE."""

import gc
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tmm._analysis import recent
from tmm.benchmarks._timing import memory
from tmm.benchmarks._timing.race import race
from tmm.benchmarks._timing.workloads import find


def timings(name: str, size: int) -> dict[str, Any]:
    problem = find(name, check=False).prepare(size)
    return {"sides": [asdict(entry) for entry in race(problem)], "notes": problem.notes}


def peaks(name: str, size: int, side: int, setting: str) -> dict[str, Any]:
    """A run at the smallest size first loads the program's code, which is thus not counted as added by the job."""
    workload = find(name, check=False)
    small = (workload.smallest() if workload.smallest else workload.prepare(workload.limits[0])).sides[side]
    small.settings[setting]()
    small.tidy()
    # The other sides' arguments are kept: were they freed, this run could grow into their place unnoticed.
    problem = workload.prepare(size)
    recent.forget()
    gc.collect()
    before = memory.resident()
    problem.sides[side].settings[setting]()
    peak = memory.peak()
    return {"process_mb": peak, "added_mb": None if peak is None or before is None else peak - before}


def main(request: str, reply: str) -> None:
    keys = json.loads(request)
    answer = peaks(**keys) if "side" in keys else timings(**keys)
    Path(reply).write_text(json.dumps(answer), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
