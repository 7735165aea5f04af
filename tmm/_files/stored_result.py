"""Reads a JSON result back."""

import os
from typing import Any

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._files import syntax, text
from tmm._files.builder import check_format


def read_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Returns what `Result.to_dict` gave, from the file at `path` that `Result.write` or `tmm solve` made.

    >>> import tmm
    >>> tmm.models.example("gable_frame").solve().write("frame.json")
    >>> tmm.read_result("frame.json")["kind"]
    'plane'
    """
    file = checks.path(path)
    content = text.decode(text.read_bytes(file), file)
    result = syntax.parse(content, file) if content.lstrip().startswith("{") else {}
    if "format" in result:
        check_format(str(file), result["format"])
    if "format" not in result or not all(isinstance(result.get(key), dict) for key in ("cases", "envelopes")):
        raise ModelError(f"{file} is not a JSON result; make one with tmm solve FILE -o result.json")
    return dict(result)
