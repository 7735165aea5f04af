"""The parabolic arch in bending only, with Ic / (I cos φ) = 1 − (1 − n) z² (Ritter 1909; Eriksen 1939).

The section z and the load β run from −1 at the left springing to 1 at the right. Loads are of unit size, sagging is
positive, and so is a thrust in compression. Functions without n are for n = 1.
"""

from typing import Any

import numpy as np


def centre_depth(n: float) -> float:
    """The depth of the elastic centre below the crown, over the rise."""
    return (2 + 3 * n) / (10 + 5 * n)


def thrust_flexibility(n: float) -> float:
    """The integral of y² ds Ic / I about the elastic centre, over span × rise²."""
    return 1 / 5 - (1 - n) / 7 - centre_depth(n) ** 2 * (2 + n) / 3


def thrust(n: float, beta: Any) -> Any:
    """Eriksen's k: the thrust times rise over span."""
    shape = (n + 5) ** 2 - 21 + 2 * (n - 1) * (n + 2) * beta**2
    return 35 / 64 * (1 - beta**2) ** 2 * shape / (3 * (n + 4) ** 2 - 40)


def end_moment(n: float, beta: Any) -> Any:
    """At the left end of the straight fixed beam with the same law, over the span."""
    shape = (n + 5) * (3 * n + 2) + (n - 1) * beta * (4 + 3 * (n + 2) * beta)
    return (beta**2 - 1) * (1 - beta) * shape / (16 * (n + 2) * (3 * n + 2))


def beam_moment(n: float, beta: Any, z: Any) -> Any:
    """Eriksen's m: the moment in that beam, over the span."""
    simple = (1 - beta * z - np.abs(beta - z)) / 4
    return simple + (end_moment(n, beta) * (1 - z) + end_moment(n, -beta) * (1 + z)) / 2


def moment(n: float, beta: Any, z: Any) -> Any:
    """The moment in the fixed arch, over the span."""
    return beam_moment(n, beta, z) - thrust(n, beta) * (centre_depth(n) - z**2)


def left_reaction(n: float, beta: Any) -> Any:
    """The upward reaction at the left springing."""
    return (1 - beta) / 2 + end_moment(n, -beta) - end_moment(n, beta)


def fixed_point(n: float) -> float:
    """The distance of a fixed point from the end of the fixed beam, over the span."""
    return (4 + n) / (10 + 5 * n)


def crossing_height(n: float, beta: Any) -> Any:
    """−M / a at the left fixed point, on the straight line between the beam's end moments."""
    a = fixed_point(n)
    return -(end_moment(n, beta) * (1 - a) + end_moment(n, -beta) * a) / a


def horizontal_moment(beta: Any, z: Any) -> Any:
    """Under a load on the axis that points left, over the rise."""
    couple, shear = (1 - beta) ** 2 * (1 + 2 * beta) / 6, 3 / 8 * (1 - beta**2) ** 2
    inward = 1 / 2 + beta**3 * (3 * beta**2 - 5) / 4
    return couple + shear * z + inward * (z**2 - 1 / 3) + (z > beta) * (beta**2 - z**2)


def partly_loaded(span: float, rise: float, r: float) -> tuple[float, float, float, float]:
    """H, the right reaction and both end moments, under a uniform load on the left fraction r of the span."""
    g = r**3 * (10 - 15 * r + 6 * r**2)
    left, right = g - r**2 * (6 - 8 * r + 3 * r**2), g - r**3 * (4 - 3 * r)
    return span**2 * g / (8 * rise), span * r**3 * (2 - r) / 2, span**2 * left / 12, span**2 * right / 12


def warming_thrust(rise: float, EI: float, EA: float, strain: float) -> float:
    """With rib shortening, which is exact if the area is that of the crown times cos φ."""
    return strain / (4 * rise**2 / (45 * EI) + 1 / EA)


def two_hinged_thrust(span: float, rise: float, x: Any, tie: float = 0.0) -> Any:
    """`tie` is the crown's EI over the EA of a tie."""
    xi = x / span
    return span * rise * xi * (1 - xi) * (1 + xi - xi**2) / (8 / 5 * rise**2 + 3 * tie)
