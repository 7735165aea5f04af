"""The spline of CAD programs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array, norm
from tmm._definition.axis import Axis, Chord, Trace

MOST_DEGREE = 25
_CREEP = 1e-10  # of the mean speed; a curve that is much slower counts as having no tangent

_OfParameter = Callable[[Array], Array]


@dataclass(frozen=True)
class Nurbs(Axis):
    """The rational B-spline of CAD programs, as an axis. Its first and last control points are the member's ends.

    Keys:
        degree: the degree of the polynomials, from 2 to 25.
        points: global points from start to end: on the curve for a spline, and control points for a NURBS.
        knots: numbers that never fall; there are `degree` + 1 more of them than of points.
        weights: a positive weight for each control point; they are equal if this is absent.

    Example:
        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=30e6, A=1.0, I=0.05)
        >>> model.node("A", 0, 0)
        >>> model.node("B", 40, 0)
        >>> axis = tmm.elements.Nurbs(degree=2, points=[[0, 0], [20, 16], [40, 0]], knots=[0, 0, 0, 1, 1, 1])
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    name = "nurbs"
    degree: int
    points: Sequence[Sequence[float]]
    knots: Sequence[float]
    weights: Sequence[float] | None = None

    def trace(self, chord: Chord) -> Trace:
        degree = checks.count(chord.label, "degree", self.degree, MOST_DEGREE, least=2)
        if not checks.is_list(self.points) or len(self.points) <= degree:
            raise chord.refusal(f"points is {checks.shown(self.points)}; give at least {degree + 1} control points")
        points = np.array([chord.point("points", point) for point in self.points])
        weights = np.ones((len(points), 1))
        if self.weights is not None:
            given = checks.vector(chord.label, "weights", self.weights, len(points))
            weights[:, 0] = [checks.positive(chord.label, "weights", weight) for weight in given]
        knots = self._knots(chord, degree, len(points))
        position, derivative = _rational(knots, points, weights)
        if _repeats(points) > 1 or _repeats(points[::-1]) > 1:
            derivative = _restless(knots, points, weights)
        return Trace(position, derivative, np.unique(knots).tolist())

    def _knots(self, chord: Chord, degree: int, count: int) -> Array:
        """Returns the knots, checked and scaled to run from 0 to 1."""
        knots = np.array(checks.vector(chord.label, "knots", self.knots, count + degree + 1))
        clamped = knots[0] == knots[degree] < knots[degree + 1] and knots[-degree - 2] < knots[-degree - 1] == knots[-1]
        if not clamped or (np.diff(knots) < 0).any():
            remedy = f"give numbers that never fall, with the first and the last {degree + 1} times each"
            raise checks.refusal(chord.label, "knots", self.knots, remedy)
        knots -= knots[0]
        knots /= knots[-1]
        values, repeats = np.unique(knots[degree + 1 : -degree - 1], return_counts=True)
        if (repeats > degree).any() or (np.diff([0.0, *values, 1.0]) < 1e-10).any():
            remedy = f"an inner knot may come {degree} times at most, and two must be equal or clearly apart"
            raise checks.refusal(chord.label, "knots", self.knots, remedy)
        return knots


def _rational(knots: Array, points: Array, weights: Array) -> tuple[_OfParameter, _OfParameter]:
    """Returns the spline's position and its derivative, as functions of the parameter."""
    from scipy.interpolate import BSpline

    spline = BSpline(knots, np.hstack([points * weights, weights]), len(knots) - len(points) - 1)

    def position(t: Array) -> Array:
        values: Array = spline(t)
        return values[:, :3] / values[:, 3:]

    def derivative(t: Array) -> Array:
        values, slopes = spline(t), spline(t, 1)
        tangents: Array = (slopes[:, :3] - values[:, :3] * (slopes[:, 3:] / values[:, 3:])) / values[:, 3:]
        return tangents

    return position, derivative


def _repeats(points: Array) -> int:
    """Returns how many times the first point comes in a row."""
    return int(np.argmax(norm(points - points[0]) > 0))


def _restless(knots: Array, points: Array, weights: Array) -> _OfParameter:
    """Returns the derivative of a spline that comes to rest at an end, where a control point is repeated.

    Its tangent there points to the next control point, and a trace of speed that way keeps it defined. Each half is
    measured from its own end, or rounding would drown that trace.
    """
    halves = []
    for order, sign in ((slice(None), 1), (slice(None, None, -1), -1)):
        relative = points - points[order][0]
        count = _repeats(points[order])
        towards = relative[order][count]
        creep = sign * _CREEP * (count > 1) * norm(np.diff(points, axis=0)).sum() * towards / norm(towards)
        halves.append((_rational(knots, relative, weights)[1], creep))
    (early, first), (late, last) = halves

    def derivative(t: Array) -> Array:
        share = t[:, None]
        tangents: Array = np.where(share < 0.5, early(t), late(t)) + (1 - share) * first + share * last
        return tangents

    return derivative
