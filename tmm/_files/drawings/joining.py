"""Makes a model's tables of a drawing: ends that lie together become a node, and layers become sections."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.kinds import KINDS
from tmm._base.progress import progress
from tmm._definition.definition import Definition
from tmm._files.drawings import corners, splitting
from tmm._files.drawings.dxf import Drawing
from tmm._files.drawings.pieces import Piece

SPLITS = ("ends", "crossings")
_TOLERANCE = 1e-5  # of the drawing's size, unless one is given
_EMPTY = 100  # a gap of this many typical curves is no part of that size


def to_definition(
    drawing: Drawing, kind: str | None, tolerance: float | None, split: str | None
) -> tuple[Definition, float]:
    """Returns the model of a drawing, and the tolerance that was used.

    What cannot be a member is added to `drawing.left_out`.
    """
    every = np.concatenate([piece.points for _, _, piece in drawing.curves])
    extent = np.ptp(every, axis=0)
    tolerance = float(f"{_TOLERANCE * _size(drawing, every):.1g}") if tolerance is None else tolerance
    flat = extent[2] <= max(tolerance, 1e-12 * extent.max())
    if kind in ("plane", "grid") and not flat:
        raise ModelError(f"the drawing's Z varies by {extent[2]:g}, but a {kind} model is flat; use --kind space")
    kind = kind or ("plane" if flat else "space")
    # A cut is computed, and so lies on the other curve only to rounding.
    reach = max(tolerance, 1e-13 * float(np.abs(every).max())) if split else tolerance
    curves = [(layer, entity, part) for layer, entity, piece in drawing.curves for part in corners.parts(piece, reach)]
    if split:
        parts = splitting.split([piece for _, _, piece in curves], reach, split == "crossings")
        curves = [(layer, entity, part) for (layer, entity, _), cut in zip(curves, parts, strict=True) for part in cut]
    ends = np.concatenate([piece.points[[0, -1], : KINDS[kind].dimensions] for _, _, piece in curves])
    # An arc that ends at 90 degrees leaves 6e-17 in place of zero.
    ends = np.where(np.abs(ends) < 4e-16 * extent.max(), 0.0, ends)
    leaders = _leaders(ends, reach).reshape(-1, 2).tolist()
    definition = Definition(kind, None, {"length": drawing.unit} if drawing.unit else None)
    members = _Members(definition, ends, reach)
    for (layer, entity, piece), (start, end) in zip(progress(curves, "members"), leaders, strict=True):
        if reason := members.add(layer, piece, start, end):
            drawing.left_out[layer, entity, reason] += 1
    return definition, tolerance


def _size(drawing: Drawing, points: Array) -> float:
    """Returns the drawing's extent without its empty stretches.

    One such runs from a site on the map to a stray line at the origin.
    """
    sizes = [size for _, _, piece in drawing.curves if (size := piece.size)]
    if not sizes:
        return 0.0
    gaps = np.diff(np.sort(points, axis=0), axis=0)
    typical = np.quantile(sizes, 0.5, method="lower")
    return float(gaps.sum(axis=0, where=gaps <= _EMPTY * typical).max())


def _leaders(points: Array, tolerance: float) -> Array:
    """Returns for each point the earliest one within the tolerance that has not itself moved.

    No point then moves further than the tolerance.
    """
    _, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
    tree, leaders = KDTree(points[first]), np.full(len(first), -1)
    for row in np.argsort(first).tolist():
        if leaders[row] < 0:
            near = np.array(tree.query_ball_point(points[first[row]], tolerance))
            leaders[near[leaders[near] < 0]] = first[row]
    found: Array = leaders[inverse.ravel()]
    return found


class _Members:
    def __init__(self, definition: Definition, points: Array, tolerance: float) -> None:
        self._frame, self._points, self._tolerance = definition.frame, points, tolerance
        self._nodes: dict[int, str] = {}
        self._inner: dict[tuple[int, int], list[Array]] = {}  # by their ends, the members' other points

    def add(self, layer: str, piece: Piece, start: int, end: int) -> str | None:
        """Adds a piece as a member, or else returns the reason why it cannot."""
        if start == end:
            return "its ends lie within the tolerance of each other"
        inner = piece.points[1:-1] if start < end else piece.points[-2:0:-1]
        others = self._inner.setdefault((min(start, end), max(start, end)), [])
        if any(other.shape == inner.shape and (np.abs(other - inner) <= self._tolerance).all() for other in others):
            return "it repeats another"
        axis = piece.axis(self._points[start], self._points[end])
        options = {"axis": axis} if axis else {}
        try:
            self._try(start, end, options)
        except ModelError as error:
            return str(error).partition(": ")[2].partition(";")[0]
        frame = self._frame
        for point in (start, end):
            if point not in self._nodes:
                self._nodes[point] = f"n{len(self._nodes) + 1}"
                frame.add_node(self._nodes[point], tuple(self._points[point].tolist()))
        if frame.section_names.find(layer) < 0:
            frame.add_section(layer, {})
        frame.add_member(f"m{frame.members.count + 1}", self._nodes[start], self._nodes[end], layer, options)
        others.append(inner)
        return None

    def _try(self, start: int, end: int, options: dict[str, Any]) -> None:
        """Tries a member on a frame of its own, so that one which is refused leaves no nodes behind."""
        trial = Definition(self._frame.kind.name).frame
        trial.add_section("s", {})
        trial.add_node("start", self._points[start])
        trial.add_node("end", self._points[end])
        trial.add_member("m", "start", "end", "s", options)
