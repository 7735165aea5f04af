"""Reads and writes model files."""

import os
import warnings
from pathlib import Path

from tmm._base.errors import ModelError
from tmm._base.output import replacing
from tmm._definition.definition import Definition
from tmm._files import positions, syntax, text, writing
from tmm._files.builder import Builder, together
from tmm._files.document import to_document
from tmm._files.linked import LinkedTables

_NOT_MODELS = {
    ".dxf": "a drawing; make a model file of it with tmm import",
    ".csv": 'a table; name it in a model file, as nodes = "{}"',
    ".xlsx": 'a workbook; name it in a model file, as nodes = "{}"',
}


class _Reading:
    def __init__(self, path: Path) -> None:
        if path.suffix.lower() in _NOT_MODELS:
            raise ModelError(f"{path} is {_NOT_MODELS[path.suffix.lower()].format(path.name)}")
        self.path = path
        self.text = text.decode(text.read_bytes(path), path, comments=True)
        self.builder = Builder()
        self.linked = LinkedTables(path.parent, self.builder)
        self.definition = self.builder.build(syntax.parse(self.text, path), self.linked.expand)

    def places(self, errors: list[ModelError]) -> list[str]:
        """Returns the file and the line of each error."""
        paths = [(*error._entry, *([error._key] if error._key else [])) for error in errors]
        paths = [self.linked.in_model_file(path) for path in paths]
        lines = positions.lines(self.text, syntax.is_json(self.text, self.path), paths)
        own = [f"{self.path}, line {lines[path]}" if path in lines else str(self.path) for path in paths]
        origins = map(self.linked.origin, errors)
        return [place if origin is None else origin for place, origin in zip(own, origins, strict=True)]


def read(path: Path) -> Definition:
    reading = _Reading(path)
    if reading.definition is None:
        raise together(reading.builder.errors, reading.places(reading.builder.errors), str(path))
    reading.definition.sources += [os.path.abspath(file) for file in (path, *reading.linked.files)]
    reading.definition.reading_warnings += dict.fromkeys(reading.linked.warnings)
    return reading.definition


def located(error: ModelError, path: Path) -> str:
    """Returns the message of an error that an analysis raised, after the line that caused it if that is known."""
    if not error._entry or not path.is_file():
        return str(error)
    try:
        with warnings.catch_warnings(action="ignore"):  # they were shown when it was first read
            return f"{_Reading(path).places([error])[0]}: {error}"
    except ModelError:
        return str(error)


def write(definition: Definition, path: Path) -> None:
    language = path.suffix.lower()
    if language not in (".toml", ".json"):
        raise ModelError(f"cannot write a model to {path}; give a name that ends in .toml or .json")
    document = to_document(definition)
    write_text(writing.toml(document) if language == ".toml" else writing.json(document), path)


def write_text(content: str, path: Path) -> None:
    with replacing(path) as temporary:
        temporary.write_text(content, encoding="utf-8", newline="\n")
