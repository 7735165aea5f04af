"""Progress bars, on standard error and only if that is a terminal."""

import sys
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], label: str, total: int | None = None, delay: float = 0.5) -> Iterable[T]:
    """Returns the same items, with a bar that appears after `delay` seconds and leaves no trace."""
    if sys.stderr is None or not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    bar: Iterable[T] = tqdm(items, desc=label, total=total, delay=delay, leave=False, file=sys.stderr)
    return bar
