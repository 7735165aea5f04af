"""The transformed catenary (Strassner) and its modification by Takeda (1950)."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.axis import Axis, Chord, Trace


@dataclass(frozen=True)
class Catenary(Axis):
    """The axis that carries, without bending, a fill which grows from the crown to the springings.

    Keys:
        rise: how far the curve passes above the middle of its chord; negative for a sag.
        m: the load at the springings over that at the crown; m ≥ 0 and m + q > 1.
        q: how far the top of the fill falls from the crown to the springings, in crown loads; 0 if absent.
        bow: in place of `rise`: how far it passes to the left of that middle, seen from +Z.

    Example:
        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=30e6, A=1.0, I=0.05)
        >>> model.node("A", 0, 0)
        >>> model.node("B", 40, 0)
        >>> axis = tmm.elements.Catenary(rise=8, m=2.5)
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    name = "catenary"
    rise: float | None = None
    _: KW_ONLY
    m: float
    q: float | None = None
    bow: float | None = None

    def trace(self, chord: Chord) -> Trace:
        lift = chord.lift(self.rise, self.bow)
        m, q = chord.number("m", self.m), 0.0 if self.q is None else chord.number("q", self.q)
        ratio = m + q - 1
        if m < 0 or ratio <= 0:
            raise chord.refusal(
                f"a catenary with m = {m:g} and q = {q:g} has no root; it needs m ≥ 0 and m + q > 1 "
                "(for a uniform load use a parabola)"
            )
        if m > 1e12 or q > 1e5:
            raise chord.refusal(f"a catenary with m = {m:g} and q = {q:g} is too sharp; keep m below 1e12, q below 1e5")
        k = catenary_root(m, q)
        scale = (m - 1) / math.sinh(k / 2) ** 2

        def position(t: Array) -> Array:
            z = 2 * t[:, None] - 1
            points: Array = (
                t[:, None] * chord.vector + (1 - (scale * np.sinh(k * z / 2) ** 2 + q * z**2) / ratio) * lift
            )
            return points

        def derivative(t: Array) -> Array:
            z = 2 * t[:, None] - 1
            slopes: Array = chord.vector - (scale * k * np.sinh(k * z) + 4 * q * z) / ratio * lift
            return slopes

        return Trace(position, derivative)


def catenary_root(m: float, q: float) -> float:
    """Returns the one positive k with cosh k − m = q (sinh(k/2) / (k/2))². It exists if m + q > 1."""

    def excess(k: float) -> float:
        """Returns the equation's residual divided by sinh²(k/2), which cannot overflow."""
        return 2 - 4 * q / k**2 - (m - 1) * (2 * math.exp(-k / 2) / math.expm1(-k)) ** 2

    low, high = 0.0, 1.0
    while excess(high) < 0:
        low, high = high, 2 * high
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if excess(middle) < 0 else (low, middle)
    return high
