"""Finds the unit of each column of a block: in its heading, below it, above it, or in a title."""

import re
from itertools import zip_longest
from typing import Any

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._definition import unit_names
from tmm._files import blocks, headings
from tmm._files.blocks import Block
from tmm._files.column_units import Column, ColumnUnits, bases
from tmm._files.columns import NAMES, NOTES, holds_numbers
from tmm._files.sheets import Row, Sheet


class StatedUnits:
    """Finds the units of one sheet's blocks.

    It takes them in order, since a title and a repeated header keep their units.
    """

    def __init__(self, sheet: Sheet, table: str, units: ColumnUnits, warnings: list[str]) -> None:
        self._sheet, self._table, self._units, self._warnings = sheet, table, units, warnings
        self._titled: list[str] = []
        self._by_header: dict[tuple[Any, ...], dict[int, str]] = {}

    def of(self, block: Block, comments: list[Row]) -> dict[int, Column]:
        """Returns the units of a block's columns, by their positions. `comments` are those among the block's rows."""
        place, upper = f"{self._sheet.place} {block.number}", blocks.upper_row(block)
        titled = [text for row in block.above if row is not upper for text in headings.units_in_title(row[1])]
        self._titled = titled or self._titled
        own, beside = self._own(block)
        if not titled and not beside:
            own = self._by_header.get(tuple(block.header), {}) | own
        mentioned = _mentioned(block, comments)
        guessed, missed = {}, []
        for i, key in enumerate(block.keys):
            if i not in own and holds_numbers(key):
                in_heading = self._fitting(key, headings.loose_units(block.header[i])) if block.header[i:] else []
                near = in_heading or ([beside[i]] if i in beside else self._titled)
                fitting = self._fitting(key, near)
                if len({unit_names.parse(text) for text in fitting}) == 1:
                    guessed[i] = fitting[0]
                else:
                    near = near or self._fitting(key, mentioned)
                    missed += [(key, text) for text in near if self._units.differs(text, self._table, key)]
        self._by_header[tuple(block.header)] = own | guessed
        self._warn(place, {block.keys[i]: text for i, text in guessed.items()}, missed)
        return {i: self._units.column(place, self._table, block.keys[i], text) for i, text in (own | guessed).items()}

    def _fitting(self, key: str, texts: list[str]) -> list[str]:
        """Returns the units that suit the key, or else the one that their force and length make for it."""
        fitting = [text for text in dict.fromkeys(texts) if self._units.fits(self._table, key, text)]
        return bases(fitting)[0] * (len(fitting) > 1) or fitting or self._units.derived(self._table, key, texts)

    def _own(self, block: Block) -> tuple[dict[int, str], dict[int, str]]:
        """Returns the units that are surely the columns' own, and those that stand above and to the left."""
        above, beside = self._above(block)
        own, upper = {}, (blocks.upper_row(block) or (0, []))[1]
        for i, (key, heading, below) in enumerate(zip_longest(block.keys, block.header, block.units, fillvalue="")):
            stated = [text for text in (headings.split(heading)[1], below) if text] or [above.get(i, "")]
            if key in (*NAMES, *NOTES, ""):
                continue
            scale = _lone_scale(heading, stated, upper[i] if upper[i:] else "") * holds_numbers(key)
            if not stated[0] and not scale:
                continue
            if len(set(stated)) > 1:
                stated = [text for text in stated if unit_names.parse(text)] or stated[:1]
                if len({unit_names.parse(text) for text in stated}) > 1:
                    raise ModelError(
                        f"column {key} is in {stated[0]} by its heading, and in {below} below it; keep one"
                    )
            if scale and not unit_names.scale_in(stated[0]):
                stated = [f"{scale} {stated[0]}".strip()]
            if holds_numbers(key) or unit_names.parse(stated[0]):
                own[i] = stated[0]
        return own, beside

    def _above(self, block: Block) -> tuple[dict[int, str], dict[int, str]]:
        """Finds the units above the headings. A CSV file keeps a merged cell as one with empty cells to its right."""
        number, cells = blocks.upper_row(block) or (0, [])
        above, beside = dict[int, str](), dict[int, str]()
        filled = [i for i, cell in enumerate(cells) if cell != ""]
        for first, end in zip(filled, [*filled[1:], len(block.keys)], strict=False):
            cell = cells[first]
            text = headings.bare(cell) if headings.is_unit(cell) else headings.split(cell)[1]
            if not text or (not unit_names.parse(text) and not str(cell).endswith(("]", ")"))):
                continue
            merged = self._sheet.merged().get((number, first)) if end > first + 1 else None
            above |= dict.fromkeys(range(first, first + (merged or 1)), text)
            if not merged:
                beside |= dict.fromkeys(range(first + 1, end), text)
        return above, beside

    def _warn(self, place: str, guessed: dict[str, str], missed: list[tuple[str, str]]) -> None:
        remedy = "put each column's unit in its heading, in brackets"
        for text in dict.fromkeys(guessed.values()):
            is_angle = self._units.fits("loads", "rz", text)
            taken = [key for key in guessed if guessed[key] == text]
            if is_angle or self._units.differs(text, self._table, taken[0]):
                self._warnings.append(
                    f"{place}: the {text} in or above the header is taken for column {checks.listing(taken)}; {remedy}"
                )
        if missed:
            keys, texts = (checks.listing(dict.fromkeys(names)) for names in zip(*missed, strict=True))
            self._warnings.append(
                f"{place}: column {keys} stands as it is, though {texts} is stated in the table; {remedy}"
            )


def _lone_scale(heading: Any, stated: list[str], upper: Any) -> str:
    """Finds a power of ten that stands apart from its unit: after the name, or alone in a heading or the cell above."""
    alone = (text for text in (*stated, headings.bare(upper)) if text == unit_names.scale_in(text))
    after_name = re.sub(r"^[^\W_]+", "", headings.split(heading)[0]).replace("_", " ")
    return next(filter(None, alone), unit_names.scale_in(after_name))


def _mentioned(block: Block, comments: list[Row]) -> list[str]:
    """Finds the units that are named anywhere in titles and comments, or in a skipped column that is headed unit."""
    remarks = [cells for _, cells in (*block.above, *comments)]
    found = [text for cells in remarks for cell in cells[:50] for text in unit_names.usual_in(headings.normal(cell))]
    found += [text for _, cells in comments for text in headings.units_in_title(cells)]
    for i, heading in enumerate(block.header):
        if headings.normal(heading).lower() in ("unit", "units"):
            cells = dict.fromkeys(row[i] for _, row in block.rows if row[i:])
            found += [headings.bare(cell) for cell in cells if headings.is_unit(cell)]
    return list(dict.fromkeys(found))
