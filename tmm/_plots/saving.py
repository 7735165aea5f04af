"""Writes a figure whole or not at all."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from tmm._base.errors import ModelError
from tmm._base.output import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without a date, the same model gives the same file.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def format_of(path: str | os.PathLike[str]) -> str:
    """Returns the picture format that a file's name asks for, or refuses the name."""
    name = Path(path).suffix.lower().lstrip(".")
    if name not in _METADATA:
        raise ModelError(f"cannot write {path}: its ending names no picture format; use .png, .svg or .pdf")
    return name


def save(figure: "Figure", path: str | os.PathLike[str]) -> None:
    """Writes a figure as PNG, SVG or PDF, by the ending of the file's name."""
    name = format_of(path)
    with replacing(Path(path)) as temporary:
        figure.savefig(temporary, format=name, dpi=200, metadata=_METADATA[name])
