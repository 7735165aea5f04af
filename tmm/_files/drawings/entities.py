"""The pieces that each type of DXF entity stands for."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from tmm._base import limits
from tmm._base.arrays import Array, norm
from tmm._files.drawings.pieces import Line, Piece, Spline, arc_through

UNSOUND = "its data do not make a curve"
_COMPOUND = ("MLINE", "REGION", "ACAD_PROXY_ENTITY")


class NoCurveError(Exception):
    """Raised for an entity that is left out. Its message says why."""


def read(entity: Any) -> tuple[list[Piece], list[str]]:
    """Returns an entity's pieces, and the ways in which they may differ from what a CAD program shows."""
    from ezdxf import DXFError

    kind = entity.dxftype()
    if kind in _COMPOUND:
        raise NoCurveError("it is not a plain line or curve; explode it if it holds axes")
    if kind in ("XLINE", "RAY"):
        raise NoCurveError("it is endless")
    if kind not in _READERS or (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
        raise NoCurveError("it is not a line or a curve")
    try:
        pieces = list(_READERS[kind](entity))
    except (ArithmeticError, ValueError, DXFError):
        pieces = []
    if not pieces or not all(np.abs(piece.points).max() <= limits.MAGNITUDE for piece in pieces):
        raise NoCurveError(UNSOUND)
    return pieces, list(_doubts(entity, pieces[0]))


def _doubts(entity: Any, piece: Piece) -> Iterator[str]:
    if entity.dxf.is_supported("thickness") and entity.dxf.thickness:
        yield "it has a thickness, but only its base is taken"
    if entity.dxftype() == "POLYLINE" and entity.dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:
        yield "it is smoothed, and taken as the straight segments that are stored; make it a spline for the true curve"
    if entity.dxftype() == "SPLINE":
        if not entity.control_point_count():
            yield "it is stored by its fit points alone, between which it may differ from the CAD program's curve"
        if entity.closed and norm(np.subtract(*piece.at(np.array([0.0, 1.0])))) > 1e-6 * piece.size:
            yield "it is marked as closed, but its ends do not meet, and it is left open"


def _points(vectors: Iterable[Any]) -> Array:
    return np.array([tuple(vector) for vector in vectors], float).reshape(-1, 3)


def _line(entity: Any) -> Iterator[Piece]:
    yield Line(_points([entity.dxf.start, entity.dxf.end]))


def _arc(entity: Any) -> Iterator[Piece]:
    start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if entity.dxftype() == "ARC" else (0.0, 360.0)
    sweep = (end - start) % 360 or 360.0 * (end != start)
    # A whole circle needs two nodes, and gets four, where supports and loads usually are.
    count = 4 if sweep > 360 - 1e-6 else 1
    for part in range(count):
        yield arc_through(_points(entity.vertices(start + sweep * (part + half / 2) / count for half in range(3))))


def _polyline(entity: Any) -> Iterator[Piece]:
    if entity.dxftype() == "LWPOLYLINE":
        closed, height = entity.closed, entity.dxf.elevation
        corners = [(x, y, height, bulge) for x, y, bulge in entity.get_points("xyb")]
    else:
        closed, height = entity.is_closed, entity.dxf.elevation.z
        drawn = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]  # not a spline's frame
        corners = [(*vertex.dxf.location.xyz, vertex.dxf.bulge) for vertex in drawn]
        if entity.is_2d_polyline:
            corners = [(x, y, height or corners[0][2], bulge) for x, y, _, bulge in corners]
    in_space = entity.dxftype() == "POLYLINE" and entity.is_3d_polyline
    for (x, y, z, bulge), (u, v, w, _) in zip(corners, corners[1:] + corners[:1] * closed, strict=False):
        points = [(x, y, z), (u, v, w)]
        if abs(bulge) > 1e-12 and not in_space:  # the bulge is the arc's height over half its chord, to the right
            points.insert(1, ((x + u + bulge * (v - y)) / 2, (y + v - bulge * (u - x)) / 2, z))
        placed = _points(points if in_space else entity.ocs().points_to_wcs(points))
        yield Line(placed) if len(placed) == 2 else arc_through(placed)


