"""The shipped example files."""

import tomllib
from importlib import resources

from tmm._base import checks
from tmm._model import Model

_FOLDER = resources.files("tmm.models") / "examples"


def example_names() -> tuple[str, ...]:
    """Returns the names of the shipped examples, in alphabetical order.

    Example:
        >>> from tmm import models
        >>> "tied_arch" in models.example_names()
        True
    """
    return tuple(sorted(file.name.removesuffix(".toml") for file in _FOLDER.iterdir() if file.name.endswith(".toml")))


def example(name: str) -> Model:
    """Returns the shipped example of this `name`, as a new model.

    Example:
        >>> from tmm import models
        >>> models.example("fixed_arch").indeterminacy()
        3
    """
    return Model.from_dict(tomllib.loads(example_text(name)))


def example_text(name: str) -> str:
    """Returns the text of an example's model file, with its comments."""
    names = example_names()
    if not isinstance(name, str) or name not in names:
        raise checks.unknown("examples", "example", name, names)
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")
