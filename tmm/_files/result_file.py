"""Results out, as JSON, CSV, xlsx and pandas tables."""

import csv
import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._base.extras import require
from tmm._base.output import is_among, replacing
from tmm._base.progress import progress
from tmm._files.result_tables import tables
from tmm._results.result import Result
from tmm._results.view import snapshot_of

_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
# Workbooks spell what XML cannot hold as _x001B_, and so the underscore of any text that already looks like that.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def spared(result: Result, path: str | os.PathLike[str]) -> Path:
    """Returns the path to write a result to. A file that the model came from is refused."""
    target = checks.path(path)
    if is_among(target, snapshot_of(result).definition.sources):
        raise ModelError(f"{target} is an input file of this model; write the result under another name")
    return target


def writer(path: Path) -> Callable[[Result, Path], None]:
    """Returns the function that writes this kind of file. Callers can so refuse a wrong suffix before they solve."""
    writers = {".json": _json, ".csv": _csv, ".xlsx": _xlsx}
    if path.suffix.lower() not in writers:
        raise ModelError(f"cannot write a result to {path}; give a name that ends in .json, .csv or .xlsx")
    return writers[path.suffix.lower()]


def write(result: Result, path: Path) -> None:
    """Writes a result in the format of the path's suffix, whole or not at all."""
    chosen = writer(path)
    with replacing(path) as temporary:
        chosen(result, temporary)


def to_pandas(result: Result) -> dict[str, Any]:
    """Returns the tables of a result as DataFrames, by name."""
    pandas = require("pandas", "pandas", "Result.to_pandas")
    frames = {}
    for name, table in tables(result).items():
        frame = pandas.DataFrame.from_records(table.rows, columns=table.header)
        if name != "envelopes":  # a column that is all None is still one of numbers
            frame = frame.astype(dict.fromkeys(table.columns, float)).set_index(list(table.labels))
        frames[name] = frame
    return frames


def _json(result: Result, path: Path) -> None:
    path.write_text(json.dumps(result.to_dict(), allow_nan=False, ensure_ascii=False) + "\n", encoding="utf-8")


def _csv(result: Result, path: Path) -> None:
    """Writes all the tables under one header, so that any program reads them. The first column names the table."""
    found = {name: table for name, table in tables(result).items() if table.rows}
    labels = [label for table in found.values() for label in table.labels]
    header = list(dict.fromkeys(["table", *labels, *(key for table in found.values() for key in table.columns)]))
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # without the mark, Excel takes it for a code page
        out = csv.DictWriter(file, header)
        out.writeheader()
        for name, table in found.items():
            keys = ("table", *table.header)
            for row in progress(table.rows, name):
                out.writerow(dict(zip(keys, (name, *map(_not_a_formula, row)), strict=True)))


def _not_a_formula(value: Any) -> Any:
    """Returns a cell's value, with a quote before any text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _xlsx(result: Result, path: Path) -> None:
    """Writes each table on a sheet of its own."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str) or not (value.startswith(("=", "#")) or _NOT_XML.search(value)):
            return value
        text = WriteOnlyCell(sheet, _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
        text.data_type = "s"
        return text

    found = tables(result)
    for name, table in found.items():
        if len(table.rows) >= _SHEET_ROWS:
            raise ModelError(f"the {name} table has {len(table.rows):,} rows, too many for a sheet; write CSV instead")
        if any(len(label or "") > _CELL_CHARACTERS for row in table.rows for label in row[: len(table.labels)]):
            raise ModelError(f"a name in the {name} table is too long for a cell; write CSV instead")
    with path.open("wb") as file:  # first, since a workbook that is never saved leaves temporary files open
        book = Workbook(write_only=True)
        for name, table in found.items():
            sheet = book.create_sheet(name)
            sheet.freeze_panes = "A2"
            for row in progress([table.header, *table.rows], name):
                sheet.append([cell(sheet, value) for value in row])
        book.save(file)