def _spline(entity: Any) -> Iterator[Piece]:
    """Reads a SPLINE. ezdxf's own tool rounds the knots, and takes no notice of a spline's being closed."""
    points, knots, weights = _by_control_points(entity) if entity.control_point_count() else _by_fit_points(entity)
    degree = len(knots) - len(points) - 1
    moderate = (np.abs(knots) <= limits.MAGNITUDE).all() and ((weights > 1e-30) & (weights < 1e30)).all()
    sound = moderate and 0 < degree < len(points) == len(weights)
    if sound and (np.diff(knots) >= 0).all() and knots[degree] < knots[-degree - 1]:
        # Knots that a program meant to be equal may differ in their last digits.
        apart = np.diff(knots, prepend=-np.inf) > 1e-10 * (knots[-degree - 1] - knots[degree])
        yield Spline(points, knots[apart][apart.cumsum() - 1], weights)


def _by_control_points(entity: Any) -> tuple[Array, Array, Array]:
    points, knots, degree = _points(entity.control_points), np.array(entity.knots), entity.dxf.degree
    weights = np.array(entity.weights) if len(entity.weights) else np.ones(len(points))
    if not 0 < degree <= len(points) == len(weights):
        raise NoCurveError(UNSOUND)
    periodic = entity.dxf.flags & (entity.CLOSED | entity.PERIODIC)
    if periodic and len(knots) in (0, len(points) + 1) and (points[0] != points[-1]).any():  # one period is stored
        if len(knots) and np.ptp(np.diff(knots)) > 1e-9 * np.ptp(knots):
            raise NoCurveError("it is periodic with uneven knots, which programs read differently; break it once")
        around = np.arange(len(points) + degree) % len(points)
        return points[around], np.arange(len(around) + degree + 1.0), weights[around]
    if not len(knots):
        knots = np.array(entity.construction_tool().knots())
    if entity.dxf.hasattr("degree") and len(knots) != len(points) + degree + 1:
        raise NoCurveError("its knots do not suit its degree and its control points")
    return points, knots, weights


def _by_fit_points(entity: Any) -> tuple[Array, Array, Array]:
    """Makes the spline through fit points, as CAD programs do.

    It is a cubic over the lengths of the chords, without curvature at an end that has no tangent.
    """
    points = _points(entity.fit_points)
    points = np.concatenate([points, points[:1]]) if entity.closed else points
    points = points[norm(np.diff(points, axis=0, prepend=np.inf)) != 0]
    if len(points) < 2:
        raise NoCurveError(UNSOUND)
    tangents = _points(entity.dxf.get(key, (0, 0, 0)) for key in ("start_tangent", "end_tangent"))
    ends = [[(1, tangent / norm(tangent)) if tangent.any() else (2, np.zeros(3))] for tangent in tangents]
    lengths = np.append(0, norm(np.diff(points, axis=0)).cumsum())
    periodic = entity.closed and not tangents.any()
    spline = make_interp_spline(lengths, points, 3, bc_type="periodic" if periodic else ends)
    return spline.c, spline.t / spline.t[-4], np.ones(len(spline.c))


def _ellipse(entity: Any) -> Iterator[Piece]:
    """Reads an ELLIPSE as a rational quadratic: the image of circular arcs, each of a quarter turn at most."""
    start, end = entity.dxf.start_param, entity.dxf.end_param
    sweep = (end - start) % math.tau
    sweep = math.tau if min(sweep, math.tau - sweep) < 1e-9 and abs(end - start) > 1 else sweep
    count = max(1, math.ceil(sweep / (math.pi / 2) - 1e-9))
    angles = np.linspace(start, start + sweep, 2 * count + 1)
    weights = np.where(np.arange(len(angles)) % 2, math.cos(sweep / count / 2), 1.0)
    centre, major, minor = _points([entity.dxf.center, entity.dxf.major_axis, entity.minor_axis])
    points = centre + np.outer(np.cos(angles) / weights, major) + np.outer(np.sin(angles) / weights, minor)
    yield Spline(points, np.array([0.0, *np.arange(count + 1).repeat(2), count]), weights)


_READERS = {
    "LINE": _line, "ARC": _arc, "CIRCLE": _arc, "LWPOLYLINE": _polyline, "POLYLINE": _polyline, "SPLINE": _spline,
    "HELIX": _spline, "ELLIPSE": _ellipse,
}  # fmt: skip
