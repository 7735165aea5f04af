"""Runs independent jobs on the machine's cores. The kernels release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any, TypeVar

J = TypeVar("J")
R = TypeVar("R")
_RANGE = 50_000


def core_count() -> int:
    """Returns the number of cores that this process may use; TMM_THREADS lowers it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    wanted = os.environ.get("TMM_THREADS", "")
    return max(1, min(cores, int(wanted))) if wanted.isdecimal() else cores


def run_all(work: Callable[[J], R], jobs: Sequence[J]) -> list[R]:
    """Does the work for each job, on several threads.

    Callers cut jobs by size alone, so that results do not depend on the number of threads.
    """
    workers = min(len(jobs), core_count()) if len(jobs) > 1 else 1
    if workers == 1:
        return [work(job) for job in jobs]
    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(work, jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def batches(count: int, size: int) -> list[slice]:
    """Returns slices that cover `count` items. All but the last have this size."""
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def serial_blas(needed: bool = True) -> AbstractContextManager[Any]:
    """Keeps BLAS to one thread. Its threads change the rounding, gain little at our sizes, and on a busy machine wait
    for one another at ten times the cost."""
    if not needed:
        return nullcontext()
    limit: AbstractContextManager[Any] = _controller().limit(limits=1, user_api="blas")
    return limit


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def in_ranges(kernel: Callable[..., None], arguments: tuple[Any, ...], count: int) -> None:
    """Calls kernel(*arguments, first, stop) for ranges that cover this many independent items."""
    if count <= _RANGE:
        kernel(*arguments, 0, count)
    else:
        run_all(lambda part: kernel(*arguments, part.start, part.stop), batches(count, _RANGE))
