"""The keys of a section, grouped by the values that they allow."""

from collections.abc import Iterable
from functools import partial

from tmm._definition.keys import Key, ValueType, by_name
from tmm._definition.measures import (
    AREA,
    DENSITY,
    EXPANSION,
    LENGTH,
    RATIO,
    SECOND_MOMENT,
    STRESS,
    UNDECLARED,
    WARPING_CONSTANT,
)

_property = partial(Key, value=ValueType.PROPERTY)
_FLAT, _TWISTING, _SPACE = ("plane", "grid"), ("grid", "space"), ("space",)

POSITIVE = by_name(
    _property("E", "Young's modulus", STRESS),
    _property("G", "the shear modulus, for torsion and shear strain; or give `nu`", STRESS),
    _property("A", "the area, for axial strain, weight and mass", AREA),
    _property("I", "the second moment of area that goes with M", SECOND_MOMENT, _FLAT),
    _property("Iy", "the second moment of area about local y, which goes with My", SECOND_MOMENT, _SPACE),
    _property("Iz", "the second moment of area about local z, which goes with Mz", SECOND_MOMENT, _SPACE),
    _property("J", "St Venant's torsion constant", SECOND_MOMENT, _TWISTING),
    _property("As", "the shear area that goes with V; without it there is no shear strain", AREA, _FLAT),
    _property("Asy", "the shear area that goes with Vy", AREA, _SPACE),
    _property("Asz", "the shear area that goes with Vz", AREA, _SPACE),
    _property(
        "h",
        "the depth, along local y in a plane model and local z otherwise, for stresses and `temperature_difference`",
        LENGTH,
    ),
    _property("top", "the distance from the axis up to the top fibre, for stresses; half of `h` if absent", LENGTH),
    _property("bottom", "the distance from the axis down to the bottom fibre; the rest of `h` if absent", LENGTH),
)
NOT_NEGATIVE = by_name(
    _property("nu", "Poisson's ratio, from 0 to 0.5, in place of `G`", RATIO),
    _property("density", "the mass per volume, for `gravity` and frequencies", DENSITY),
    _property("alpha", "the coefficient of expansion, for temperature loads", EXPANSION),
    _property(
        "Ip",
        "the polar moment, for twisting inertia and torsional buckling; `Iy` + `Iz` if absent",
        SECOND_MOMENT,
        _TWISTING,
    ),
    _property("Iw", "the warping constant, for the element `thin_walled`", WARPING_CONSTANT, _TWISTING),
)
# These are positive too, and only a section with a shape may have them.
DIMENSIONS = by_name(
    _property("b", "the outside width of a rectangle, a box or an I", LENGTH),
    _property("d", "the outside diameter of a circle or a tube", LENGTH),
    _property("t", "the thickness of a tube's wall", LENGTH),
    _property("tw", "the thickness of each web of a box or an I", LENGTH),
    _property("tf", "the thickness of each flange of a box or an I", LENGTH),
)
PROPERTIES = POSITIVE | NOT_NEGATIVE | DIMENSIONS
KEYS = PROPERTIES | by_name(
    Key(
        "shape",
        '`"rectangle"` with `b`, `h`; `"circle"` with `d`; `"tube"` with `d`, `t`; `"box"` or `"I"` with `b`, `h`, '
        "`tw`, `tf`. It gives the area, the second moments and `J`",
        value=ValueType.SHAPE,
    ),
    Key("inextensible", "if true, an axial force causes no axial strain", value=ValueType.FLAG),
)


def with_properties(declared: Iterable[str]) -> dict[str, Key]:
    """Returns all the keys of a section, with those that elements declare among their own `properties`."""
    added = (name for name in sorted(declared) if name not in KEYS)
    return KEYS | by_name(*(_property(name, "a property that an element adds", UNDECLARED) for name in added))
