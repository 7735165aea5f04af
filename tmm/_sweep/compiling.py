"""Workers that share a kernel cache take turns at it, so that one compiles each kernel and the others load it.

numba looks into the cache, and compiles on a miss, under a lock of its own process. A file lock beside the cache
extends that to all the workers. No variant is held back for it: on a warm cache all cores start at once.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock
from numba.core import event

from tmm._kernels.jit import kernel

_PATIENCE = 120.0  # seconds; the holder may have been suspended


@kernel
def _marker() -> None:
    """Tells where numba keeps this package's cache. It is never compiled."""


class _State(threading.local):
    lock: BaseFileLock | None = None
    depth = 0


_state = _State()


class _Turns(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        _state.depth += 1
        if _state.lock and _state.depth == 1:
            # Without the lock, as on some network disks, the worst that happens is a second compilation.
            with suppress(OSError, NotImplementedError):
                _state.lock.acquire(_PATIENCE, poll_interval=0.01)

    def on_end(self, _: Any) -> None:
        _state.depth = max(_state.depth - 1, 0)
        if _state.lock and not _state.depth:
            _state.lock.release()


class _Uncached(event.Listener):  # type: ignore[misc]
    """Gives up the turn while a user's function compiles that is not cached, since nobody gains by waiting for it."""

    def on_start(self, started: Any) -> None:
        if _state.lock and _state.depth == 1 and _cache_of(started.data["dispatcher"]) is None:
            _state.lock.release()

    def on_end(self, _: Any) -> None:
        """Does nothing, since the turn has ended already."""


def _cache_of(dispatcher: Any) -> str | None:
    return getattr(getattr(dispatcher, "stats", None), "cache_path", None)


@contextmanager
def taking_turns() -> Iterator[None]:
    """Makes this thread take turns with other workers at compiling, within the block."""
    outer, folder = _state.lock, _cache_of(_marker)
    _state.lock = FileLock(Path(folder) / "compiling.lock") if folder else None
    try:
        yield
    finally:
        _state.lock = outer


# Once and for all: numba's list of listeners is not safe to edit while another thread compiles.
event.register("numba:compiler_lock", _Turns())
event.register("numba:compile", _Uncached())
