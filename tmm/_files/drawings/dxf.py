"""Collects the visible curves of a DXF drawing, in world coordinates.

Blocks are placed here, by products of their matrices. ezdxf's own way, which transforms each inner reference, leaves
the spacing of an array unscaled and fails on a scale of zero.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from tmm._base import limits
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.extras import require
from tmm._base.progress import progress
from tmm._files.drawings import entities, loading
from tmm._files.drawings.pieces import Piece


@dataclass
class Drawing:
    unit: str | None = None
    curves: list[tuple[str, str, Piece]] = field(default_factory=list)  # with their layers and entity types
    left_out: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # by layer, entity type and reason
    doubts: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # likewise: taken, but not quite as drawn
    notices: list[str] = field(default_factory=list)  # on the file as a whole


def read(path: Path) -> Drawing:
    require("ezdxf", "dxf", "tmm import")
    drawing = Drawing()
    try:
        document, drawing.unit = loading.load(path, drawing.notices)
        _check_count(path, document)
        collector = _Collector(drawing, document)
        with np.errstate(all="ignore"):  # what is not finite is left out
            for entity in progress(document.modelspace(), "entities"):
                collector.add(entity, "0", None)
    except (ModelError, MemoryError):
        raise
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror or error}; check the file") from None
    except Exception as error:  # ezdxf raises many kinds of error for a damaged file
        reason = str(error)[:100] or type(error).__name__
        raise ModelError(f"{path} is not a readable DXF drawing ({reason}); export it again as DXF") from None
    return drawing


def _check_count(path: Path, document: Any) -> None:
    """Refuses too many entities: blocks within blocks let a small file stand for any number of them."""
    sizes: dict[str, int] = {}

    def size(held: Iterable[Any], depth: int) -> int:
        if depth > limits.NESTING:
            raise ModelError(f"{path}: its blocks are nested more than {limits.NESTING} deep; explode them")
        total = 0
        for entity in held:
            if entity.dxftype() == "INSERT":
                name = entity.dxf.name
                if name not in sizes:
                    sizes[name] = size(entity.block() or (), depth + 1)
                total += (1 + sizes[name]) * math.prod(_array_size(entity))
            else:
                total += 1
        return total

    if size(document.modelspace(), 0) > limits.ENTITIES:
        raise ModelError(f"{path}: with its blocks it has more than {limits.ENTITIES:,} entities; export only the axes")


class _Collector:
    def __init__(self, drawing: Drawing, document: Any) -> None:
        self._drawing = drawing
        # Layers match in any letter case, and need not be in the table.
        records = {loading.plain_name(record.dxf.name): record for record in document.layers}
        self._layers = {name.lower(): (name, record) for name, record in records.items()}

    def add(self, entity: Any, inherited: str, matrix: Array | None) -> None:
        """Adds an entity to the drawing.

        Within a block, what is on layer 0 takes the layer of the block's reference, and `matrix` places it.
        """
        kind = entity.dxftype()
        own = loading.plain_name(_attribute(entity, "layer") or "0")
        name = inherited if own == "0" else own
        layer, record = self._layers.setdefault(name.lower(), (name, None))
        reason: str | None
        if record and (record.is_frozen() or (record.is_off() and kind != "INSERT")):
            reason = "the layer is off or frozen"
        elif _attribute(entity, "invisible"):
            reason = "it is invisible"
        elif kind == "INSERT":
            reason = self._add_block(entity, layer, matrix)
        else:
            reason = self._add_curve(entity, layer, matrix)
        if reason:
            self._drawing.left_out[layer, kind, reason] += 1

    def _add_block(self, reference: Any, layer: str, outer: Array | None) -> str | None:
        """Adds the entities of a block's reference, or else returns the reason why it cannot."""
        from ezdxf.xclip import XClip

        block = reference.block()
        if not block:
            return "its block is empty or in another file"
        if not (reference.dxf.xscale and reference.dxf.yscale):
            return "its scale is zero"
        if XClip(reference).is_clipping_enabled:
            doubt = f"block {loading.plain_name(block.name)!r} is clipped, but all of it is taken; trim it instead"
            self._drawing.doubts[layer, "INSERT", doubt] += 1
        for matrix in _placements(reference):
            placed = matrix if outer is None else matrix @ outer
            for inner in block:
                if inner.dxftype() != "ATTDEF":  # a template for text, which is not drawn
                    self.add(inner, layer, placed)
        return None

    def _add_curve(self, entity: Any, layer: str, matrix: Array | None) -> str | None:
        """Adds the pieces of a curve, or else returns the reason why it cannot."""
        kind = entity.dxftype()
        try:
            pieces, doubts = entities.read(entity)
        except entities.NoCurveError as error:
            return str(error)
        if matrix is not None:
            pieces = [piece.placed(matrix) for piece in pieces]
        if not all(np.abs(piece.points).max() <= limits.MAGNITUDE for piece in pieces):
            return entities.UNSOUND
        self._drawing.curves += [(layer, kind, piece) for piece in pieces]
        self._drawing.doubts.update((layer, kind, doubt) for doubt in doubts)
        return None


def _attribute(entity: Any, key: str) -> Any:
    return entity.dxf.get(key) if entity.dxf.is_supported(key) else None


def _array_size(reference: Any) -> tuple[int, int]:
    """Returns the rows and columns of a block's array. Copies without a spacing count as one."""
    dxf = reference.dxf
    return max(dxf.row_count, 1) if dxf.row_spacing else 1, max(dxf.column_count, 1) if dxf.column_spacing else 1


def _placements(reference: Any) -> Iterator[Array]:
    """Yields for each copy of a block the 4 × 4 matrix that multiplies its points, as rows, from the right."""
    from ezdxf.math import Vec3

    dxf, (rows, columns) = reference.dxf, _array_size(reference)
    dxf.zscale = dxf.zscale or 1  # programs that draw in 2D write 0 for none
    first = np.array(list(reference.matrix44().rows()))
    for row, column in product(range(rows), range(columns)):
        # An array turns with its reference, but is scaled only by those around it.
        step = Vec3(column * dxf.column_spacing, row * dxf.row_spacing).rotate_deg(dxf.rotation)
        matrix = first.copy()
        matrix[3, :3] += reference.ocs().to_wcs(step).xyz
        yield matrix
