"""The curves of a drawing: lines, arcs and splines, each with a parameter t from 0 to 1."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from tmm._base.arrays import Array, norm

_TURN = 0.1  # radians between the samples of an arc
_SAMPLES = 16  # between two knots


@dataclass(frozen=True)
class Piece(ABC):
    points: Array

    @property
    def size(self) -> float:
        return float(np.ptp(self.points, axis=0).max())

    def placed(self, matrix: Array) -> "Piece":
        """Returns the piece's image under an affine map of rows, 4 × 4."""
        return replace(self, points=self.points @ matrix[:3, :3] + matrix[3, :3])

    @abstractmethod
    def at(self, t: Array) -> Array:
        """Returns the point at each parameter."""

    @abstractmethod
    def nearest(self, points: Array) -> Array:
        """Returns the parameters of the places nearest to these points, exactly for those that are close."""

    @abstractmethod
    def samples(self) -> Array:
        """Returns parameters, from 0 to 1, between which the piece is nearly straight."""

    @abstractmethod
    def between(self, low: float, high: float) -> "Piece":
        """Returns the part of the curve from one parameter to another."""

    @abstractmethod
    def axis(self, start: Array, end: Array) -> dict[str, Any] | None:
        """Returns the piece as a model file's axis, between the nodes that its ends are joined to.

        Its points have as many coordinates as those have.
        """


class Line(Piece):
    """A straight piece, whose `points` are its ends."""

    def at(self, t: Array) -> Array:
        points: Array = self.points[0] + t[:, None] * (self.points[1] - self.points[0])
        return points

    def nearest(self, points: Array) -> Array:
        chord = self.points[1] - self.points[0]
        t: Array = np.clip((points - self.points[0]) @ chord / (chord @ chord), 0, 1)
        return t

    def samples(self) -> Array:
        return np.array([0.0, 1.0])

    def between(self, low: float, high: float) -> Piece:
        return Line(self.at(np.array([low, high])))

    def axis(self, start: Array, end: Array) -> None:
        return None


def arc_through(points: Array) -> Piece:
    """Makes the arc through a start, a middle and an end. It is a line if rounding has left no rise or no chord."""
    start, middle, end = points
    return Arc(points) if np.cross(middle - start, end - start).any() else Line(points[::2])


class Arc(Piece):
    """A circular piece, whose `points` are its ends with its middle between them.

    All is measured from the chord, since the centre may be far off.
    """

    @cached_property
    def _shape(self) -> tuple[Array, Array, Array, float, float]:
        """Works out the chord's middle, unit vectors along and across it, the radius, and half the angle."""
        start, middle, end = self.points
        half = (end - start) / 2
        rise = middle - start - half
        rise -= half * (rise @ half) / (half @ half)
        angle = 2 * math.atan2(norm(rise), norm(half))
        return start + half, half / norm(half), rise / norm(rise), float(norm(half)) / math.sin(angle), angle

    def placed(self, matrix: Array) -> Piece:
        along, across = np.array(self._shape[1:3]) @ matrix[:3, :3]
        if max(abs(along @ along - across @ across), abs(along @ across)) <= 1e-12 * (along @ along):
            return arc_through(super().placed(matrix).points)
        return self._as_spline().placed(matrix)  # part of an ellipse

    def at(self, t: Array) -> Array:
        origin, along, across, radius, angle = self._shape
        x, y = np.sin((2 * t - 1) * angle), 2 * np.sin(t * angle) * np.sin((1 - t) * angle)
        points: Array = origin + radius * (np.outer(x, along) + np.outer(y, across))
        return points

    def nearest(self, points: Array) -> Array:
        origin, along, across, radius, angle = self._shape
        turn = np.arctan2((points - origin) @ along, (points - origin) @ across + radius * math.cos(angle))
        t: Array = np.clip((turn / angle + 1) / 2, 0, 1)
        return t

    def samples(self) -> Array:
        return np.linspace(0, 1, 2 + int(2 * self._shape[4] / _TURN))

    def between(self, low: float, high: float) -> Piece:
        return arc_through(self.at(np.linspace(low, high, 3)))

    def axis(self, start: Array, end: Array) -> dict[str, Any]:
        return {"type": "arc", "through": self.points[1, : len(start)].tolist()}

    def _as_spline(self) -> "Spline":
        """Returns the arc as rational quadratics, each of a quarter turn at most.

        Each has a control point where its end tangents meet.
        """
        angle = self._shape[4]
        count = max(1, math.ceil(angle / (math.pi / 4) - 1e-9))
        points, weights = self.at(np.linspace(0, 1, 2 * count + 1)), np.ones(2 * count + 1)
        weights[1::2] = math.cos(angle / count)
        points[1::2] += (points[1::2] - (points[:-1:2] + points[2::2]) / 2) / weights[1]
        return Spline(points, np.array([0.0, *np.arange(count + 1).repeat(2), count]), weights)


