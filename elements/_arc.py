"""The circular axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.axis import Axis, Chord, Formula


@dataclass(frozen=True)
class Arc(Axis):
    """A circular axis, through the member's ends and one more point. Give one of its three keys.

    Keys:
        through: in place of `rise`: a global point on the arc.
        rise: how far the curve passes above the middle of its chord; negative for a sag.
        bow: in place of `rise`: how far it passes to the left of that middle, seen from +Z.

    Example:
        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=30e6, A=1.0, I=0.05)
        >>> model.node("A", 0, 0)
        >>> model.node("B", 40, 0)
        >>> axis = tmm.elements.Arc(rise=8)
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    name = "arc"
    through: Sequence[float] | None = None
    rise: float | None = None
    bow: float | None = None

    def _formula(self, chord: Chord) -> Formula:
        if (self.through is None) == (self.rise is None and self.bow is None):
            raise chord.refusal("an arc needs one of through, rise and bow")
        x, y, z = chord.vector.tolist()
        span = math.hypot(x, y, z)
        x, y, z = x / span, y / span, z / span
        point = chord.lift(self.rise, self.bow) if self.through is None else chord.point("through", self.through)
        (u, v, w), ahead = point.tolist(), span / 2 if self.through is None else 0.0
        for _ in range(2):  # twice, for a point that is almost in line
            part = u * x + v * y + w * z
            u, v, w, ahead = u - part * x, v - part * y, w - part * z, ahead + part
        height = math.hypot(u, v, w)
        rounding = 0.0 if self.through is None else 1e-14 * (span + float(np.abs(chord.start).max()))
        if height <= rounding:
            raise chord.refusal(f"through = {self.through} is in line with its ends; move it, or leave out the axis")
        # Half the angle at the centre is the turn between the two chords to the point.
        half = math.atan2(height * span, ahead * (span - ahead) - height**2)
        if half > math.pi - 1e-7:
            raise chord.refusal("its arc is a full turn, or as good as; make two members of it")
        if half < 1e-100:
            raise chord.refusal("its arc is as good as straight; leave out the axis")
        diameter, u, v, w = span / math.sin(half), u / height, v / height, w / height
        return Formula(_arcs, (half, diameter, x, y, z, u, v, w), half * diameter, level=abs(x * v - y * u) > 1e-3)


def _arcs(parameters: Array, t: Array) -> tuple[Array, Array]:
    """Returns the positions and derivatives of a batch of arcs.

    Positions lie on secants from the start, which lose nothing when an arc is almost straight.
    """
    half, diameter, axes = parameters[:, :1], parameters[:, 1:2], parameters[:, 2:].reshape(-1, 2, 3)
    secant = (diameter * np.sin(half * t)) * np.exp(1j * half * (1 - t))
    slope = (diameter * half) * np.exp(1j * half * (1 - 2 * t))
    return secant[..., None].view(float) @ axes, slope[..., None].view(float) @ axes
