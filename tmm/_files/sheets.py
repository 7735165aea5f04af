"""The rows of a CSV file or of a workbook's sheet, as cells that are text or numbers."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from tmm._base import checks, limits
from tmm._base.errors import ModelError
from tmm._files import text

Row = tuple[int, list[Any]]  # its number in the file, and its cells; an empty cell is ""
Score = Callable[[list[Any]], int]  # how many headings a row has; a header has at least two
TITLE_ROWS = 50  # within which the header must come
_DELIMITERS = ",;\t| "
_INVISIBLE = " \t\n\xa0\u202f\u3000\u200b\ufeff"
_SHEET_ROWS = 1_048_576


@dataclass(frozen=True)
class Sheet:
    """The cells of one file or sheet. `rows` has only those that are not empty."""

    place: str  # a row's number completes it
    rows: list[Row]
    delimiter: str = ""
    merged: Callable[[], dict[tuple[int, int], int]] = dict  # the widths of merged cells, by row number and column


def read(path: Path, sheet: str | None, usual: str, score: Score) -> Sheet:
    """Reads a CSV file, or one sheet of a workbook. `usual` is the sheet taken if none is named."""
    data = text.read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ModelError(f"{path} is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, path, sheet, usual, score)
    if sheet is not None:
        raise ModelError(f"{path} is not a workbook, so it has no sheet {sheet!r}; leave out sheet")
    content = text.decode(data, path)
    declared = re.match(r'"?sep=(.)"?.*', content, re.IGNORECASE)
    content = content[declared.end() :] if declared else content

    def best_row(delimiter: str) -> int:
        start = islice(_split(content[:100_000], path, delimiter, strict=False), TITLE_ROWS)
        return max((score(cells) for _, cells in start), default=0)

    # Spaces come last and only if nothing else will do, since they also stand between a heading and its unit.
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else max(_DELIMITERS[:-1], key=best_row)
    if best_row(delimiter) < 2 <= best_row(" "):
        delimiter = " "
    return Sheet(f"{path}, line", list(_split(content, path, delimiter)), delimiter)


def _split(content: str, path: Path, delimiter: str, strict: bool = True) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    number, last = 1, content.removesuffix("\n").count("\n") + 1
    try:
        for cells in reader:
            if strict and reader.line_num == last > number and content.count('"') % 2:
                raise csv.Error("a cell runs to the end of the file")
            if row := _trimmed(cells):
                yield number, row
            number = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise ModelError(f"{path}, line {number}: {error}; look for a quote that is not closed") from None


def _trimmed(cells: list[Any]) -> list[Any]:
    row = ["" if cell is None else cell.strip(_INVISIBLE) if isinstance(cell, str) else cell for cell in cells]
    while row and row[-1] == "":
        row.pop()
    return row


def _workbook(data: bytes, path: Path, wanted: str | None, usual: str, score: Score) -> Sheet:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            text.check_size(path, sum(entry.file_size for entry in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it does not keep
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheet = _chosen(book.worksheets, path, wanted, usual, score)
            rows, blanks = _values(sheet, path)
            if blanks:  # a program that writes formulas without working them out leaves cells that look empty
                formulas = load_workbook(io.BytesIO(data), read_only=True)[sheet.title]
                for number, cells in _cells(formulas, path):
                    for column, cell in enumerate(cells):
                        if cell.data_type == "f" and (number, column) in blanks:
                            raise ModelError(
                                f"{path}, sheet {sheet.title!r}, cell {cell.coordinate}: its formula has no saved "
                                "value; open the workbook in a spreadsheet program and save it"
                            )
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # a damaged archive raises whatever its parsers happen to meet
        raise ModelError(f"{path} is not a readable .xlsx workbook ({str(error)[:100]}); save it again") from None
    return Sheet(f"{path}, sheet {sheet.title!r}, row", rows, merged=cache(lambda: _merged(data, sheet.title)))


def _merged(data: bytes, title: str) -> dict[tuple[int, int], int]:
    """Finds a sheet's merged cells.

    Only a workbook that is loaded whole tells them, which is slow, so that this waits until it matters.
    """
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            areas = load_workbook(io.BytesIO(data), data_only=True)[title].merged_cells.ranges
    except MemoryError:
        raise
    except Exception:  # its cells were read, and the rest may be damaged; its units are then guessed, with a warning
        return {}
    return {(area.min_row, area.min_col - 1): area.max_col - area.min_col + 1 for area in areas}


def _chosen(sheets: list[Any], path: Path, wanted: str | None, usual: str, score: Score) -> Any:
    by_name = {sheet.title.strip().lower(): sheet for sheet in sheets}
    if (wanted or usual).strip().lower() in by_name:
        return by_name[(wanted or usual).strip().lower()]
    if wanted is not None:
        raise checks.unknown(str(path), "sheet", wanted, [sheet.title for sheet in sheets])

    def has_header(sheet: Any) -> bool:
        rows = filter(None, (_trimmed([cell.value for cell in cells]) for _, cells in _cells(sheet, path)))
        return any(score(row) >= 2 for row in islice(rows, TITLE_ROWS))

    used = [sheet for sheet in sheets if sheet.sheet_state == "visible" and has_header(sheet)]
    if len(used) > 1:
        names = checks.listing(repr(sheet.title) for sheet in used)
        raise ModelError(
            f'{path} has the sheets {names}; pick one, as {{ file = "{path.name}", sheet = "{used[0].title}" }}'
        )
    return (used or sheets)[0]


def _values(sheet: Any, path: Path) -> tuple[list[Row], set[tuple[int, int]]]:
    """Returns a sheet's rows, and the cells that are in the file but have no value."""
    from openpyxl.cell.read_only import EMPTY_CELL
    from openpyxl.utils.escape import unescape

    rows, blanks = [], set()
    for number, cells in _cells(sheet, path):
        if row := _trimmed(
            [unescape(cell.value) if cell.data_type == "s" and cell.value else cell.value for cell in cells]
        ):
            rows.append((number, row))
        blanks |= {
            (number, column)
            for column, cell in enumerate(cells)
            if cell is not EMPTY_CELL and cell.value is None and cell.data_type == "n"
        }
    return rows, blanks


def _cells(sheet: Any, path: Path) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state them wrongly, and rows beyond would be lost
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _SHEET_ROWS or any(cell.value is not None for cell in cells[limits.COLUMNS :]):
            raise ModelError(
                f"{path}, sheet {sheet.title!r}, row {number}: a table may have {limits.COLUMNS:,} columns and "
                f"{_SHEET_ROWS:,} rows; delete the cells beyond them"
            )
        yield number, cells[: limits.COLUMNS]
