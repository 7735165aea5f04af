"""Where batches run: our own processes, or the user's executor."""

import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from typing import Any

from tmm._base import checks
from tmm._base.threads import core_count

_UNKNOWN_WIDTH = 64
_BLAS_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class LocalPool:
    """An executor of one process for each core, so that a death breaks nothing but the batch that caused it.

    loky starts its processes without running the main script again, and without a bare fork, on every platform.
    """

    pickled = isolated = True

    def __init__(self, variants: int) -> None:
        self.width = self.window = max(1, min(core_count(), variants))
        self._environment = {"TMM_THREADS": str(core_count() // self.width), **dict.fromkeys(_BLAS_THREADS, "1")}
        self._lanes: dict[Any, Future[Any]] = {}  # each executor's latest batch

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        from loky import ProcessPoolExecutor

        for lane in [lane for lane, last in self._lanes.items() if last.done()]:
            try:
                self._lanes[lane] = lane.submit(work, *arguments)
                return self._lanes[lane]
            except BrokenExecutor:
                del self._lanes[lane]
                lane.shutdown(kill_workers=True)
        lane = ProcessPoolExecutor(1, env=self._environment)
        self._lanes[lane] = lane.submit(work, *arguments)
        return self._lanes[lane]

    def close(self) -> None:
        """Ends the workers.

        Idle ones end in good order and flush what they printed; busy ones, as after Ctrl-C, are killed.
        """
        with ThreadPoolExecutor(self.width) as threads:  # each takes a moment to end
            list(threads.map(lambda lane: lane.shutdown(kill_workers=not self._lanes[lane].done()), self._lanes))


class GivenPool:
    """The user's executor. `width` is how many batches it runs at once, and `window` how many it is handed ahead."""

    isolated = False

    def __init__(self, executor: Any, width: int) -> None:
        self.submit: Callable[..., Future[Any]] = executor.submit
        self.pickled = not isinstance(executor, ThreadPoolExecutor) or "Interpreter" in type(executor).__name__
        self.width, self.window = width, 2 * width

    def close(self) -> None:
        """Does nothing, since the executor is the user's to close."""


Pool = LocalPool | GivenPool


def choose(executor: Any, variants: int) -> Pool:
    if executor is None:
        return LocalPool(variants)
    distributed = sys.modules.get("distributed")
    if distributed and isinstance(executor, distributed.Client):
        if executor.status != "running":
            raise checks.refusal("sweep", "the Dask client", executor.status, "give one that is running")
        pool = GivenPool(executor.get_executor(pure=False), sum(executor.nthreads().values()) or _UNKNOWN_WIDTH)
        pool.window = max(pool.window, 2 * _UNKNOWN_WIDTH)  # a cluster may still be starting, or grow with its backlog
        return pool
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        remedy = "give a concurrent.futures executor or a Dask client, or leave it out for the local cores"
        raise checks.refusal("sweep", "executor", executor, remedy)
    # Executors have no public size; this only tunes the batches.
    return GivenPool(executor, getattr(executor, "_max_workers", None) or _UNKNOWN_WIDTH)
