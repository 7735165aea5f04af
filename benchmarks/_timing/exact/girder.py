"""Moments in a thin-walled girder that is curved in plan, under AASHTO's HL-93.

The girder has forks at its ends and a point support between segments. By Müller-Breslau's principle, the influence
line of a reaction is the deflection when that support moves by 1. The Ritz method gives it, with Vlasov's energy

    ½ EI (w″ − κ φ)² + ½ GJ τ² + ½ E Iw τ′²,  where τ = φ′ + κ w′.

Statics then gives the moment anywhere, and the vehicles take every position on a fine grid.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline, PPoly
from scipy.ndimage import maximum_filter1d
from scipy.optimize import minimize_scalar

from tmm._base.arrays import Array
from tmm.benchmarks._timing.exact import shapes

Segment = tuple[float, float, float]  # the length, and the curvature at the start and at the end
_DEGREE = 12
_CUTS = (0.0, 0.02, 0.15, 0.85, 0.98, 1.0)  # warping dies away near the supports
_STEP = 0.005  # in m; the error is about 1e-8


@dataclass(frozen=True)
class Girder:
    supports: Array  # their distances along the axis
    axis: PPoly  # x + iy, by distance
    reactions: CubicSpline  # by the distance of a unit load: the force at each support, and the first fork's torque


def solved(segments: Sequence[Segment], EI: float, GJ: float, EIw: float) -> Girder:
    """The curvature must be continuous."""
    supports = np.cumsum([0.0, *(length for length, _, _ in segments)])
    curvatures = [segments[0][1], *(end for _, _, end in segments)]
    edges = np.unique([a + (b - a) * cut for a, b in pairwise(supports) for cut in _CUTS[:-1]] + [supports[-1]])
    t, weights = np.polynomial.legendre.leggauss(_DEGREE + 3)
    samples = np.linspace(-1, 1, 400, endpoint=False)
    basis, sampled, inner = shapes.smooth(_DEGREE, t), shapes.smooth(_DEGREE, samples)[0], _DEGREE - 3
    size = 2 * len(edges) + inner * (len(edges) - 1)  # the unknowns of w, which those of φ follow
    K, rows, places = np.zeros((2 * size, 2 * size)), [], []
    for i, (a, b) in enumerate(pairwise(edges)):
        half = (b - a) / 2
        index = np.r_[2 * i, 2 * i + 2, 2 * i + 1, 2 * i + 3, 2 * len(edges) + inner * i + np.arange(inner)]
        scale = np.r_[1, 1, half, half, np.ones(inner)][:, None]
        f, df, ddf = (scale * basis[order] / half**order for order in range(3))
        k = np.interp(a + half * (1 + t), supports, curvatures)
        dk = np.diff(np.interp([a, b], supports, curvatures)) / (b - a)
        strains = np.vstack([ddf, -k * f]), np.vstack([k * df, df]), np.vstack([dk * df + k * ddf, ddf])
        both = np.r_[index, size + index]
        for rigidity, strain in zip((EI, GJ, EIw), strains, strict=True):
            K[np.ix_(both, both)] += rigidity * half * (strain * weights) @ strain.T
        rows.append((index, (scale * sampled).T))
        places.append(a + half * (1 + samples))
    held = np.r_[2 * edges.searchsorted(supports), size, size + 2 * len(edges) - 2]
    free = np.setdiff1d(np.arange(2 * size), held)
    moved = np.zeros((2 * size, len(held) - 1))
    moved[held[:-1]] = np.eye(len(held) - 1)
    moved[free] = np.linalg.solve(K[np.ix_(free, free)], -K[free] @ moved)
    s = np.r_[np.concatenate(places), supports[-1]]
    lines = np.vstack([*(values @ moved[index] for index, values in rows), moved[held[-3]]])
    heading = PPoly(np.array([np.diff(curvatures) / np.diff(supports), curvatures[:-1]]), supports).antiderivative()
    return Girder(supports, CubicSpline(s, np.exp(1j * heading(s))).antiderivative(), CubicSpline(s, lines))


def moment_line(girder: Girder, s: float, loads: Array) -> Array:
    """The sagging moment at the distance s, for a unit downward load at each of the distances `loads`."""
    tangent = girder.axis(s, 1)

    def levers(places: Array) -> Array:
        """The lever arms of forces at these places; zero beyond the section."""
        return np.where(places < s, ((girder.axis(s) - girder.axis(places)) / tangent).real, 0.0)

    line = girder.reactions(loads) @ np.r_[levers(girder.supports), -tangent.imag] - levers(loads)
    return np.where((loads >= 0) & (loads <= girder.supports[-1]), line, 0.0)


def envelope(girder: Girder, s: float, sign: int) -> float:
    """The largest (sign 1) or smallest (sign −1) moment at the distance s, in kN and m."""
    front, longest, tandem = (round(spacing / _STEP) for spacing in (4.3, 9.0, 1.2))
    reach = 2 * (front + longest)
    steps = np.arange(-round(s / _STEP) - reach, round((girder.supports[-1] - s) / _STEP) + reach)
    line = sign * moment_line(girder, s, s + _STEP * steps)
    worst = 110 * (line + np.roll(line, tandem)).max()
    for way in (line, line[::-1]):
        rear = np.roll(maximum_filter1d(way, longest - front + 1), (longest + front) // 2)
        worst = max(worst, (35 * np.roll(way, -front) + 145 * (way + rear)).max())
    return float(sign * (worst + 9.3 * _STEP * np.maximum(line, 0).sum()))


def extreme(girder: Girder, segment: int, sign: int) -> float:
    """The largest (sign 1) or least (−1) moment under HL-93 over a whole segment."""
    places = np.linspace(girder.supports[segment], girder.supports[segment + 1], 21)
    values = [sign * envelope(girder, s, sign) for s in places]
    best = int(np.argmax(values))
    # Each direction of travel has a peak of its own, so both sides of the best sample are searched.
    for bounds in pairwise(places[max(best - 1, 0) : best + 2]):
        values.append(-minimize_scalar(lambda s: -sign * envelope(girder, s, sign), bounds=bounds).fun)
    return float(sign * max(values))