@dataclass(frozen=True)
class Spline(Piece):
    """A rational B-spline, whose `points` are its control points."""

    knots: Array
    weights: Array

    @property
    def degree(self) -> int:
        return len(self.knots) - len(self.points) - 1

    @property
    def domain(self) -> tuple[float, float]:
        """The knots at which t is 0 and 1."""
        return float(self.knots[self.degree]), float(self.knots[-self.degree - 1])

    @property
    def rounding(self) -> float:
        """The distance within which control points count as one point, repeated."""
        return max(1e-12 * self.size, 4e-15 * float(np.abs(self.points).max()))

    def at(self, t: Array) -> Array:
        lifted = self._lifted(t)
        points: Array = self.points[0] + lifted[:, :3] / lifted[:, 3:]
        return points

    def nearest(self, points: Array) -> Array:
        starts, tree = self._starts
        t: Array = starts[tree.query(points)[1]]
        for _ in range(50):  # a few steps, but for an end at which the curve comes to rest
            lifted, rates = self._lifted(t), self._lifted(t, 1)
            places = lifted[:, :3] / lifted[:, 3:]
            slopes = (rates[:, :3] - places * rates[:, 3:]) / lifted[:, 3:]
            misses = points - self.points[0] - places
            steps = (misses * slopes).sum(axis=1) / np.maximum(norm(slopes) ** 2, 1e-200)
            before, t = t, np.clip(t + np.clip(steps, -1 / len(starts), 1 / len(starts)), 0, 1)
            if np.abs(t - before).max() < 1e-13:
                break
        return t

    def samples(self) -> Array:
        edges = np.unique(np.clip(self._lifted.t, 0, 1))
        t: Array = np.interp(np.arange((len(edges) - 1) * _SAMPLES + 1) / _SAMPLES, np.arange(len(edges)), edges)
        return t

    def between(self, low: float, high: float) -> "Spline":
        first, last = self.domain
        wanted = first + np.array([low, high]) * (last - first)
        # A cut just beside a knot would leave a sliver of a span.
        closest = self.knots[np.abs(self.knots[:, None] - wanted).argmin(axis=0)]
        return self.between_knots(*np.where(np.abs(closest - wanted) < 1e-9 * (last - first), closest, wanted).tolist())

    def between_knots(self, low: float, high: float) -> "Spline":
        """Returns the part of the curve between these values of its knots, clamped at both."""
        spline, degree = self, self.degree
        for knot in (low, high):
            while (spline.knots == knot).sum() < degree:
                spline = spline._with_knot(knot)
        knots = spline.knots
        first, stop = int(np.searchsorted(knots, low, "right")), int(np.searchsorted(knots, high))
        kept = slice(first - degree - 1, stop)
        clamped = np.concatenate([[low] * (degree + 1), knots[first:stop], [high] * (degree + 1)])
        return Spline(spline.points[kept], clamped, spline.weights[kept])

    def axis(self, start: Array, end: Array) -> dict[str, Any]:
        points = self.points[:, : len(start)].copy()
        for node, order in ((start, slice(None)), (end, slice(None, None, -1))):
            # Repeats of an end move with it, or the curve would begin with a hook.
            repeats = np.logical_and.accumulate(norm(self.points[order] - self.points[order][0]) <= self.rounding)
            points[order][repeats] = node
        axis = {"type": "nurbs", "degree": self.degree, "points": points.tolist(), "knots": self.knots.tolist()}
        return axis | {"weights": self.weights.tolist()} if np.ptp(self.weights) > 1e-15 * self.weights[0] else axis

    @cached_property
    def _lifted(self) -> Any:
        """Returns the spline in homogeneous coordinates, measured from the first control point."""
        (low, high), weights = self.domain, self.weights[:, None]
        lifted = np.hstack([(self.points - self.points[0]) * weights, weights])
        return BSpline((self.knots - low) / (high - low), lifted, self.degree)

    @cached_property
    def _starts(self) -> tuple[Array, Any]:
        samples = self.samples()
        middles = (samples[:-1] + samples[1:]) / 2
        return middles, KDTree(self.at(middles))

    def _with_knot(self, knot: float) -> "Spline":
        """Inserts a knot by Boehm's method, which leaves the curve as it is."""
        knots, degree, weights = self.knots, self.degree, self.weights[:, None]
        lifted = np.hstack([self.points * weights, weights])
        span = min(int(np.searchsorted(knots, knot, "right")), len(lifted)) - 1
        rows = np.arange(span - degree + 1, span + 1)
        share = ((knot - knots[rows]) / (knots[rows + degree] - knots[rows]))[:, None]
        blended = share * lifted[rows] + (1 - share) * lifted[rows - 1]
        lifted = np.concatenate([lifted[: rows[0]], blended, lifted[span:]])
        return Spline(lifted[:, :3] / lifted[:, 3:], np.insert(knots, span + 1, knot), lifted[:, 3])
