"""The text of headings and titles: the keys and the units in them."""

import re
from typing import Any

from tmm._definition import unit_names

_WITH_UNIT = re.compile(r"(.*?)[\s_]*(?:\[(.*)\]|\((.*)\)|(?:/|\sin\s)(.*))", re.DOTALL)
_NO_UNIT = ("", "-", "–", "—", "1", "text", "unitless", "none", "yes/no", "unit", "units", "no.", "nr.")
_AMOUNT = re.compile(r"(?!1/|10\^)[\[{\s]*[+\-−–]?[.,]?\d|\{")
_UNITS_LISTED = re.compile(r"(?i)\bunits?\b\s*(?:are\b|in\b|[:=,])?(.+)")
_UNITS_REMARKED = re.compile(r"\[([^][]*)\]|\(([^()]*)\)|\bin\s+([^][()]*)")


def normal(cell: Any) -> str:
    return unit_names.plain_text(str(cell)[:200]).strip("#* ")


def split(cell: Any) -> tuple[str, str]:
    """Returns a heading's key, with underscores for spaces, and its unit."""
    heading = normal(cell)
    found = _WITH_UNIT.fullmatch(heading)
    key, unit = (found[1], found[2] or found[3] or found[4] or "") if found else (heading, "")
    return re.sub(r"[\s-]+", "_", key.strip(" :")), "" if is_blank(unit) else unit.strip()


def loose_units(cell: Any) -> list[str]:
    """Finds what may be the unit in another program's heading, as in X_mm, "Load, kN" or "X (mm) global"."""
    after_name = re.sub(r"^[^\W_]+", "", normal(cell))
    in_brackets = [text for text in re.findall(r"[\[({<]([^][(){}<>]+)[])}>]", after_name) if is_unit(text)]
    last = re.split(r"[\s_,]+", after_name)[-1]
    return in_brackets or unit_names.usual_in(after_name) or [last] * (last in ("N", "in"))


def bare(cell: Any) -> str:
    """Returns the unit in a cell that holds nothing else."""
    text = normal(cell)
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
    return "" if is_blank(text) else text


def is_blank(text: str) -> bool:
    """Returns whether the text says that there is no unit."""
    return text.strip().lower() in _NO_UNIT


def is_amount(cell: Any) -> bool:
    """Returns whether a cell begins as a number, a list of them or a table does, and not as 1/K or 10^6 mm4."""
    return not isinstance(cell, str) or bool(_AMOUNT.match(unit_names.plain_text(cell[:20])))


def is_unit(cell: Any) -> bool:
    """Returns whether a cell holds a known unit and nothing else."""
    return not is_amount(cell) and bool(bare(cell)) and unit_names.parse(bare(cell)) is not None


def units_in_title(cells: list[Any]) -> list[str]:
    """Finds the known units in "Coordinates [cm]", "All lengths in mm" or "Units: kN, m".

    A comment needs the last form.
    """
    title = ", ".join(normal(cell) for cell in cells[:20] if cell != "")
    lists = [listed[1]] if (listed := _UNITS_LISTED.search(title)) else []
    if not str(cells[0]).startswith("#"):
        lists += ["".join(groups) for groups in _UNITS_REMARKED.findall(title)]
    words = (bare(word.strip(" .:")) for text in lists for word in re.split(r"[,;]|\band\b", text))
    # A single capital is a remark, as in "Pier (N)", unless the title speaks of units or has square brackets.
    is_plain = listed or "[" in title
    return [word for word in dict.fromkeys(words) if (is_plain or len(word) > 1 or word.islower()) and is_unit(word)]
