"""Cuts a curve into parts that can be members: each has two distinct ends, and no corner between them."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tmm._base.arrays import Array, norm
from tmm._files.drawings.pieces import Line, Piece, Spline

_CORNER = 1e-9  # radians


def parts(piece: Piece, tolerance: float) -> Iterator[Piece]:
    """Yields the parts of a curve that can be members.

    A spline is clamped at its ends, and a closed curve is cut in the middle.
    """
    smooth: list[Piece] = [piece]
    if isinstance(piece, Spline):
        low, high = piece.domain
        inner = np.unique(piece.knots[(piece.knots > low) & (piece.knots < high)]).tolist()
        rounding = piece.rounding
        corners = [knot for knot in inner if _has_corner(piece, knot, rounding)]
        smooth = [piece.between_knots(a, b) for a, b in pairwise([low, *corners, high])]
    for part in smooth:
        closed = norm(part.points[0] - part.points[-1]) <= tolerance < part.size
        for half in (part.between(0, 0.5), part.between(0.5, 1)) if closed else (part,):
            yield Line(half.points[[0, -1]]) if isinstance(half, Spline) and _is_straight(half.points) else half


def _has_corner(spline: Spline, knot: float, rounding: float) -> bool:
    """Returns whether a spline has a corner at this knot.

    A place at which the curve comes to rest counts too, since it may set off in any direction.
    """
    first, stop = np.searchsorted(spline.knots, knot), np.searchsorted(spline.knots, knot, "right")
    if stop - first > spline.degree:
        return True
    if stop - first < spline.degree:  # these control points alone decide the place and the tangent
        return bool(np.ptp(spline.points[stop - spline.degree - 1 : first], axis=0).max() <= rounding)
    before, after = np.diff(spline.points[first - 2 : first + 1], axis=0)  # the curve touches its control polygon
    if min(norm(before), norm(after)) <= rounding:
        return True
    return bool(before @ after <= 0 or norm(np.cross(before, after)) > _CORNER * norm(before) * norm(after))


def _is_straight(points: Array) -> bool:
    chord = points[-1] - points[0]
    off_line = norm(np.cross(points - points[0], chord)).max()
    return bool(off_line <= 1e-14 * (chord @ chord) and (np.diff(points @ chord) >= 0).all())
