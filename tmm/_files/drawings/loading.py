"""Opens a DXF file, whatever its encoding, and repairs it where that takes no guess at its geometry."""

import codecs
import io
import logging
import os
import re
from pathlib import Path
from typing import Any

from tmm._base.errors import ModelError
from tmm._files import text

# By $INSUNITS, from 1.
_UNITS = (
    "in", "ft", "mi", "mm", "cm", "m", "km", "microinch", "thou", "yd", "angstrom", "nanometre", "um", "dm", "dam",
    "hm", "Gm", "au", "light_year", "parsec", "survey_foot", "survey_inch", "survey_yard", "survey_mile",
)  # fmt: skip
_MOST_REPAIRS = 5


def load(path: Path, notices: list[str]) -> tuple[Any, str | None]:
    """Opens a DXF file, and returns ezdxf's document and the unit of length."""
    import ezdxf

    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    if not os.path.isfile(path):
        raise ModelError(f"cannot read {path}: there is no such file; check the path")
    text.check_size(path, path.stat().st_size)
    data = path.read_bytes()
    if re.match(rb"AC10\d\d", data):
        raise ModelError(f"{path} is a DWG drawing; save it as DXF")
    if data.startswith(b"AutoCAD Binary DXF"):
        document, has_unit = ezdxf.readfile(path, errors="backslashreplace"), b"$INSUNITS" in data
    else:
        # ezdxf would take "ENTITIES " for a section that it does not know, and skip it.
        lines = io.StringIO(_decoded(path, data).lstrip(), newline=None)
        content = "".join(line.rstrip(" \t\n") + "\n" for line in lines)
        has_unit = "$INSUNITS" in content
        try:
            document = ezdxf.read(io.StringIO(content))
        except MemoryError:
            raise
        except Exception:  # ezdxf raises many kinds of error for a damaged file
            document = _recovered(content, notices)
    # To a file without a header ezdxf gives its own, which is in metres.
    return document, _unit(document.units if has_unit else 0, notices)


def plain_name(name: str) -> str:
    """Returns a name with its true characters.

    Files before R2007 spell out those that their code page lacks, and ezdxf leaves them so.
    """
    from ezdxf.lldxf import encoding

    spelt = encoding.BACKSLASH_UNICODE.sub(lambda found: encoding.decode_dxf_unicode(found[0]), name)
    spelt = encoding.decode_mif_to_unicode(spelt)
    return str(spelt.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


def _decoded(path: Path, data: bytes) -> str:
    """Decodes a DXF file, trying UTF-8 first.

    Many programs write that whatever the header says, and text in a code page is hardly ever valid as UTF-8.
    """
    from ezdxf.filemanagement import dxf_file_info

    try:
        return data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:  # bytes that are dropped could make one layer of two
        return data.decode(dxf_file_info(path).encoding, "backslashreplace")


def _recovered(content: str, notices: list[str]) -> Any:
    """Repairs a damaged file where that is safe.

    Left to itself, ezdxf would also read 1,5 as 1, and half a file as the whole.
    """
    from ezdxf import recover
    from ezdxf.audit import AuditError

    if not re.search(r"^ *EOF\W*\Z", content[-1000:], re.MULTILINE):
        raise ValueError("it does not end with EOF")
    spelt = re.sub(r"[^\0-\x7f]", lambda found: f"\\U+{ord(found[0]):04X}", content)
    document, auditor = recover.read(io.BytesIO(spelt.encode("ascii")))
    faults = [*auditor.errors, *auditor.fixes]
    for fault in faults:
        if fault.code == AuditError.INVALID_FLOATING_POINT_VALUE:
            raise ValueError(fault.message.removeprefix("recovered ").rpartition(" as ")[0])
    notices.append("the file is damaged, and was repaired as it was read; compare the model with the drawing")
    notices += [f"repair: {fault.message}" for fault in faults[:_MOST_REPAIRS]]
    if len(faults) > _MOST_REPAIRS:
        notices.append(f"there are {len(faults) - _MOST_REPAIRS:,} more repairs")
    return document


def _unit(code: Any, notices: list[str]) -> str | None:
    if code in range(1, len(_UNITS) + 1):
        return _UNITS[int(code) - 1]
    reason = f"$INSUNITS is {code}, which is no known unit" if code else "the drawing names no unit"
    notices.append(f"{reason}, so the model has none; its lengths are the drawing's numbers")
    return None
