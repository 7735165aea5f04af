"""Finds the unit of each column of a block: in its heading, below it, above it, or in a title."""

from itertools import zip_longest
from typing import Any

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._definition import unit_names
from tmm._files import blocks, headings
from tmm._files.blocks import Block
from tmm._files.column_units import Column, ColumnUnits
from tmm._files.columns import NAMES, NOTES, holds_numbers
from tmm._files.sheets import Sheet


class StatedUnits:
    """Takes the blocks of one sheet in order, since a title and a repeated header keep their units."""

    def __init__(self, sheet: Sheet, table: str, units: ColumnUnits, warnings: list[str]) -> None:
        self._sheet, self._table, self._units, self._warnings = sheet, table, units, warnings
        self._titled: list[str] = []
        self._by_header: dict[tuple[Any, ...], dict[int, str]] = {}

    def of(self, block: Block) -> dict[int, Column]:
        """By the columns' positions."""
        place, upper = f"{self._sheet.place} {block.number}", blocks.upper_row(block)
        titled = [text for row in block.above if row is not upper for text in headings.units_in_title(row[1])]
        self._titled = titled or self._titled
        own, beside = self._own(block)
        if not titled and not beside:
            own = self._by_header.get(tuple(block.header), {}) | own
        guessed, missed = {}, []
        for i, key in enumerate(block.keys):
            if i not in own and holds_numbers(key):
                near = [beside[i]] if i in beside else self._titled
                fitting = list(dict.fromkeys(text for text in near if self._units.fits(self._table, key, text)))
                if len({unit_names.parse(text) for text in fitting}) == 1:
                    guessed[i] = fitting[0]
                else:
                    missed += [(key, text) for text in near if self._units.differs(text)]
        self._by_header[tuple(block.header)] = own | guessed
        self._warn(place, {block.keys[i]: text for i, text in guessed.items()}, missed)
        return {i: self._units.column(place, self._table, block.keys[i], text) for i, text in (own | guessed).items()}

    def _own(self, block: Block) -> tuple[dict[int, str], dict[int, str]]:
        """The units that are surely the columns' own, and those that stand above and to the left."""
        above, beside = self._above(block)
        own = {}
        for i, (key, heading, below) in enumerate(zip_longest(block.keys, block.header, block.units, fillvalue="")):
            stated = [text for text in (headings.split(heading)[1], below) if text] or [above.get(i, "")]
            if key in (*NAMES, *NOTES, "") or not stated[0]:
                continue
            if len(set(stated)) > 1:
                stated = [text for text in stated if unit_names.parse(text)] or stated[:1]
                if len({unit_names.parse(text) for text in stated}) > 1:
                    raise ModelError(
                        f"column {key} is in {stated[0]} by its heading, and in {below} below it; keep one"
                    )
            if holds_numbers(key) or unit_names.parse(stated[0]):
                own[i] = stated[0]
        return own, beside

    def _above(self, block: Block) -> tuple[dict[int, str], dict[int, str]]:
        """A CSV file keeps a merged cell as one with empty cells to its right."""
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
        remedy = "put each column's unit in its heading"
        for text in dict.fromkeys(guessed.values()):
            is_angle = self._units.fits("loads", "rz", text)
            if is_angle or self._units.differs(text):
                keys = checks.listing(key for key in guessed if guessed[key] == text)
                self._warnings.append(f"{place}: the {text} above the header is taken for column {keys}; {remedy}")
        if missed:
            keys, texts = (checks.listing(dict.fromkeys(names)) for names in zip(*missed, strict=True))
            self._warnings.append(
                f"{place}: column {keys} stands as it is, though {texts} is stated above the header; {remedy}"
            )
