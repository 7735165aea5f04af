"""Cuts a study into batches, and traces a lost batch to the variant at fault."""

import pickle
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from concurrent.futures.process import BrokenProcessPool
from queue import Empty, SimpleQueue
from typing import Any

import cloudpickle

from tmm._base.errors import ModelError
from tmm._sweep import batch
from tmm._sweep.batch import Outcome, described
from tmm._sweep.pools import LocalPool, Pool
from tmm._sweep.variants import Variant

BATCH_SECONDS = 0.2  # long beside the cost of sending a batch, and short enough for a lively progress bar
_GROWTH = 4  # the first variants may be unusually quick, being refused


def outcomes(function: Callable[..., Any], variants: Sequence[Variant], pool: Pool) -> Iterator[tuple[int, Outcome]]:
    """Yields each variant's number and outcome, as they arrive."""
    if pool.pickled:
        packed = [_packed(f"variant {number}", variant) for number, variant in enumerate(variants, 1)]
        schedule = _Schedule(_packed("the function", function), packed)
    else:
        schedule = _Schedule(function, variants)
    yield from schedule.run(pool)
    if isinstance(schedule.closed, BrokenProcessPool) and not pool.isolated:
        print("tmm: a worker died and broke the executor; the study goes on in new local processes", file=sys.stderr)
        rescue = LocalPool(len(schedule.left()))
        try:
            yield from schedule.run(rescue)
        finally:
            rescue.close()
    if schedule.closed is not None:
        reason = f"the executor takes no work ({described(schedule.closed)})"
        if not schedule.begun:
            raise ModelError(f"sweep: {reason}; give one that is running") from schedule.closed
        yield from ((number, (None, f"not finished, as {reason}")) for number in schedule.left())


class _Schedule:
    def __init__(self, function: Any, variants: Sequence[Any]) -> None:
        self._function, self._variants = function, variants
        self._waiting = deque(range(len(variants)))
        self._halves: deque[list[int]] = deque()  # of lost batches
        # Lost singly from a shared executor, perhaps through another's fault; they run alone at the end.
        self._suspects: deque[int] = deque()
        self._size = 1
        self.closed: Exception | None = None  # why the pool stopped taking batches
        self.begun = False

    def left(self) -> list[int]:
        return [*self._waiting, *self._suspects, *(number for half in self._halves for number in half)]

    def run(self, pool: Pool) -> Iterator[tuple[int, Outcome]]:
        running: dict[Future[Any], tuple[list[int], bool]] = {}
        finished: SimpleQueue[Future[Any]] = SimpleQueue()
        self.closed = None
        try:
            while True:
                while self.closed is None and len(running) < pool.window and (job := self._next(pool, not running)):
                    variants = [self._variants[number] for number in job[0]]
                    try:
                        future = pool.submit(batch.run, self._function, variants, pool.pickled)
                    except Exception as error:  # each executor has its own way to say that it is shut
                        self.closed = error
                        self._halves.append(job[0])
                    else:
                        self.begun, running[future] = True, job
                        future.add_done_callback(finished.put)
                if not running:
                    return
                try:
                    future = finished.get(timeout=0.5)  # on Windows, Ctrl-C does not end an endless wait
                except Empty:
                    continue
                yield from self._collected(pool, future, *running.pop(future))
        finally:
            for future in running:
                future.cancel()

    def _next(self, pool: Pool, idle: bool) -> tuple[list[int], bool] | None:
        """Returns the next batch to run, and whether its loss would be its own fault."""
        if self._halves:
            return self._halves.popleft(), pool.isolated
        if self._waiting:
            # Batches shrink toward the end, so that the workers finish together.
            size = max(1, min(self._size, len(self._waiting) // (2 * pool.width)))
            return [self._waiting.popleft() for _ in range(size)], pool.isolated
        if self._suspects and (idle or pool.isolated):
            return [self._suspects.popleft()], True
        return None

    def _collected(
        self, pool: Pool, future: Future[Any], numbers: list[int], to_blame: bool
    ) -> Iterator[tuple[int, Outcome]]:
        try:
            found, seconds = future.result()
        except (Exception, CancelledError) as error:
            if len(numbers) > 1:
                self._halves += [numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]]
            elif to_blame:
                yield numbers[0], (None, _loss(error))
            else:
                self._suspects += numbers
            return
        self._size = max(1, int(len(numbers) * min(_GROWTH, BATCH_SECONDS / max(seconds, 1e-9))))
        for number, outcome in zip(numbers, found, strict=True):
            yield number, _unpacked(outcome) if pool.pickled else outcome


def _loss(error: BaseException) -> str:
    if isinstance(error, BrokenProcessPool) or type(error).__name__ == "KilledWorker":
        return f"its worker died, as in a crash or for lack of memory ({type(error).__name__})"
    return f"the executor lost it ({described(error)})"


def _packed(what: str, value: Any) -> bytes:
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise ModelError(
            f"sweep: {what} cannot be sent to a worker ({described(error)}); "
            "make that object inside the function, or give a ThreadPoolExecutor"
        ) from error


def _unpacked(outcome: Outcome) -> Outcome:
    value, failure = outcome
    try:
        return outcome if failure is not None else (pickle.loads(value), None)
    except Exception as error:
        return None, f"its value cannot be unpickled ({described(error)}); return numbers, arrays, models or results"
