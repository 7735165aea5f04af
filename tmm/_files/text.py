"""The one place where input files become text, whatever editor saved them."""

import codecs
import os
import re
import warnings
from pathlib import Path

from tmm._base import checks, limits
from tmm._base.errors import ModelError

# UTF-32 comes first, since its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_CODE_PAGES = {
    "cp1252": "Windows-1252", "cp932": "Shift JIS", "cp1250": "Windows-1250", "cp1251": "Windows-1251",
    "cp1253": "Windows-1253", "gbk": "GBK", "cp949": "Windows-949", "cp950": "Big5",
}  # fmt: skip
_STRING_OR_COMMENT = re.compile(rb"""("(?:[^"\\\r\n]|\\.)*+"?|'[^'\r\n]*+'?)|#[^\r\n]*+""")
# Western text has no long runs of accented letters, no symbols inside words, and no UTF-8 pairs.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4}|[^\W\d_][£¥¦¨¬¯±³¸¹¼½¾¿][^\W\d_]|[ÂÃ][^\x00-\x7f\xc0-\xff]|[†‡ˆ˜ƒ]")
_WESTERN_PUNCTUATION = re.compile(rb"(?<=[A-Za-z0-9])[\x92\x96\x97](?=[A-Za-z])")  # d’arc is also valid Shift JIS
_CHUNK = 1 << 20


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            check_size(path, os.fstat(file.fileno()).st_size)
            chunks = []
            while chunk := file.read(_CHUNK):  # a pipe does not tell its size
                chunks.append(chunk)
                check_size(path, (len(chunks) - 1) * _CHUNK + len(chunk))
            return b"".join(chunks)
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}; {_remedy(path)}") from None
    except UnicodeError:
        raise ModelError(f"cannot read {checks.shown(str(path))}: no file can have that name; correct it") from None


def check_size(path: Path, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise ModelError(
            f"{path} holds more than {limits.FILE_BYTES:,} bytes, which is the limit; "
            "build so large a model from arrays, with Model.chain"
        )


def decode(data: bytes, path: Path, comments: bool = False) -> str:
    """Returns a file's text, with plain line ends.

    If the format has `comments` after #, their encoding does not matter.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide(data[:400])
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            raise ModelError(
                f"{path} is not valid {encoding or 'text'} at byte {error.start}; save it as UTF-8"
            ) from None
        bare = _STRING_OR_COMMENT.sub(rb"\1", data) if comments and b'"""' not in data and b"'''" not in data else data
        text = bare.decode() if bare.isascii() else _legacy(data, path, data.count(b"\n", 0, error.start) + 1)
    if "\0" in text:
        raise ModelError(f"{path} is not a text file, since it holds zero bytes; save it as UTF-8 text")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _wide(start: bytes) -> str | None:
    """Recognises UTF-16 without a mark, in which the upper half of most characters is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 > min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy(data: bytes, path: Path, line: int) -> str:
    """Decodes text in a code page.

    That leaves no mark, so that the choice is always reported, and refused unless one stands out.

    A model has too few words for statistics to tell the two commonest pages apart, so their own rules come first.
    """
    western, japanese, as_utf8 = _decoded(data, "cp1252"), _is_japanese(data), data.decode(errors="replace")
    invalid = as_utf8.count("\ufffd")
    valid = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - invalid
    if valid >= invalid * (1 + 2 * japanese):
        raise ModelError(
            f"{path}, line {line}: its encoding mixes UTF-8 with another; retype the special letters there"
        )
    if japanese:
        pages = ["cp932"]
    elif western and not _NOT_WESTERN.search(western):
        pages = ["cp1252"]
    else:
        from charset_normalizer import from_bytes

        words = b" ".join(word for word in re.split(rb"""[\s"',;=]""", data) if not word.isascii())
        matches = from_bytes(words, cp_isolation=list(_CODE_PAGES), preemptive_behaviour=False)
        pages = [
            match.encoding for match in matches if match.encoding in _CODE_PAGES and _decoded(data, match.encoding)
        ]
    if len(pages) != 1:
        guesses = f", and may be {' or '.join(_CODE_PAGES[page] for page in pages)}" if pages else ""
        raise ModelError(f"{path}, line {line}: its encoding is not UTF-8{guesses}; save the file as UTF-8")
    text = data.decode(pages[0])
    first = re.search(r"\w{0,12}[^\x00-\x7f]\w{0,12}", text)
    warnings.warn(
        f"{path} is not UTF-8 and is read as {_CODE_PAGES[pages[0]]}, which gives {first[0] if first else ''!r}; "
        "if that is wrong, save the file as UTF-8",
        UnicodeWarning,
        stacklevel=2,
    )
    return text


def _is_japanese(data: bytes) -> bool:
    """Returns whether the bytes are valid Shift JIS with kana or common kanji.

    Other code pages hardly use the first bytes of those.
    """
    text = _decoded(data, "cp932")
    if not text or re.search(r"[\x80\ue000-\uf8ff]", text):
        return False
    rest = _WESTERN_PUNCTUATION.sub(b"", data).decode("cp932", "ignore")
    return any(0x81 <= character.encode("cp932", "replace")[0] <= 0x98 for character in set(rest))


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return ""


def _remedy(path: Path) -> str:
    try:
        near = checks.suggestion(path.name, os.listdir(path.parent)) if not os.path.exists(path) else ""
    except OSError:
        near = ""
    return near if near.startswith("did") else "check the path"
