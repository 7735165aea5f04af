"""The helical axis."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._definition.axis import Axis, Chord, Trace

_MOST_TURNS = 10_000


@dataclass(frozen=True)
class Helix(Axis):
    """An axis that winds about a vertical line, and climbs evenly.

    Keys:
        center: the global [x, y] of the vertical about which the helix winds.
        turns: the number of turns, anticlockwise from above if positive; it must match the ends.

    Example:
        >>> import tmm
        >>> model = tmm.Model("space")
        >>> model.section("s", E=30e6, nu=0.2, shape="circle", d=0.5)
        >>> model.node("A", 0, 0, 0)
        >>> model.node("B", 10, 0, 3)
        >>> axis = tmm.elements.Helix(center=[5, 0], turns=0.5)
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    name = "helix"
    center: Sequence[float]
    turns: float

    def trace(self, chord: Chord) -> Trace:
        first = complex(*chord.start[:2]) - complex(*checks.vector(chord.label, "center", self.center, 2))
        last, climb = first + complex(*chord.vector[:2]), chord.vector[2]
        if not first or abs(abs(last) - abs(first)) > 1e-6 * abs(first):
            raise chord.refusal(f"its ends lie {abs(first):.9g} and {abs(last):.9g} from center; make these equal")
        turns = chord.number("turns", self.turns)
        part = cmath.phase(last / first) / math.tau
        exact = part + round(turns - part)
        if abs(exact - turns) > 1e-4 or not 1e-9 < abs(exact) <= _MOST_TURNS:
            raise chord.refusal(
                f"turns is {turns:g}, but its ends are {part % 1:.9g} of a turn apart; "
                f"give that plus a whole number, up to {_MOST_TURNS:,}"
            )
        angle = math.tau * exact

        def position(t: Array) -> Array:
            level = first * np.expm1(1j * angle * t)
            return np.stack([level.real, level.imag, climb * t], axis=1)

        def derivative(t: Array) -> Array:
            level = 1j * angle * first * np.exp(1j * angle * t)
            return np.stack([level.real, level.imag, np.full(len(t), climb)], axis=1)

        return Trace(position, derivative, np.linspace(0, 1, math.ceil(4 * abs(exact)) + 1).tolist(), uniform=True)
