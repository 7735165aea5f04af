"""Keeps compiled kernels on disk.

numba's own cache looks only at a kernel's own file, though the helpers from other files are compiled into it, and it
trusts what it reads. Here numba still chooses the folder and packs the code, but the files are ours.
"""

import functools
import hashlib
import os
import pickle
import sys
import tempfile
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

REMEDY = "set NUMBA_CACHE_DIR to a folder that can be written"
_DIGEST = hashlib.sha256().digest_size


def attach(dispatcher: Any) -> None:
    """Gives a kernel a cache, if there is a folder for it and numba's internals are as expected."""
    with suppress(ImportError, AttributeError, TypeError, OSError):
        from numba.core import caching, serialize

        cache = _located(caching.FunctionCache, dispatcher.py_func)
        # If numba no longer had this name, setting it would do nothing, and stale code would run.
        if not hasattr(cache, "_cache_file"):
            return
        folders = Path(dispatcher.py_func.__code__.co_filename).parent, Path(__file__).parent
        stamp = repr((numba.__version__, cache._impl.locator.get_source_stamp(), *map(_sources, folders)))
        cache._cache_file = _Files(Path(cache.cache_path, cache._impl.filename_base), stamp.encode(), serialize.dumps)
        cache.save_overload = _forgiving(cache.save_overload, cache.cache_path)
        dispatcher._cache = cache


def _forgiving(save: Callable[..., None], folder: str) -> Callable[..., None]:
    """A full disk, or a folder that has gone, costs only the time to compile again."""

    def forgiving(*arguments: Any) -> None:
        try:
            save(*arguments)
        except OSError as error:
            say_once(f"cannot keep the compiled engine in {folder}: {error.strerror}; {REMEDY}")

    return forgiving


@functools.cache
def say_once(text: str) -> None:
    """Writes a notice to standard error, unless it has been given already."""
    if sys.stderr is not None:  # or print would send it to standard output
        print(f"tmm: {text}", file=sys.stderr)


def _located(cache_type: Any, function: Any) -> Any:
    """numba's cache for a function, or None if no folder can be written."""
    with suppress(RuntimeError):  # raised if neither the package's folder nor the user's cache is writable
        return cache_type(function)
    folder, usual = _private_temporary_folder(), numba.config.CACHE_DIR
    if folder is None:
        return None
    numba.config.CACHE_DIR = folder
    try:
        return cache_type(function)
    except RuntimeError:
        return None
    finally:
        numba.config.CACHE_DIR = usual


def _private_temporary_folder() -> str | None:
    """Cached code is executed, so nobody else may be able to write there."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    try:
        folder = Path(tempfile.gettempdir()) / f"tmm-kernels-{user}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return str(folder) if os.name == "nt" or (status.st_uid == user and not status.st_mode & 0o077) else None


@functools.cache
def _sources(folder: Path) -> str:
    """A digest of the folder's modules as they are at import, when the code that will be compiled is read."""
    modules = sorted(path for path in folder.glob("*.py") if path.stem.isidentifier())  # not an editor's lock file
    return hashlib.sha256(
        b"\0".join(os.fsencode(path.name) + b"\0" + path.read_bytes() for path in modules)
    ).hexdigest()


class _Files:
    """A file for each signature and processor, and no index that two processes could write at once.

    Each begins with a digest of the sources and its own content, so that a stale or damaged one is just a miss.
    """

    def __init__(self, stem: Path, stamp: bytes, dumps: Callable[[Any], bytes]) -> None:
        self._stem, self._stamp, self._dumps = stem, stamp, dumps

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        if content[:_DIGEST] != self._digest(content[_DIGEST:]):
            return None
        stored_key, code = pickle.loads(content[_DIGEST:])
        return code if stored_key == key else None

    def save(self, key: Any, code: Any) -> None:
        content, temporary = self._dumps((key, code)), self._stem.with_name(f"{uuid.uuid4().hex}.tmp")
        try:
            temporary.write_bytes(self._digest(content) + content)
            os.replace(temporary, self._path(key))
        finally:
            with suppress(OSError):
                temporary.unlink()

    def flush(self) -> None:
        """numba calls this before it compiles a function again."""
        for path in self._stem.parent.glob(f"{self._stem.name}.*.kernel"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        return Path(f"{self._stem}.{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.kernel")

    def _digest(self, content: bytes) -> bytes:
        return hashlib.sha256(self._stamp + content).digest()
