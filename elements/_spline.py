"""A smooth axis through given points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmm._base import checks
from tmm._base.arrays import norm
from tmm._definition.axis import Axis, Chord, Trace
from tmm.elements._survey import refuse_slips


@dataclass(frozen=True)
class Spline(Axis):
    """A smooth axis through given points, which may include the member's ends.

    It is the not-a-knot cubic spline, by chord length.

    Keys:
        points: global points from start to end: on the curve for a spline, and control points for a NURBS.

    Example:
        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=30e6, A=1.0, I=0.05)
        >>> model.node("A", 0, 0)
        >>> model.node("B", 40, 0)
        >>> axis = tmm.elements.Spline(points=[[10, 6], [20, 8], [30, 6]])
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    name = "spline"
    points: Sequence[Sequence[float]]

    def trace(self, chord: Chord) -> Trace:
        from scipy.interpolate import CubicSpline

        if not checks.is_list(self.points) or not len(self.points):
            raise chord.refusal(f"points is {checks.shown(self.points)}; give a list of points on the axis")
        inner = [chord.point("points", point) for point in self.points]
        same = 1e-9 * float(norm(chord.vector))
        start_gap, end_gap = norm(inner[0]), norm(inner[-1] - chord.vector)
        if len(inner) > 1 and norm(inner[0] - chord.vector) + norm(inner[-1]) < start_gap + end_gap:
            raise chord.refusal("its points run from its end to its start; reverse them, or the member's nodes")
        if start_gap <= same:  # the points may include the ends, which come from the nodes
            inner = inner[1:]
        if end_gap <= same:
            inner = inner[:-1]
        points = np.array([np.zeros(3), *inner, chord.vector])
        steps = norm(np.diff(points, axis=0))
        if steps.min() <= max(same, 1e-12 * steps.sum()):
            repeated = (points[steps.argmin()] + chord.start)[: len(self.points[0])].tolist()
            raise chord.refusal(f"its spline has the point {repeated} twice in a row; drop one")
        refuse_slips(chord, points)
        knots = np.concatenate([[0.0], steps.cumsum()])
        knots /= knots[-1]
        spline = CubicSpline(knots, points)
        return Trace(spline, spline.derivative(), knots.tolist())
