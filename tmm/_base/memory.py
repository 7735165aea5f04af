"""Refuses work that would need too much of the machine's memory, before any of it is taken."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from tmm._base.errors import ModelError

SHARE = 0.5  # of the memory, for any one step
_SMALL = 50e6  # bytes; less is never refused, so that small jobs need not ask
_IF_UNKNOWN = 16e9


def require(needed: float, what: str, cause: Callable[[], str]) -> None:
    """Raises `ModelError` if a step needs more bytes than allowed. `cause()` names what to change, for the message."""
    if needed > _SMALL and needed > (limit := allowed()):
        raise ModelError(
            f"{what} would need about {needed / 1e9:.3g} GB of memory, and {limit / 1e9:.3g} GB are allowed (half of "
            f"the machine's, unless TMM_MEMORY_GB says otherwise): {cause()}"
        )


def allowed() -> float:
    """Returns the number of bytes that one step may take."""
    given = os.environ.get("TMM_MEMORY_GB")
    if not given:
        return SHARE * _installed()
    with suppress(ValueError):
        if float(given) > 0:
            return float(given) * 1e9
    raise ModelError(f"TMM_MEMORY_GB is {given!r}; give a number of gigabytes above zero, or leave it unset")


@cache
def _installed() -> float:
    """Returns the machine's memory in bytes, or the container's if that is less."""
    sizes = []
    with suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(ValueError, OSError):  # it may be absent, or say "max"
            sizes.append(int(Path(limit).read_text(encoding="ascii")))
    return float(min((size for size in sizes if size > 0), default=_IF_UNKNOWN))
