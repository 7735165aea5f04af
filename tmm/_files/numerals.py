"""Numbers as people type them in tables: with a decimal point or comma, and perhaps separators between thousands."""

import re
from collections.abc import Iterable

_PLAIN = str.maketrans(
    dict(zip("０１２３４５６７８９．，＋－−–’\xa0\u202f\u2009", "0123456789.,+---'   ", strict=True))
)
_EXPONENT = r"(?:[eEdD][+-]?[0-9]+)?"  # Fortran writes D
_UNGROUPED = {mark: re.compile(rf"[+-]?(?:[0-9]++[{mark}]?[0-9]*+|[{mark}][0-9]++){_EXPONENT}") for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}([{other} '])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
_WITH_UNIT = re.compile(
    rf"([+-]?[0-9.,' ]*?[0-9]\.?{_EXPONENT}+) *((?:/|(?<= )(?:1/|10[\^⁻⁰¹²³⁴-⁹])|[^\W\d_²³¹]|[°%‰×]).*)"
)


class Numerals:
    """Reads the numbers of one table.

    1,234 and 1.234 can each be read in two ways. The table's other numbers and its delimiter decide, or else such a
    number is refused.
    """

    def __init__(self, cells: Iterable[str], delimiter: str, decimal: str | None) -> None:
        self._marks = [decimal] if decimal else self._found(cells, delimiter)

    def number(self, cell: str) -> float | str:
        """Returns a cell's value, or else the remedy as text."""
        values = {_value(cell, mark) for mark in self._marks} - {None}
        if not values:
            hint = {".": " with a decimal point, as the others", ",": " with a decimal comma, as the others"}
            other = any(_value(cell, mark) is not None for mark in ".,")
            return "give a number" + (hint[self._marks[0]] if other else "")
        if len(values) > 1:
            return 'its decimal sign is ambiguous; say which the table uses, as { file = "...", decimal = "," }'
        return values.pop() or 0.0

    @staticmethod
    def _found(cells: Iterable[str], delimiter: str) -> list[str]:
        """Returns the decimal signs that these cells leave possible."""
        certain, grouped, doubtful = set(), set(), set()
        for cell in cells:
            point, comma = (_value(cell, mark) for mark in ".,")
            if point is None and comma is None and (parts := with_unit(cell)):
                cell = parts[0]
                point, comma = (_value(cell, mark) for mark in ".,")
            if (point is None) != (comma is None):
                mark = "," if point is None else "."
                certain.add(mark)
                if "." in cell and "," in cell:
                    grouped.add(mark)
            elif point != comma:
                doubtful.add("," if "," in cell.translate(_PLAIN) else ".")
        if len(certain) == 1:
            (mark,) = certain
            # The other sign could be a separator, or a slip. Beside a point, a comma-separated file makes it the first.
            return [mark] if doubtful <= {mark} or grouped or (mark, delimiter) == (".", ",") else [".", ","]
        if not certain and len(doubtful) == 1 and (doubtful == {","}) == (delimiter == ";"):
            return list(doubtful)
        return [".", ","]


def is_number(cell: object) -> bool:
    """Returns whether a cell is a number, with either decimal sign."""
    if isinstance(cell, str):
        return _value(cell, ".") is not None or _value(cell, ",") is not None
    return isinstance(cell, int | float)


def is_zero(cell: object) -> bool:
    return 0 in (_value(cell, "."), _value(cell, ",")) if isinstance(cell, str) else cell == 0


def with_unit(cell: str) -> tuple[str, str] | None:
    """Returns the number and the unit of a cell such as 4,5 m."""
    found = _WITH_UNIT.fullmatch(cell.translate(_PLAIN)) if len(cell) < 100 else None
    return (found[1], found[2]) if found else None


def _value(cell: str, mark: str) -> float | None:
    text = cell if cell.isascii() else cell.translate(_PLAIN)
    if not _UNGROUPED[mark].fullmatch(text):
        grouped = _GROUPED[mark].fullmatch(text)
        if not grouped:
            return None
        text = text.replace(grouped[1], "")
    return float(text.replace(",", ".").replace("D", "e").replace("d", "e"))
