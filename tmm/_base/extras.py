"""Imports optional dependencies, and says what to install if one is missing."""

import importlib
from types import ModuleType


class MissingExtraError(ImportError):
    """Raised when an optional dependency is missing. Its message says what to install."""


def require(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f'{purpose} needs {module}, from the extra tmm-structures[{extra}]; run pip install ".[{extra}]" '
            f"in tmm's source folder, or pip install {module.partition('.')[0]}"
        ) from error
