"""Rewrites all that is generated from the declarations of the keys: run it after adding or changing a key.

    python tools/regenerate.py            writes the files that are stale
    python tools/regenerate.py --check    only lists them, and fails if there are any

It writes the overloads of `Model`'s methods, each "Keys:" paragraph in their docstrings and those of the built-in axes
and laws, each table between <!-- keys: NAME --> and <!-- end --> in the manual, and the JSON Schema.
"""

import argparse
import ast
import dataclasses
import inspect
import json
import re
import sys
import textwrap
from pathlib import Path

from signatures import METHODS, TABLES, Form

from tmm._definition import axis, definition, laws
from tmm._definition.keys import Key, Keys
from tmm._files.schema import model_schema

ROOT = Path(__file__).resolve().parents[1]
WIDTH = 120


def generated() -> dict[Path, str]:
    """Returns the text that each file with a generated part should have."""
    texts = {ROOT / "tmm/model.schema.json": json.dumps(model_schema(), indent=1) + "\n"}

    def text_of(path: Path) -> str:
        return texts.get(path) or path.read_text(encoding="utf-8")

    for name, method in METHODS.items():
        path = ROOT / "tmm/_model" / method.file
        texts[path] = with_overloads(with_keys(text_of(path), name, method.keys), name, method.forms)
    path = ROOT / "tmm/_model/model.py"
    texts[path] = with_keys(text_of(path), "Model", definition.MODEL_KEYS)
    for registry, keys in ((axis.AXES, axis.KEYS), (laws.LAWS, laws.KEYS)):
        for cls in registry.loaded().values():
            if cls.__module__.startswith("tmm."):
                path = ROOT / "elements" / Path(inspect.getfile(cls)).name
                fields = {field.name: keys[field.name] for field in dataclasses.fields(cls)}
                texts[path] = with_keys(text_of(path), cls.__name__, fields)
    for path in (ROOT / "docs").glob("*.md"):
        texts[path] = with_tables(text_of(path))
    return texts


def with_overloads(source: str, name: str, forms: tuple[Form, ...]) -> str:
    """Returns the source with new overloads in place of those that stand before the method of this name."""
    found = _definitions(source, name)
    first_line = min(node.lineno for node in (found[0], *found[0].decorator_list))
    lines = source.splitlines(keepends=True)
    lines[first_line - 1 : found[-1].lineno - 1] = [_overload(name, form) for form in forms]
    return "".join(lines)


def with_keys(source: str, name: str, keys: Keys) -> str:
    """Returns the source with these keys in the "Keys:" paragraph of the docstring of a method or a class."""
    docstring = _definitions(source, name)[-1].body[0]
    lines, indent = source.splitlines(), " " * docstring.col_offset
    start = lines.index(f"{indent}Keys:", docstring.lineno, docstring.end_lineno) + 1
    end = lines.index("", start)
    layout = textwrap.TextWrapper(WIDTH, indent + " " * 4, indent + " " * 8, break_on_hyphens=False)
    lines[start:end] = [layout.fill(f"{key.name}: {key.explanation()}.") for key in keys.values()]
    return "\n".join(lines) + "\n"


def with_tables(page: str) -> str:
    """Returns a page of the manual with a new table of keys in each place that is marked for one."""

    def table(match: re.Match[str]) -> str:
        rows = [f"| `{key.name}` | {key.explanation()} |" for key in TABLES[match[1]].values()]
        return "\n".join(
            [f"<!-- keys: {match[1]} -->", "", "| Key | Meaning |", "|---|---|", *rows, "", "<!-- end -->"]
        )

    return re.sub(r"^<!-- keys: ([\w ]+) -->$.*?^<!-- end -->", table, page, flags=re.DOTALL | re.MULTILINE)


def _definitions(source: str, name: str) -> list[ast.FunctionDef | ast.ClassDef]:
    """Returns the class of this name, or the method of this name after its overloads."""
    nodes = ast.walk(ast.parse(source))
    return [node for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name]


def _overload(name: str, form: Form) -> str:
    keywords = [_keyword(key, key.name in form.required) for key in form.keys.values()]
    parameters = ["self", *form.leading, *(["*", *keywords] if keywords else [])]
    listed = "".join(f"        {parameter},\n" for parameter in parameters)
    return f"    @overload\n    def {name}(\n{listed}    ) -> None: ...\n\n"


def _keyword(key: Key, is_required: bool) -> str:
    hint = f"hints.{key.value.value}"
    if key.words:  # An editor offers the words, and a type checker still lets any variable of text pass.
        hint = f"Literal[{', '.join(map(json.dumps, key.words))}] | {hint}"
    return f"{key.name}: {hint}" if is_required else f"{key.name}: {hint} | None = None"


def main() -> int:
    parser = argparse.ArgumentParser(description="Rewrites all that is generated from the declarations of the keys.")
    parser.add_argument("--check", action="store_true", help="only list the files that are stale")
    only_check = parser.parse_args().check
    stale = {path: text for path, text in generated().items() if path.read_text(encoding="utf-8") != text}
    for path, text in stale.items():
        print(path.relative_to(ROOT).as_posix())
        if not only_check:
            path.write_text(text, encoding="utf-8", newline="\n")
    return 1 if stale and only_check else 0


if __name__ == "__main__":
    sys.exit(main())
