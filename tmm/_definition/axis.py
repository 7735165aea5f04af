"""The interface of a member's axis."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.kinds import KINDS
from tmm._base.registry import Registry
from tmm._definition.keys import Key, by_name
from tmm._definition.measures import LENGTH

# The keys of the built-in axes. Their types are those of the fields of each axis's dataclass. A user's axis that has a
# field of one of these names gets the same conversion of units.
KEYS = by_name(
    Key("rise", "how far the curve passes above the middle of its chord; negative for a sag", LENGTH),
    Key("bow", "in place of `rise`: how far it passes to the left of that middle, seen from +Z", LENGTH),
    Key("through", "in place of `rise`: a global point on the arc", LENGTH),
    Key("m", "the load at the springings over that at the crown; m ≥ 0 and m + q > 1"),
    Key("q", "how far the top of the fill falls from the crown to the springings, in crown loads; 0 if absent"),
    Key("points", "global points from start to end: on the curve for a spline, and control points for a NURBS", LENGTH),
    Key("degree", "the degree of the polynomials, from 2 to 25"),
    Key("knots", "numbers that never fall; there are `degree` + 1 more of them than of points"),
    Key("weights", "a positive weight for each control point; they are equal if this is absent"),
    Key("radius_start", "the radius in plan at the start: positive turns left, and absent is straight", LENGTH),
    Key("radius_end", "the radius in plan at the end: positive turns left, and absent is straight", LENGTH),
    Key("center", "the global [x, y] of the vertical about which the helix winds", LENGTH),
    Key("turns", "the number of turns, anticlockwise from above if positive; it must match the ends"),
)


@dataclass(frozen=True)
class Chord:
    """The straight line between a member's ends, on which an axis is built. Vectors are global and have three parts.

    `label` names the member for messages, and `kind` is that of the model.
    """

    label: str
    kind: str
    start: Array
    vector: Array

    def number(self, key: str, value: object) -> float:
        """Returns the value of a parameter, and refuses it unless it is a finite number."""
        return checks.number(self.label, key, value)

    def point(self, key: str, value: object) -> Array:
        """Returns a point that the user gave in global coordinates, as a vector from the start."""
        given = checks.vector(self.label, key, value, KINDS[self.kind].dimensions)
        in_space = given if len(given) == 3 else [*given, 0.0]
        relative: Array = np.array(in_space) - self.start
        return relative

    def lift(self, rise: object, bow: object) -> Array:
        """Returns the vector from the chord's midpoint to the curve, for `rise` (upward) or `bow` (along Z × chord)."""
        if (rise is None) == (bow is None):
            raise self.refusal("its axis needs one of rise and bow")
        key = "rise" if bow is None else "bow"
        size = self.number(key, rise if bow is None else bow)
        if size == 0:
            raise self.refusal(f"{key} is 0; leave out the axis for a straight member")
        x, y, z = self.vector.tolist()
        if key == "rise" and self.kind == "grid":
            raise self.refusal(f"rise = {size:g} leaves the plane of a grid; use bow, or a space model")
        across = abs(x) if key == "rise" and self.kind == "plane" else math.hypot(x, y)
        if across <= 1e-9 * math.hypot(x, y, z):
            raise self.refusal(f"its chord is vertical, so that {key} has no direction; give a point on the curve")
        if key == "bow":
            return np.array([-y * size / across, x * size / across, 0.0])
        return np.array([0.0, size, 0.0] if self.kind == "plane" else [0.0, 0.0, size])

    def refusal(self, reason: str) -> ModelError:
        """Returns an error to raise, which names the member."""
        return ModelError(f"{self.label}: {reason}", "axis")


@dataclass(frozen=True)
class Trace:
    """A curve, as functions of a parameter t that runs from 0 to 1. Both take an array (n,) and return (n, 3).

    `position` is measured from the chord's start, and `derivative` is its derivative by t. `breaks` are the values
    of t at which the curve is not smooth. `uniform` says that t is the fraction of arc length, which saves work.
    """

    position: Callable[[Array], Array]
    derivative: Callable[[Array], Array]
    breaks: Sequence[float] = ()
    uniform: bool = False


Family = Callable[[Array, Array], tuple[Array, Array]]


class Formula:
    """A built-in curve, which is known to meet its ends, and is evaluated together with the others of its family.

    `family(parameters, t)` gives positions and derivatives (curves, places, 3) for a row of each for every curve.
    With a `length`, t is the fraction of it. `level` says that the curve is nowhere vertical, and `even_in_x` that X
    is linear in t.
    """

    breaks: Sequence[float] = ()

    def __init__(
        self,
        family: Family,
        parameters: tuple[float, ...],
        length: float = 0.0,
        level: bool = False,
        even_in_x: bool = False,
    ) -> None:
        self.family, self.parameters, self.length = family, parameters, length
        self.uniform, self.level, self.even_in_x = bool(length), level, even_in_x

    def position(self, t: Array) -> Array:
        return self._values(t, 0)

    def derivative(self, t: Array) -> Array:
        return self._values(t, 1)

    def _values(self, t: Array, which: int) -> Array:
        values: Array = self.family(np.array([self.parameters]), t[None])[which][0]
        return values


class Axis:
    """The shape of a member between its ends.

    A subclass is a dataclass whose fields are its keys in a model file, where `name` is its `type`.
    """

    name: ClassVar[str] = ""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if vars(cls).get("name"):
            AXES.add(cls.name, cls)

    def trace(self, chord: Chord) -> Trace:
        """Returns the curve from one end of the chord to the other."""
        formula = self._formula(chord)
        return Trace(formula.position, formula.derivative, uniform=formula.uniform)

    def _formula(self, chord: Chord) -> Formula:
        raise chord.refusal(f"{type(self).__name__} is not a complete axis; give it a trace method")


AXES: Registry[type[Axis]] = Registry("axis type", "tmm.axes")
