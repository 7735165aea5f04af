"""Text for the terminal: notices, JSON and aligned tables."""

import json
import math
import sys
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_HIDDEN = ("Cc", "Cs", "Zl", "Zp")
_REVERSING = frozenset(map(chr, (*range(0x202A, 0x202F), *range(0x2066, 0x206A))))


def visible(text: str) -> str:
    """Returns text with its control characters spelt out, so that a name cannot move the cursor or break a row."""
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in _HIDDEN or c in _REVERSING else c for c in text)


def notice(text: str) -> None:
    if sys.stderr is not None:  # or print would send it to standard output
        print("tmm: " + "\n".join(map(visible, text.split("\n"))), file=sys.stderr)


def print_json(content: Mapping[str, Any]) -> None:
    """Prints JSON in ASCII only, so that it is right in any console's encoding."""
    print(json.dumps(content, allow_nan=False))


def counted(number: int, noun: str) -> str:
    """Returns a number with its noun, as in "1 node" or "3 nodes"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    return f"{value + 0.0:.6g}" if isinstance(value, float) else visible(str(value))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Prints a table, with text to the left of its column and numbers to the right."""
    body = list(rows)
    if not body:
        return
    texts = [[cell(value) for value in row] for row in (header, *body)]
    widths = [max(map(_width, column)) for column in zip(*texts, strict=True)]
    lefts = [any(isinstance(value, str) for value in column) for column in zip(*body, strict=True)]
    print(f"\n{visible(title)}")
    for row in texts:
        gaps = (" " * (width - _width(text)) for text, width in zip(row, widths, strict=True))
        cells = (text + gap if left else gap + text for text, gap, left in zip(row, gaps, lefts, strict=True))
        print(("  " + "  ".join(cells)).rstrip())


def print_heading(title: str | None, facts: Iterable[str], units: Mapping[str, str]) -> None:
    if title:
        print(visible(title))
    stated = f"; units {', '.join(units.values())}" if units else ""
    print(visible(", ".join(facts) + stated))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
