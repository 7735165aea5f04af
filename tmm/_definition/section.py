"""Sections: the checks of their keys, and the properties that follow from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.kinds import Kind
from tmm._base.registry import Registry
from tmm._definition import laws
from tmm._definition.computed import Computed
from tmm._definition.element import DECLARED_PROPERTIES, ELEMENTS
from tmm._definition.section_keys import DIMENSIONS, KEYS, NOT_NEGATIVE, POSITIVE

# Elements know properties by their names in space.
IN_SPACE = {"plane": {"I": "Iz", "As": "Asy"}, "grid": {"I": "Iy", "As": "Asz"}, "space": {}}

Values = dict[str, Any]  # numbers, or arrays along a member


@dataclass(frozen=True)
class Shape:
    """A shape of section, such as a tube.

    Its `properties` gives A, I_depth and I_width (for bending in each direction), J, h and perhaps Iw.
    """

    dimensions: tuple[str, ...]
    properties: Callable[[Values], Values]
    fits: Callable[[Values], Any] = lambda _: True
    condition: str = ""


SHAPES: Registry[Shape] = Registry("shape")


class Section:
    """A checked section. `constant` has all its properties, unless some of them vary by its `laws`."""

    def __init__(self, name: str, kind: Kind, given: Mapping[str, Any]) -> None:
        self.name, self._kind = name, kind
        self.item = item = f"section {name!r}"
        self.computed = {key: value.caveat for key, value in given.items() if isinstance(value, Computed)}
        self.given = {key: checks.plain(value) for key, value in given.items() if value is not None}
        given = self.given
        if any(key not in KEYS and key not in DECLARED_PROPERTIES for key in given):
            ELEMENTS.all()
            checks.keys(item, given, (*KEYS, *sorted(DECLARED_PROPERTIES)))
        self._shape = given.get("shape")
        self._inextensible = checks.flag(item, "inextensible", given.get("inextensible", False))
        self._check_keys()
        self._values: Values = {}
        self.laws: dict[str, laws.Law] = {}
        for key, value in given.items():
            if key not in ("shape", "inextensible"):
                parsed = laws.parse(item, key, value)
                if isinstance(parsed, laws.Law):
                    self.laws[key] = parsed
                    for landmark in parsed._landmarks(f"{item}, {key}"):
                        self._check_value(key, landmark)
                else:
                    self._check_value(key, parsed)
                    self._values[key] = parsed
        self.constant: Values | None = None if self.laws else self._derived(self._values)

    def to_dict(self) -> dict[str, Any]:
        return {key: laws.as_in_file(value) for key, value in self.given.items()}

    def breaks(self) -> Array:
        """Returns the fractions of a member's length at which a varying property is not smooth."""
        return np.concatenate([law._breaks() for law in self.laws.values()])

    def along(self, places: laws.Along) -> Values:
        """Returns all the properties at these places, by their names in space."""
        varying = {key: law._values(places) for key, law in self.laws.items()}
        for key, values in varying.items():
            self._check_value(key, float(values.min()))
        return self._derived(self._values | varying)

    def _check_keys(self) -> None:
        item, given = self.item, self.given
        for short in ("I", "As"):
            if short in given and self._kind.name == "space":
                raise ModelError(f"{item}: {short} is ambiguous in space; give {short}y and {short}z", short)
        for first, second in (("G", "nu"), *IN_SPACE[self._kind.name].items()):
            if first in given and second in given:
                raise ModelError(f"{item}: both {first} and {second} are given; keep one of them", second)
        needed = () if self._shape is None else SHAPES.get(item, "shape", self._shape).dimensions
        for key in needed:
            if key not in given:
                raise ModelError(f"{item}: {key} is missing; shape {self._shape!r} needs {', '.join(needed)}", "shape")
        for key in DIMENSIONS:
            if key in given and key not in needed and key not in DECLARED_PROPERTIES:
                remedy = f"shape {self._shape!r} takes {', '.join(needed)}" if needed else "it needs a shape"
                raise checks.refusal(item, key, given[key], remedy)

    def _check_value(self, key: str, value: float) -> None:
        if key in POSITIVE or key in DIMENSIONS:
            checks.positive(self.item, key, value)
        elif key in NOT_NEGATIVE:
            checks.not_negative(self.item, key, value)
        if key == "nu" and value > 0.5:
            raise checks.refusal(self.item, key, value, "give Poisson's ratio from 0 to 0.5, or give G")

    def _derived(self, given: Values) -> Values:
        """Returns the given properties by their names in space, with all that follow from them."""
        values: Values = {"inextensible": float(self._inextensible)}
        if self._shape is not None:
            shape = SHAPES.get(self.item, "shape", self._shape)
            if not np.all(shape.fits(given)):
                raise ModelError(f"{self.item}: the dimensions do not make a {self._shape}; {shape.condition}", "shape")
            values |= shape.properties(given)
            depth, width = ("Iz", "Iy") if self._kind.name == "plane" else ("Iy", "Iz")
            values[depth], values[width] = values.pop("I_depth"), values.pop("I_width")
        renamed = IN_SPACE[self._kind.name]
        for key, value in given.items():
            values[renamed.get(key, key)] = value
        if "nu" in values and "E" in values:
            values["G"] = values["E"] / (2 * (1 + values["nu"]))
        if "Iy" in values and "Iz" in values:
            values.setdefault("Ip", values["Iy"] + values["Iz"])
        if "h" in values:
            values.setdefault("top", values["h"] - values.get("bottom", values["h"] / 2))
            values.setdefault("bottom", values["h"] - values["top"])
            if "top" in given or "bottom" in given:
                for key in ("top", "bottom"):
                    self._check_value(key, float(np.min(values[key])))
        elif "top" in values and "bottom" in values:
            values["h"] = values["top"] + values["bottom"]
        return values
