"""Writing a file whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tmm._base.errors import ModelError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a temporary path with the same suffix, which takes the place of `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise ModelError(f"cannot write {path}: it is not a regular file; give a file name")
        # A rename takes no notice of the file's own permissions, and the superuser's access takes none either.
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise ModelError(f"cannot write {path}: it is write-protected; choose another name, or make it writable")
        yield temporary
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise ModelError(f"cannot write {path}: {error.strerror or error}; choose another place") from error
    except UnicodeEncodeError as error:
        text = ascii(error.object[max(error.start - 20, 0) : error.end + 20])
        raise ModelError(f"cannot write {path}: {text} is not valid Unicode; correct that name") from None
    finally:
        if os.path.lexists(temporary):
            temporary.unlink()


def is_among(path: Path, files: Iterable[str | Path]) -> bool:
    """Returns whether the path is one of these files, by any spelling or link."""
    return os.path.exists(path) and any(os.path.exists(file) and os.path.samefile(path, file) for file in files)
