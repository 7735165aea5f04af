"""The transition curve of roads and railways."""

from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.axis import Axis, Chord, Trace
from tmm._numerics.chebyshev import gauss


@dataclass(frozen=True)
class Clothoid(Axis):
    """A transition curve, whose curvature in plan changes evenly from its start to its end.

    The length follows from the chord: it is the shortest that reaches. In space the member climbs evenly.

    Keys:
        radius_start: the radius in plan at the start: positive turns left, and absent is straight.
        radius_end: the radius in plan at the end: positive turns left, and absent is straight.

    Example:
        >>> import tmm
        >>> model = tmm.Model("grid")
        >>> model.section("s", E=30e6, nu=0.2, I=0.05, J=0.08)
        >>> model.node("A", 0, 0)
        >>> model.node("B", 40, 0)
        >>> axis = tmm.elements.Clothoid(radius_end=120)
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    name = "clothoid"
    radius_start: float | None = None
    radius_end: float | None = None

    def trace(self, chord: Chord) -> Trace:
        from scipy.optimize import brentq

        first, last = (self._curvature(chord, key) for key in ("radius_start", "radius_end"))
        run, climb = complex(*chord.vector[:2]), chord.vector[2]
        if not (first or last) or not run:
            raise chord.refusal("a clothoid needs radius_start or radius_end, and ends that differ in plan")
        rule = gauss(48)

        def heading(t: Array, length: float) -> Array:
            unit: Array = np.exp(1j * length * t * (first + (last - first) * t / 2))
            return unit

        def reach(t: Array, length: float) -> Array:
            points: Array = length * t / 2 * (heading(t[:, None] * rule.fractions, length) @ rule.weights)
            return points

        def shortfall(length: float) -> float:
            return abs(run) - float(abs(reach(np.ones(1), length)[0]))

        trials = abs(run) * (1 - 1e-12) + np.linspace(0, 4 * np.pi, 400) / (abs(first) + abs(last))
        longest = next((length for length in trials if shortfall(length) <= 0), None)
        if longest is None:
            raise chord.refusal(f"no clothoid with these radii spans its chord of {abs(run):g}; give larger radii")
        length = brentq(
            shortfall, max(trials[0] / 2, longest - trials[1] + trials[0]), longest, xtol=1e-300, rtol=1e-15
        )
        turn = run / reach(np.ones(1), length)[0]

        def lifted(level: Array, height: Array) -> Array:
            return np.stack([(turn * level).real, (turn * level).imag, height], axis=1)

        return Trace(
            lambda t: lifted(reach(t, length), climb * t),
            lambda t: lifted(length * heading(t, length), np.full(len(t), climb)),
            uniform=True,
        )

    def _curvature(self, chord: Chord, key: str) -> float:
        radius = getattr(self, key)
        if radius is not None and abs(chord.number(key, radius)) < 1e-60:
            raise chord.refusal(f"{key} is 0; leave it out where the member is straight")
        return 0.0 if radius is None else 1 / float(radius)
