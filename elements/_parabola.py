"""The parabolic axis."""

from dataclasses import dataclass

from tmm._base.arrays import Array
from tmm._definition.axis import Axis, Chord, Formula


@dataclass(frozen=True)
class Parabola(Axis):
    """A parabolic axis: the funicular of a load that is uniform in plan. Give one of its two keys.

    Keys:
        rise: how far the curve passes above the middle of its chord; negative for a sag.
        bow: in place of `rise`: how far it passes to the left of that middle, seen from +Z.

    Example:
        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=30e6, A=1.0, I=0.05)
        >>> model.node("A", 0, 0)
        >>> model.node("B", 40, 0)
        >>> axis = tmm.elements.Parabola(rise=8)
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    name = "parabola"
    rise: float | None = None
    bow: float | None = None

    def _formula(self, chord: Chord) -> Formula:
        lift = (4 * chord.lift(self.rise, self.bow)).tolist()
        return Formula(_parabolas, (*chord.vector.tolist(), *lift), even_in_x=lift[0] == 0)


def _parabolas(parameters: Array, t: Array) -> tuple[Array, Array]:
    chord, lift, t = parameters[:, None, :3], parameters[:, None, 3:], t[..., None]
    raised = t * lift
    secant = chord + lift - raised
    return t * secant, secant - raised
