"""Makes any name printable by matplotlib: as plain text, in fonts that have its letters."""

from functools import cache
from typing import Any

from matplotlib import font_manager

from tmm._plots.wording import spelt

_FAMILY = "DejaVu Sans"  # ships with matplotlib


def printable(text: str) -> str:
    """Returns text with escapes for the letters that no installed font has, so that names stay distinct."""
    return "".join(letter if _family(letter) else spelt(letter) for letter in text)


def style(text: str, size: float, colour: str, bold: bool = False) -> dict[str, Any]:
    """Returns the keywords of a matplotlib `Text`. Only the usual family is sure to have a bold face."""
    families = list(dict.fromkeys([_FAMILY, *filter(None, map(_family, text))]))
    weight = "bold" if bold and (text.isascii() or _has_bold(text)) else "normal"
    plain = {"parse_math": False, "usetex": False}
    return {"fontfamily": families, "fontsize": size, "color": colour, "fontweight": weight, **plain}


def _has_bold(text: str) -> bool:
    return all(_has(_FAMILY, "bold", letter) for letter in text if letter != "\n")


@cache
def _family(letter: str) -> str | None:
    if letter.isascii():
        return _FAMILY
    return next((family for family in _families() if _has(family, "normal", letter)), None)


@cache
def _families() -> list[str]:
    regular = {font.name for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400}
    # Some fonts only hold placeholders or colour bitmaps, and TeX's put other symbols in the letters' places.
    usable = [name for name in regular if not name.startswith(("cm", "Last", ".")) and "Emoji" not in name]
    return sorted(usable, key=lambda name: (name != _FAMILY, "Sans" not in name, name))


def _has(family: str, weight: str, letter: str) -> bool:
    return ord(letter) in _letters(family, weight)


@cache
def _letters(family: str, weight: str) -> frozenset[int]:
    try:
        wanted = font_manager.FontProperties(family=[family], weight=weight)
        return frozenset(font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False)).get_charmap())
    except (OSError, RuntimeError, ValueError):  # a broken font, or one removed since matplotlib listed it
        return frozenset()
